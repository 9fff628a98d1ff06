"""A binary tree of ranges that fills with weight from the root down.

The node (start, height) stands for the 2^height values from `start` on, and its count is the
weight of items that are known only to lie among them. A node of height 0 is one value, and holds
any weight. Every other node holds at most the tree's capacity, and has children only if it is full.

Nodes are passed around as an array with three rows: starts, heights and counts.
"""

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from reductions.algorithms.base import zeros
from reductions.algorithms.state import Reader, ascending, packed, signed

_START, _HEIGHT, _COUNT, _CHILDREN = range(4)  # a row of the table; a child of 0 is none


def single_values(items: Array, weights: Array) -> Array:
    return np.array([items, np.zeros_like(items), weights])


class RangeTree:
    """Its root is the least range that holds `low` and `high`. It must never outgrow `room` nodes.

    With a capacity of 0 only single values can hold weight, so they are kept as a plain list.
    """

    def __init__(self, room: int) -> None:
        self._table = zeros((room, 5), copies=1)
        self.capacity = self.low = self.high = self._used = 0

    @property
    def height(self) -> int:
        return (self.low ^ self.high).bit_length()

    def nodes(self) -> Array:
        return self._table[: self._used, :_CHILDREN].T.copy()

    def add(self, nodes: Array) -> None:
        """Each node's weight fills the room that is left above it, and the rest stays with it."""
        if self.capacity:
            self._used = int(_pour(self._table, self._used, self.capacity, nodes))
        else:
            self._table[self._used : self._used + nodes.shape[1], :_CHILDREN] = nodes.T
            self._used += nodes.shape[1]

    def rebuild(self, nodes: Array, capacity: int, low: int, high: int) -> None:
        """Start again with these nodes. Those of one range must hold at most `capacity` in all."""
        self.capacity, self.low, self.high, self._used = capacity, low, high, 0
        if capacity:
            self._table[0], self._used = (
                (low >> self.height << self.height, self.height, 0, 0, 0),
                1,
            )
        # Higher nodes go first, so that each has its own weight before any comes from below. The
        # direction alternates, or else it would always be the smallest items that move up.
        starts, heights, _ = nodes
        self.add(nodes.take(np.lexsort((np.where(heights % 2, starts, -starts), -heights)), axis=1))

    def dump(self, width: int) -> Bits:
        """For a tree that is not empty, and values of `width` bits.

        The shape takes two bits a node, level by level. It implies every range, and the count of
        every node that has children.
        """
        head = packed(signed([self.capacity]), Bits(self.low, width), Bits(self.high, width))
        table, number_width = self._table[: self._used], len(self._table).bit_length()
        if not self.capacity:
            values = np.sort(np.repeat(table[:, _START], table[:, _COUNT]))
            listed = ascending(values - self.low, self.high - self.low + 1)
            return packed(head, Bits(len(values), number_width), listed)
        table = table[np.lexsort((table[:, _START], -table[:, _HEIGHT]))]
        shape = table[:, _CHILDREN:] > 0
        ranges, values = _leaves(shape, table[:, _HEIGHT])
        return packed(
            head,
            Bits(len(table), number_width),
            Bits.from_array(shape.astype(np.uint8)),
            Bits.from_array(table[ranges, _COUNT] - 1, ceil_log2(self.capacity)),
            signed(table[values, _COUNT]),
        )

    def read(self, reader: Reader, width: int) -> tuple[Array, int, int, int]:
        """What `dump` wrote, as the arguments of `rebuild`."""
        capacity, low, high = int(reader.signed(1)[0]), reader.integer(width), reader.integer(width)
        number = reader.integer(len(self._table).bit_length())
        reader.expect(capacity >= 0 and low <= high and 0 < number <= len(self._table))
        if not capacity:
            listed = low + reader.ascending(number, high - low + 1)
            return single_values(listed, np.ones_like(listed)), capacity, low, high
        shape, height = reader.words(2 * number, 1).reshape(-1, 2) > 0, (low ^ high).bit_length()
        nodes = np.full((3, number), capacity)
        nodes[_START, 0], nodes[_HEIGHT, 0] = low >> height << height, height
        reader.expect(_unfold(shape, nodes))
        ranges, values = _leaves(shape, nodes[_HEIGHT])
        nodes[_COUNT, ranges] = reader.words(len(ranges), ceil_log2(capacity)) + 1
        nodes[_COUNT, values] = reader.signed(len(values))
        reader.expect(nodes[_COUNT].min() > 0)
        return nodes, capacity, low, high


def _leaves(shape: Array, heights: Array) -> tuple[Array, Array]:
    """The places of the nodes without children: those that are ranges, and the single values."""
    return np.flatnonzero(~shape.any(axis=1) & (heights > 0)), np.flatnonzero(heights == 0)


@kernel
def _pour(table: Array, used: int, capacity: int, nodes: Array) -> int:
    """Returns the number of rows in use."""
    for i in range(nodes.shape[1]):
        start, weight, row = nodes[_START, i], nodes[_COUNT, i], 0
        for below in range(table[0, _HEIGHT] - 1, nodes[_HEIGHT, i] - 1, -1):
            taken = min(weight, capacity - table[row, _COUNT])
            table[row, _COUNT] += taken
            weight -= taken
            if not weight:
                break
            side = _CHILDREN + (start >> below & 1)
            if not table[row, side]:
                table[used, :] = 0
                table[used, _START], table[used, _HEIGHT] = start >> below << below, below
                table[row, side] = used
                used += 1
            row = table[row, side]
        table[row, _COUNT] += weight
    return used


@kernel
def _unfold(shape: Array, nodes: Array) -> bool:
    """Fill in the ranges below the root. Returns whether the shape is that of a tree."""
    known = 1
    for parent in range(len(shape)):
        for side in range(2):
            if shape[parent, side]:
                below = nodes[_HEIGHT, parent] - 1
                if not parent < known < len(shape) or below < 0:
                    return False
                nodes[_START, known] = nodes[_START, parent] + (side << below)
                nodes[_HEIGHT, known] = below
                known += 1
    return known == len(shape)

import math
from fractions import Fraction
from typing import Self

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.parameters import parameter
from reductions.algorithms.base import Weighted, checked, universe, zeros
from reductions.algorithms.buffering import Settled
from reductions.algorithms.counters import total_after
from reductions.algorithms.state import Reader, ascending, packed, signed


class MisraGries(Weighted):
    """Counts k = ⌊2/φ⌋ items, and takes the least count from all of them when one more arrives.

    A step that takes d from one count takes d from k + 1 different items. So with a total weight
    of N, no count is short by more than D = (N − the sum of the counts)/(k + 1), which is under
    φ·N/2. A merge adds the counts and takes the (k + 1)-th largest from all, which is such a step.

    `query` lists the items with count + D/2 ≥ ¾·φ·N: all heavy ones, and no light one. It returns
    pairs (item, count + D), the largest first, so no estimate is too low. It never fails.

    The state is N and at most k items with their counts: under (k + 1)·(log n + log N + 4) + 16
    bits.
    """

    task = "heavy-hitters"
    source = "Misra and Gries 1982, merged as by Agarwal et al. 2012"
    model = "insert-only"
    p = 1
    delta = 0
    one_sided = True
    random_bits = 0
    total = Settled[int]()
    _used = Settled[int]()
    _items = Settled[Array]()
    _counts = Settled[Array]()
    _index = Settled[Array]()

    @checked
    def __init__(
        self,
        n: int = universe(default=2**32),
        phi: float = parameter(0.1, "the threshold, as a share of ‖x‖₁", low=1e-9, high=1),
    ) -> None:
        self.k, self.total, self._used = math.floor(2 / phi), 0, 0
        self._items, self._counts = zeros((2, self.k + 1), copies=1)
        # A hash table of places in `_items`, counted from 1. It follows from them, so is no state.
        self._index = zeros((2 << ceil_log2(self.k + 1),), copies=1)

    def query(self) -> list[tuple[int, int]]:
        items, counts = self._counters()
        short = (self.total - int(counts.sum())) // (self.k + 1)
        least = Fraction(self.arguments["phi"]) * self.total * 3 / 4 - Fraction(short, 2)
        heavy = counts >= math.ceil(least)
        found = zip(items[heavy].tolist(), (counts[heavy] + short).tolist(), strict=True)
        return sorted(found, key=lambda pair: -pair[1])

    def __len__(self) -> int:
        """The number of counters in use."""
        return self._used

    def merge(self, other: Self) -> None:
        """Add the other's stream to this one's."""
        total = total_after(self.total, np.array([self._alike(other).total]))
        listed, amounts = np.hstack([self._counters(), other._counters()])
        items, places = np.unique(listed, return_inverse=True)
        counts = np.zeros_like(items)
        np.add.at(counts, places, amounts)
        if len(counts) > self.k:
            counts -= np.sort(counts)[-self.k - 1]
        self._set(total, items[counts > 0], counts[counts > 0])

    def dump(self) -> Bits:
        items, counts = self._counters()
        used = Bits(self._used, self.k.bit_length())
        return packed(
            signed([self.total]), used, ascending(items, self.arguments["n"]), signed(counts)
        )

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        total, used = int(reader.signed(1)[0]), reader.integer(self.k.bit_length())
        items, counts = reader.ascending(used, self.arguments["n"]), reader.signed(used)
        reader.end()
        reader.expect(used <= self.k and (counts > 0).all() and sum(counts.tolist()) <= total)
        self._set(total, items, counts)

    def _counters(self) -> tuple[Array, Array]:
        """The items in ascending order, and their counts."""
        order = np.argsort(self._items[: self._used])
        return self._items[order], self._counts[order]

    def _set(self, total: int, items: Array, counts: Array) -> None:
        self.total, self._used = total, len(items)
        self._items[: self._used], self._counts[: self._used] = items, counts
        _reindex(self._index, self._items, self._used)

    def _room(self) -> float:
        return 2**62 - self.total

    def _add(self, items: Array, weights: Array) -> None:
        self.total = total_after(self.total, weights)
        self._used = int(_count(self._index, self._items, self._counts, self._used, items, weights))


@kernel
def _slot(index: Array, held: Array, item: int) -> int:
    """The slot of the index that leads to the item, or else the empty one where it belongs."""
    mask = len(index) - 1
    slot = int(keyed(np.uint64(0), np.uint64(item)) >> np.uint64(32)) & mask
    while index[slot] and held[index[slot] - 1] != item:
        slot = (slot + 1) & mask
    return slot


@kernel
def _reindex(index: Array, held: Array, used: int) -> None:
    index[:] = 0
    for place in range(used):
        index[_slot(index, held, held[place])] = place + 1


@kernel
def _count(
    index: Array, held: Array, counts: Array, used: int, items: Array, weights: Array
) -> int:
    """Returns the number of counters in use. There is one to spare, for the item that arrives."""
    for i in range(len(items)):
        slot = _slot(index, held, items[i])
        if index[slot]:
            counts[index[slot] - 1] += weights[i]
        elif weights[i]:
            held[used], counts[used] = items[i], weights[i]
            used += 1
            index[slot] = used
        if used == len(held):
            least, used = counts.min(), 0
            for place in range(len(held)):
                if counts[place] > least:
                    held[used], counts[used] = held[place], counts[place] - least
                    used += 1
            _reindex(index, held, used)
    return used

"""The q-digest: one summary of a stream of numbers, which answers ranks and quantiles.

It is a `RangeTree` of at most h = ⌈log n⌉ levels above the single values. With a total weight of
N, its capacity is at most 2·ε·N/h.

The error. Answers are those of a stream that has half of each node's count at each end of its
range. That puts weight on the wrong side of x only in nodes that hold both x − 1 and x. There are
at most h of them, and at most half of each is misplaced, so every rank is right to ε·N.

Merges. The capacities of two digests add up to at most the one allowed for both streams, and weight
only ever moves to a range that contains its own. So the bound holds after any tree of merges.

The size. The tree is rebuilt whenever the capacity could grow by over an eighth. Only full nodes
have children, so at most N/capacity do. That is at most h/ε, and 9/16·h/ε for large N. Each
costs the state four bits for the shape, and one count of a leaf.

The paper adds items at the leaves and compresses upwards. Filling from the root keeps the same
limit on a node, and spares the state the counts of all nodes that have children.
"""

import math
import numbers
from fractions import Fraction
from typing import Self

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.errors import InputError, shorten
from commgames.core.parameters import parameter
from reductions.algorithms.base import Weighted, checked, universe
from reductions.algorithms.buffering import Settled
from reductions.algorithms.counters import total_after
from reductions.algorithms.order.range_tree import RangeTree, single_values
from reductions.algorithms.state import Reader, packed


class _QDigest(Weighted):
    source = "after Shrivastava, Buragohain, Agrawal and Suri 2004"
    model = "insert-only"
    delta = 0
    random_bits = 0
    total = Settled[int]()
    _tree = Settled[RangeTree]()
    _ends = Settled[tuple[Array, Array] | None]()

    @checked
    def __init__(
        self,
        n: int = universe(default=2**32),
        epsilon: float = parameter(
            0.01, "the error in rank, as a share of the length", low=1e-9, high=1
        ),
    ) -> None:
        self._levels, self._epsilon = max(1, ceil_log2(n)), epsilon.as_integer_ratio()
        # With a capacity of 0 or 1 there are at most N nodes. Otherwise at most N/capacity have
        # children, which is most at a capacity of 2, and one more than that have none.
        room = max(self._longest(1), 2 * (self._longest(2) // 2) + 1)
        self.total, self._tree = 0, RangeTree(room)
        self._ends = None

    def summary(self) -> dict[str, int | None]:
        """The total weight, the least item and the greatest, which are all exact."""
        low, high = (self._tree.low, self._tree.high) if self.total else (None, None)
        return {"total": self.total, "minimum": low, "maximum": high}

    def merge(self, other: Self) -> None:
        """Add the other's stream to this one's."""
        if self._alike(other).total:
            total_after(self.total, np.array([other.total]))
            self._rebuild_with(other._tree.nodes(), other._tree.low, other._tree.high)

    def dump(self) -> Bits:
        return packed(Bits(1, 1), self._tree.dump(self._levels)) if self.total else Bits(0, 1)

    def load(self, data: Bits) -> None:
        reader, empty = Reader(data), (np.zeros((3, 0), np.int64), 0, 0, 0)
        state = self._tree.read(reader, self._levels) if reader.integer(1) else empty
        reader.end()
        (_, _, counts), capacity, _, high = state
        total = total_after(0, counts)
        reader.expect(high < self.arguments["n"])
        reader.expect(capacity <= self._allowed(total) and total <= self._longest(capacity))
        self.total, self._ends = total, None
        self._tree.rebuild(*state)

    def _allowed(self, total: int) -> int:
        """The largest capacity that keeps the error within ε·total."""
        above, below = self._epsilon
        return 2 * (total * above // below) // self._levels

    def _longest(self, capacity: int) -> int:
        """The largest total at which this capacity is still within an eighth of the allowed."""
        above, below = self._epsilon
        error = ((capacity + capacity // 8 + 1) * self._levels + 1) // 2
        return min(2**62, (error * below - 1) // above)

    def _room(self) -> float:
        return 2**62 - self.total

    def _add(self, items: Array, weights: Array) -> None:
        total_after(self.total, weights)
        if not weights.all():
            items, weights = items[weights > 0], weights[weights > 0]
        tree, self._ends = self._tree, None
        while len(items):
            spare = self._longest(tree.capacity) - self.total if self.total else 0
            fit, weight, low, high = _fitting(
                items, weights, spare, tree.low, tree.high, tree.height
            )
            if fit:
                tree.add(single_values(items[:fit], weights[:fit]))
                self.total, tree.low, tree.high = self.total + int(weight), int(low), int(high)
            else:
                fit, item = 1, int(items[0])
                self._rebuild_with(single_values(items[:1], weights[:1]), item, item)
            items, weights = items[fit:], weights[fit:]

    def _rebuild_with(self, nodes: Array, low: int, high: int) -> None:
        """Take in more nodes, whose items are from `low` to `high`."""
        tree = self._tree
        if self.total:
            low, high = min(low, tree.low), max(high, tree.high)
        self.total, self._ends = self.total + int(nodes[-1].sum()), None
        tree.rebuild(np.hstack([tree.nodes(), nodes]), self._allowed(self.total), low, high)

    def _halves(self) -> tuple[Array, Array]:
        """The ends of all ranges in order, and twice the weight before each and after the last."""
        if self._ends is None:
            tree = self._tree
            starts, heights, counts = tree.nodes()
            ends = np.hstack([starts, starts + (1 << heights) - 1]).clip(tree.low, tree.high)
            order = np.argsort(ends)
            before = np.cumsum(np.hstack([0, np.tile(counts, 2)[order]]), dtype=np.uint64)
            self._ends = ends[order], before
        return self._ends


class QDigestRank(_QDigest):
    """Counts items in a tree of ranges, none of which holds over 2ε/log n of the stream.

    A rank is uncertain only by the log n ranges around the item, and half of each is counted. So
    it is never off by more than ε·N, where N is the total weight, after any merges. A stream of
    under log n/(2ε) items is kept exactly.

    The state has O(log n·log(n + N)/ε) bits. At the defaults that is under 64,000 for any stream
    with N < 2^31. The tree is filled from the root, where the paper compresses it from the leaves.
    """

    task = "rank"

    def query(self, item: int) -> int:
        return int(self.query_many([item])[0])

    def query_many(self, items: npt.ArrayLike) -> Array:
        ends, before = self._halves()
        return (before[np.searchsorted(ends, self.items_in_range(items))] // 2).astype(np.int64)


class QDigestQuantile(_QDigest):
    """The tree of `q-digest-rank`, answering with the value at which its ranks reach q·N.

    The answer's rank is never off by more than ε·N, where N is the total weight, after any merges.
    It lies between the least item and the greatest, which q = 0 and q = 1 give exactly, but it need
    not occur in the stream. An empty stream gives None.

    The state has O(log n·log(n + N)/ε) bits. At the defaults that is under 64,000 for any stream
    with N < 2^31. The tree is filled from the root, where the paper compresses it from the leaves.
    """

    task = "quantile"

    def query(self, q: float) -> int | None:
        if not isinstance(q, numbers.Real) or not 0 <= q <= 1:
            raise InputError(f"q must be a number from 0 to 1, not {shorten(repr(q))}")
        if not self.total:
            return None
        ends, before = self._halves()
        # As a float 0.9 is a little over 9/10, and would pass over the ninth item of ten.
        wanted = math.ceil(2 * self.total * Fraction(repr(float(q))))
        return int(ends[np.searchsorted(before[1:], np.uint64(wanted))])


@kernel
def _fitting(
    items: Array, weights: Array, spare: int, low: int, high: int, height: int
) -> tuple[int, int, int, int]:
    """How many updates in a row are under the root and weigh at most `spare` in all.

    Their weight follows, and then the least and the greatest item so far.
    """
    fit = weight = 0
    while fit < len(items) and weights[fit] <= spare - weight and not (items[fit] ^ low) >> height:
        weight, low, high = weight + weights[fit], min(low, items[fit]), max(high, items[fit])
        fit += 1
    return fit, weight, low, high

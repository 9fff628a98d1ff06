"""The sampling of Alon, Matias and Szegedy: a uniform place, and its item's count r from there on.

For any g with g(0) = 0, m·(g(r) − g(r − 1)) has mean Σ g(x[i]) on a stream of length m.
"""

from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from reductions.algorithms.base import Weighted, zeros
from reductions.algorithms.counters import Counters
from reductions.algorithms.moments.median_of_means import MedianOfMeans
from reductions.algorithms.state import Reader, packed, signed

_NEVER = 2.0**62  # no stream is this long


class SampledCounts(Weighted):
    """Each copy is a reservoir of one slot, and a weight w stands for w insertions.

    A reservoir draws the place of its next replacement instead of tossing a coin at each place.
    So a batch takes time about its length plus the number of copies, and not their product.
    """

    model = "insert-only"

    def __init__(self, n: int, plan: MedianOfMeans, seed: int) -> None:
        self._plan, self._width = plan, ceil_log2(n)
        self._key, self._length = Coins(seed).function("places").key, Counters(1)
        # `_due` follows from the seed and the length, so it is no state.
        self._items, self._r, self._due = (zeros((plan.copies,), copies=2) for _ in range(3))

    @property
    def random_bits(self) -> int:
        """Private coins would be tossed afresh, so none would be stored."""
        return 0

    def query(self) -> float:
        m = float(self._length.values[0])
        return self._estimate(m, self._r.astype(float)) if m else 0.0

    def _estimate(self, m: float, r: Array) -> float:
        raise NotImplementedError

    def _add(self, items: Array, weights: Array) -> None:
        self._length.reserve(weights)
        if len(items):
            names, ranks = np.unique(items, return_inverse=True)
            state = self._items, self._r, self._due, self._length.values
            _follow(*state, self._key, names, ranks, weights)

    def dump(self) -> Bits:
        items = self._items if self._length.values[0] else self._items[:0]
        return packed(self._length.dump(), signed(self._r), Bits.from_array(items, self._width))

    def load(self, data: Bits) -> None:
        reader, length, copies = Reader(data), Counters(1), self._plan.copies
        length.load(reader)
        r = reader.signed(copies)
        items = reader.words(copies, self._width if length.values[0] else 0).view(np.int64)
        reader.end()
        self._length, self._r, self._items, self._due = length, r, items, zeros((copies,))


@kernel
def _next_place(key: Any, copy: int, place: int) -> int:
    """Counting from 0, the sample at `place` outlasts the first j with probability (place+1)/j."""
    uniform = (float(keyed(np.uint64(keyed(key, copy)), place)) + 1) / 2.0**64
    return max(place + 1, int(min((place + 1) / uniform, _NEVER)))


@kernel
def _follow(
    items: Array,
    r: Array,
    due: Array,
    length: Array,
    key: Any,
    names: Array,
    ranks: Array,
    weights: Array,
) -> None:
    """Update i is of the item names[ranks[i]], and ends before the place ends[i]."""
    totals = np.zeros(len(names), np.int64)
    ends, so_far = np.empty(len(ranks), np.int64), np.empty(len(ranks), np.int64)
    start = end = length[0]
    for i in range(len(ranks)):
        end += weights[i]
        totals[ranks[i]] += weights[i]
        ends[i], so_far[i] = end, totals[ranks[i]]
    for copy in range(len(items)):
        place = -1
        while due[copy] < end:
            place = due[copy]
            due[copy] = _next_place(key, copy, place)
        if place >= start:
            i = _count_up_to(ends, place)
            items[copy] = names[ranks[i]]
            r[copy] = ends[i] - place + (totals[ranks[i]] - so_far[i])
        elif end:
            rank = _count_up_to(names, items[copy]) - 1
            if names[rank] == items[copy]:
                r[copy] += totals[rank]
    length[0] = end


@kernel
def _count_up_to(ascending: Array, value: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] <= value else (low, middle)
    return low

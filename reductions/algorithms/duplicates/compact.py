import functools
import math
from statistics import NormalDist
from typing import ClassVar, Self

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed, keyed_all
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import target_error
from reductions.algorithms.base import Unweighted, checked, random_seed, universe, zeros
from reductions.algorithms.duplicates.compact_sizing import LONGEST, UNIT, plan
from reductions.algorithms.duplicates.lengths import overfull_length, surplus
from reductions.algorithms.sampling.scaled_sketches import LARGEST_UNIVERSE, blocks_of
from reductions.algorithms.state import Reader

_QUANTILES = 2**16  # so that one hash gives four normal numbers
_AT_ONCE = 256  # items, whose vectors then stay in the cache


class CompactDuplicateFinder(Unweighted):
    """Finds a duplicate in one pass, at δ = 0.05 in fewer bits than a bit vector from n = 2^14.

    Let x be the counts less one. In each round, item i has a random normal vector g(i) and a random
    exponential number E(i), and the round's counters hold y = Σ x[i]·g(i)/E(i). Often one term
    outweighs all others together, and y then points along its g(i) if i is a duplicate. The query
    names the item whose vector makes the smallest angle with y in any round.

    Scaling x at random is the idea of Sağlam 2011, Theorem 5.1. Reading the item from an angle is
    derived here and not peer-reviewed; docs/algorithms.md has the proof. It takes the hash as an
    oracle, and 2^16 quantiles as the normal law. Delta covers both None and a wrong item.

    The state has a fixed size, of O(log² n) bits at a fixed δ and a `length` near n. The query
    takes about as long as a stream of 2n items. `length` is at most 2^48.
    """

    task = "duplicate"
    source = "derived here, after Sağlam 2011, Theorem 5.1"
    audit_example: ClassVar = {"n": 64}

    @checked
    def __init__(
        self,
        n: int = universe(high=LARGEST_UNIVERSE),
        length: int | None = overfull_length(),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
    ) -> None:
        length = n + surplus(n, length)
        if length > LONGEST:
            raise InputError(f"length must be at most 2^48, not {length}")
        self._n, self._plan = n, plan(n, length, delta)
        self._mask = 2**self._plan.width - 1  # the counters wrap around
        self._counters = zeros((self._plan.rounds, self._plan.m))
        self._keys = Coins(seed).function("rounds").of(np.arange(self._plan.rounds))

    @property
    def random_bits(self) -> None:
        return None

    def query(self) -> int | None:
        """An item that came twice, or None for a failure."""
        y = self._counters.copy()
        for items in blocks_of(self._n):
            _add(y, self._mask, self._keys, _normals(), items, -1)
        cosine, item = max(
            _nearest(y, self._mask, self._keys, _normals(), items) for items in blocks_of(self._n)
        )
        return int(item) if cosine >= math.sqrt(1 - self._plan.sine**2) else None

    def merge(self, other: Self) -> None:
        """Add the other's items. `length` is that of the two streams together."""
        self._counters = (self._counters + self._alike(other)._counters) & self._mask

    def dump(self) -> Bits:
        return Bits.from_array(self._counters, self._plan.width)

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        words = reader.words(self._counters.size, self._plan.width)
        reader.end()
        self._counters = words.view(np.int64).reshape(self._counters.shape)

    def _insert(self, items: Array) -> None:
        _add(self._counters, self._mask, self._keys, _normals(), items, 1)


@functools.cache
def _normals() -> Array:
    middles = (np.arange(_QUANTILES) + 1 / 2) / _QUANTILES
    return np.fromiter(map(NormalDist().inv_cdf, middles.tolist()), np.float32)


@kernel
def _vectors(normals: Array, words: Array, m: int) -> Array:
    """The g of each item, as a column."""
    g, bits = np.empty((m, len(words)), np.float32), np.empty_like(words)
    for j in range(m):
        if j % 4 == 0:
            for i in range(len(words)):
                bits[i] = keyed(words[i], j)
        shift = np.uint64(16 * (j % 4))
        for i in range(len(words)):
            g[j, i] = normals[bits[i] >> shift & np.uint64(_QUANTILES - 1)]
    return g


@kernel
def _add(y: Array, mask: int, keys: Array, normals: Array, items: Array, sign: int) -> None:
    for start in range(0, len(items), _AT_ONCE):
        for r in range(len(keys)):
            words = keyed_all(keys[r], items[start : start + _AT_ONCE])
            g = _vectors(normals, words, y.shape[1])
            # E is at least 2^-53, so an entry is under 2^60.
            scales = -sign * UNIT / np.log(((words >> np.uint64(12)) + 1 / 2) / 2.0**52)
            for j in range(len(g)):
                total = np.uint64(y[r, j])
                for i in range(len(words)):
                    total += np.uint64(np.int64(np.rint(scales[i] * g[j, i])))
                y[r, j] = total & np.uint64(mask)


@kernel
def _cosines(g: Array, y: Array, mask: int) -> Array:
    """Of each column of g with y, or 0 if y is. The upper half of a counter's range is negative."""
    gy, gg, yy = np.zeros(g.shape[1]), np.zeros(g.shape[1]), 0.0
    for j in range(len(y)):
        value = np.float64(y[j] if 2 * y[j] <= mask else y[j] - mask - 1)
        yy += value * value
        for i in range(len(gy)):
            gy[i] += g[j, i] * value
            gg[i] += g[j, i] * g[j, i]
    cosines: Array = gy / np.sqrt(gg * max(yy, 1.0))
    return cosines


@kernel
def _nearest(y: Array, mask: int, keys: Array, normals: Array, items: Array) -> tuple[float, int]:
    """The largest cosine that one of these items has in a round, and that item."""
    best, found = 0.0, 0
    for r in range(len(keys)):
        g = _vectors(normals, keyed_all(keys[r], items), y.shape[1])
        for i, cosine in enumerate(_cosines(g, y[r], mask)):
            if cosine > best:
                # If the item is missing, y depends on its g, and may point along it by wrapping
                # around. With one more copy of the item it does not, so that must fit as well.
                more = y[r : r + 1].copy()
                _add(more, mask, keys[r : r + 1], normals, items[i : i + 1], 1)
                both = min(cosine, _cosines(g[:, i : i + 1].copy(), more[0], mask)[0])
                if both > best:
                    best, found = both, items[i]
    return best, found

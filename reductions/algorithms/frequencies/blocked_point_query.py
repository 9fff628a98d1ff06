import functools
import math
from typing import Self

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed
from commgames.coding.prime_field import high_word
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Linear, checked, random_seed, universe, zeros
from reductions.algorithms.buffering import Settled
from reductions.algorithms.counters import Counters
from reductions.algorithms.frequencies.subsets import random_subset
from reductions.algorithms.state import Reader


class BlockedPointQuery(Linear):
    """Adds to √k of a block's k counters in each row, and queries one summary word of each block.

    The summary holds each counter to within a factor 1 + ε/4, as a rounded logarithm of 16 bits, or
    32 for very small ε. k is the largest square that fits a word, so it is 4 in 64 bits. The answer
    is the median of the item's approximations. There are 1 + ⌊ln(1/δ)/√k⌋ rows, so a query probes
    about √k times fewer words than count-min's. The table is larger by a big constant factor.

    The number of blocks comes from a Chernoff bound with explicit constants. The summaries follow
    from the counters, so `dump` leaves them out.
    """

    task = "point-query"
    source = "Larsen, Nelson and Nguyễn 2015, section 4.2"
    random_bits = None
    _counters = Settled[Counters]()
    _summaries = Settled[Array]()

    @checked
    def __init__(
        self,
        n: int = universe(),
        epsilon: float = parameter(0.1, "the error, as a share of ‖x‖₁", low=1e-6, high=1),
        delta: float = target_error(),
        seed: int = random_seed(),
        word_bits: int = parameter(64, "what one probe reads", low=64, high=1024),
    ) -> None:
        self._step = 2 * math.log1p(epsilon / 4)  # rounding moves a logarithm by half of it
        code = np.dtype(np.int16 if _code(2**62, self._step) < 2**15 else np.int32)
        self._picks = math.isqrt(word_bits // (8 * code.itemsize))
        self.rows = 1 + math.floor(-math.log(delta) / self._picks)
        self.blocks = math.ceil(2 / epsilon / _most_load(self._picks, delta ** (1 / self.rows)))
        shape = (self.rows, self.blocks, self._picks**2)
        self._counters, self._summaries = Counters(*shape), zeros(shape, code)
        rng = Coins(seed).generator("blocks")
        self._keys = rng.integers(2**64, size=(self.rows, 2), dtype=np.uint64)

    def query(self, item: int) -> float:
        return float(self.query_many([item])[0])

    def query_many(self, items: npt.ArrayLike) -> Array:
        return _estimates(self._summaries, self._keys, self._step, self.items_in_range(items))

    @property
    def probes_per_update(self) -> int:
        return self.rows * (self._picks + 1)

    @property
    def probes_per_query(self) -> int:
        return self.rows

    def dump(self) -> Bits:
        return self._counters.dump()

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._counters.load(reader)
        self._summarise()
        reader.end()

    def _room(self) -> float:
        return self._counters.room

    def _add(self, items: Array, weights: Array) -> None:
        self._counters.reserve(weights)
        _add(self._counters.values, self._summaries, self._keys, self._step, items, weights)

    def _combine(self, other: Self, sign: int) -> None:
        self._counters.combine(other._counters, sign)
        self._summarise()

    def _summarise(self) -> None:
        _summarise(self._counters.values.ravel(), self._summaries.ravel(), self._step)


def row_bound(picks: int, load: float) -> float:
    """Half of an item's counters are bad with probability at most this, to the power of the rows.

    A counter is bad if other items put over T = ε·‖x‖₁/2 into it, and load is ‖x‖₁/(T·blocks).
    Let Y sum min(1, |x_j|/T) over the others in the block. Given Y, a counter is bad with
    probability at most Y/√k, and the counters are negatively associated. Y is below a Poisson
    variable of mean `load` in the convex order, which bounds E (1 + z)^(bad counters) for any z.
    """
    z, y = np.geomspace(1e-2, 1e6, 400)[:, None], np.arange(60)
    poisson = math.exp(-load) * np.cumprod(np.append(1, load / y[1:]))
    return float(np.min((1 + z * y / picks) ** picks / (1 + z) ** (picks / 2) @ poisson))


@functools.lru_cache(maxsize=256)
def _most_load(picks: int, allowed: float) -> float:
    low, high = 1e-9, 4.0
    while high > 1.001 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if row_bound(picks, middle) <= allowed else (low, middle)
    return low


@kernel
def _code(value: int, step: float) -> int:
    if value == 0:
        return 0
    size = 1 + int(math.log(abs(float(value))) / step + 0.5)
    return size if value > 0 else -size


@kernel
def _locate(keys: Array, blocks: int, picks: int, item: int, places: Array) -> None:
    """The item's counters in the flattened table: the subset σ(i) of block h(i), in each row."""
    found, k = 0, picks * picks
    for row in range(len(keys)):
        block = np.int64(high_word(keyed(keys[row, 0], np.uint64(item)), np.uint64(blocks)))
        subset = random_subset(keyed(keys[row, 1], np.uint64(item)), picks, k)
        for member in range(k):
            if subset >> np.uint64(member) & np.uint64(1):
                places[found] = (row * blocks + block) * k + member
                found += 1


@kernel
def _add(
    table: Array, summaries: Array, keys: Array, step: float, items: Array, weights: Array
) -> None:
    rows, blocks, k = table.shape
    picks, counters, codes = round(math.sqrt(k)), table.ravel(), summaries.ravel()
    places = np.empty(rows * picks, np.int64)
    for i in range(len(items)):
        _locate(keys, blocks, picks, items[i], places)
        for place in places:
            counters[place] += weights[i]
            codes[place] = _code(counters[place], step)


@kernel
def _estimates(summaries: Array, keys: Array, step: float, items: Array) -> Array:
    rows, blocks, k = summaries.shape
    picks, codes = round(math.sqrt(k)), summaries.ravel()
    places, ordered = np.empty(rows * picks, np.int64), np.empty(rows * picks, np.int64)
    estimates = np.zeros(len(items))
    for i in range(len(items)):
        _locate(keys, blocks, picks, items[i], places)
        for last in range(len(places)):  # an insertion sort, as there are few
            ordered[last] = codes[places[last]]
            for j in range(last, 0, -1):
                if ordered[j - 1] <= ordered[j]:
                    break
                ordered[j - 1], ordered[j] = ordered[j], ordered[j - 1]
        # Codes are in the order of their values. Of two in the middle, either will do.
        middle = ordered[len(ordered) // 2]
        if middle != 0:
            estimates[i] = math.copysign(math.exp((abs(middle) - 1) * step), middle)
    return estimates


@kernel
def _summarise(counters: Array, codes: Array, step: float) -> None:
    for place in range(len(counters)):
        codes[place] = _code(counters[place], step)

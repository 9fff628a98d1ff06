import math
from typing import Any, Self

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed
from commgames.coding.prime_field import high_word, random_primes
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Linear, checked, random_seed, universe, zeros
from reductions.algorithms.buffering import Settled
from reductions.algorithms.moments.median_of_means import median_of_means
from reductions.algorithms.moments.occupancy import (
    LEAST_BUCKETS,
    VARIANCE,
    cell_chances,
    items_behind,
)
from reductions.algorithms.state import Reader, packed

_PRIME_BITS, _LEVEL_BITS = 31, 6

# An entry is missed if the prime, one of 5·10^7, divides it. A cell is missed with probability
# 2^−30. By Markov's inequality, each costs over ε/100 with probability under 10^−5/ε.
_KEPT_SHARE, _MISHAP = 0.98, 2e-5


class L0Estimator(Linear):
    """Counts the non-zero entries, with deletions, from how many fingerprinted cells they occupy.

    An item goes to level j with probability 2^−(j+1), and there to one of O(1/ε²) buckets. A cell
    holds Σ x[i]·h(i) modulo a random 31-bit prime, so it cannot overflow, and it is zero when its
    items have cancelled. The answer is the number of items that is expected to occupy as many cells
    as are not zero. For a small δ it is the median of several such tables.

    It stands in for the algorithm of Kane, Nelson and Woodruff in Sağlam 2011, Theorem 6.10, and is
    simpler: it reads all levels instead of choosing one by a rough estimate, its primes have a
    fixed width, and its hashes are taken as an oracle. The claim holds for counts under 2^120.
    """

    task = "distinct"
    source = "after Sağlam 2011, Theorem 6.10"
    _cells = Settled[Array]()

    @checked
    def __init__(
        self,
        n: int = universe(),
        epsilon: float = parameter(0.1, "the relative error", low=0.002, high=1),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
    ) -> None:
        error = math.log1p(_KEPT_SHARE * epsilon)
        tables, buckets = median_of_means(VARIANCE, error, delta, _MISHAP / epsilon)
        buckets, coins = max(buckets, LEAST_BUCKETS), Coins(seed)
        self._cells = zeros((len(cell_chances(n, buckets)), tables, buckets), np.uint32, copies=2)
        self._key = coins.function("cells").key
        self._primes = np.array(random_primes(tables, _PRIME_BITS, coins.generator("primes")))

    @property
    def random_bits(self) -> None:
        return None

    def _add(self, items: Array, weights: Array) -> None:
        _add(self._cells, self._primes, self._key, items, weights)

    def _combine(self, other: Self, sign: int) -> None:
        primes = self._primes.astype(np.uint32)[:, None]
        self._cells += other._cells if sign > 0 else primes - other._cells
        self._cells %= primes

    def query(self) -> float:
        _, tables, buckets = self._cells.shape
        occupied = sorted(np.count_nonzero(self._cells[:, table]) for table in range(tables))
        return items_behind(int(occupied[tables // 2]), self.arguments["n"], buckets)

    def dump(self) -> Bits:
        """The number of levels in use, which of their cells are not zero, and those cells."""
        levels = int(np.flatnonzero(self._cells.any(axis=(1, 2))).max(initial=-1)) + 1
        cells = self._cells[:levels].ravel()
        values = Bits.from_array(cells[cells != 0], _PRIME_BITS)
        return packed(Bits(levels, _LEVEL_BITS), Bits.from_array(cells != 0), values)

    def load(self, data: Bits) -> None:
        reader, cells = Reader(data), np.zeros_like(self._cells)
        if (levels := reader.integer(_LEVEL_BITS)) > len(cells):
            raise InputError("the state is too long: it comes from a sketch with other arguments")
        used = np.flatnonzero(reader.words(cells[:levels].size, 1))
        cells.ravel()[used] = reader.words(len(used), _PRIME_BITS)
        reader.end()
        self._cells = cells


@kernel
def _add(cells: Array, primes: Array, key: Any, items: Array, weights: Array) -> None:
    levels, tables, buckets = cells.shape
    for table in range(tables):
        prime, own_key = primes[table], np.uint64(keyed(key, table))
        for i in range(len(items)):
            name = np.uint64(keyed(own_key, items[i]))
            tosses, level = np.int64(keyed(name, 0)), 0
            while level < levels - 1 and tosses >> level & 1:
                level += 1
            bucket = high_word(keyed(name, 1), np.uint64(buckets))
            factor = np.int64(high_word(keyed(name, 2), np.uint64(prime)))
            term = weights[i] % prime * factor
            cells[level, table, bucket] = (np.int64(cells[level, table, bucket]) + term) % prime

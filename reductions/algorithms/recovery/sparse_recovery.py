from typing import Any, Self

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Linear, checked, random_seed, universe
from reductions.algorithms.buffering import Settled
from reductions.algorithms.recovery.power_sums import ModularPowerSums, PowerSums, weight_limit
from reductions.tasks.sparse_recovery import Recovery

_SPARSITY: Any = Recovery.declared("s")


class FromPowerSums(Linear):
    """A sketch whose whole state is a table of power sums."""

    _sums = Settled[PowerSums]()

    def _combine(self, other: Self, sign: int) -> None:
        self._sums.combine(other._sums, sign)

    def dump(self) -> Bits:
        return self._sums.dump()

    def load(self, data: Bits) -> None:
        self._sums.load(data)


class _OneVector(FromPowerSums):
    task = "sparse-recovery"
    source = "Sağlam 2011, Theorem 2.6"

    @property
    def random_bits(self) -> int:
        return self._sums.random_bits

    def _add(self, items: Array, weights: Array) -> None:
        self._sums.add(np.zeros_like(items), items, weights)

    def query(self) -> dict[int, int] | None:
        """The non-zero entries in the order of their items, or None for DENSE."""
        return self._sums.recover(0)


class SparseRecovery(_OneVector):
    """Recovers a vector with at most s non-zero entries from 2s power sums, or says DENSE.

    Sağlam 2011, Theorem 2.6, in a prime field that holds the items and the signed counts. A sparse
    vector is always recovered, in time O(s² log(n·max_weight)). The fingerprint has 63 bits in
    place of the theorem's 2s·log n, so a dense vector goes unnoticed with probability under 2^-56
    in place of n^-s. That meets every delta.
    """

    modulus = 0

    @checked
    def __init__(
        self,
        n: int = universe(),
        s: int = _SPARSITY,
        delta: float = target_error(),
        seed: int = random_seed(),
        max_weight: int = weight_limit(),
    ) -> None:
        self._sums = PowerSums(n, s, 1, max_weight, Coins(seed).generator("check"))


class BinarySparseRecovery(_OneVector):
    """Recovers the items of odd count if there are at most s, or says DENSE.

    Sağlam 2011, Theorem 2.6, over GF(2). Half of its 2s sums are squares of others, so the state
    has s·⌈log n⌉ + 1 bits and a fingerprint. That has 62 bits in place of the theorem's 2s·log n,
    so a dense vector goes unnoticed with probability under 2^-56, which meets every delta.
    """

    modulus = 2

    @checked
    def __init__(
        self,
        n: int = universe(),
        s: int = _SPARSITY,
        delta: float = target_error(),
        seed: int = random_seed(),
    ) -> None:
        self._sums = ModularPowerSums(n, s, 1, 2, Coins(seed).generator("check"))


class ModularSparseRecovery(_OneVector):
    """Recovers the counts modulo a prime p if at most s of them are not zero, or says DENSE.

    Sağlam 2011, Theorem 2.6, over GF(p). As there, the 2s sums are in the least field GF(p^m) with
    p^m ≥ n. Every p-th sum is a power of another and is not kept, so they take about
    2s·(1 − 1/p)·m·log p bits, however large the counts are. The fingerprints have at most 124 bits
    in place of the theorem's 2s·m·log p, so a dense vector goes unnoticed with probability under
    2^-56 in place of n^-s. That meets every delta. An element must fit a word, so a prime above
    2^31 needs n ≤ p.
    """

    @checked
    def __init__(
        self,
        n: int = universe(high=2**40),
        s: int = _SPARSITY,
        delta: float = target_error(),
        seed: int = random_seed(),
        modulus: int = parameter(3, "the prime p", low=2, high=2**62),
    ) -> None:
        self._sums = ModularPowerSums(n, s, 1, modulus, Coins(seed).generator("check"))

import itertools
import math

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import ceil_log2
from commgames.coding.prime_field import Field, add, field, random_primes, reduced_product, residue
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import target_error
from reductions.algorithms.base import Weighted, checked, random_seed, universe, zeros
from reductions.algorithms.recovery.jst_sampler import levels
from reductions.algorithms.recovery.power_sums import PowerSums, weight_limit
from reductions.algorithms.state import Reader, packed


class TwoPassL0Sampler(Weighted):
    """Draws a non-zero entry in two passes: it estimates L0, and then recovers at that one rate.

    Jowhari, Sağlam and Tardos 2011, the remark after Proposition 1. An item reaches level j with
    probability 2^-j. The first pass keeps a fingerprint of each level, modulo a small random prime.
    If j is the last level that is not zero, then 2^j estimates L0. The second pass recovers the
    entries from level j on, and the answer is one of the highest. For counts up to a power of n,
    that takes O(log n·(log log n + log(1/δ))) bits.

    The paper estimates L0 within a constant factor by the algorithm of Kane, Nelson and Woodruff,
    and then draws a fresh subset. Here both passes use the same levels, so the subset is not empty,
    however rough the estimate is. The price is that the relative error is zero only while no count
    has a factor among the possible primes. Any entry's probability is between (1 − δ)/L0 and 1/L0,
    up to the 2^-56 of sparse recovery. The hashes are taken as an oracle.
    """

    task = "sample"
    source = "after Jowhari, Sağlam and Tardos 2011, the remark after Proposition 1"
    p = 0
    estimates = True
    passes = 2

    @checked
    def __init__(
        self,
        n: int = universe(),
        delta: float = target_error(),
        seed: int = random_seed(),
        max_weight: int = weight_limit(),
    ) -> None:
        coins, share = Coins(seed), (delta - 2.0**-56) / 2
        s = next(s for s in itertools.count(1) if _crowded(s) <= share)
        self._bits = next(b for b in itertools.count(6) if _overlooked(b, max_weight) <= share)
        self._field = field(*random_primes(1, self._bits, coins.generator("prime")))
        self._tosses, self._factors, self._order = map(coins.function, ("levels", "h", "order"))
        self._top = ceil_log2(n)
        self._level: int | None = None  # the estimate of log L0, in the second pass
        self._fingerprints = zeros((self._top + 1,), np.uint64)
        self._sums = PowerSums(n, s, 1, max_weight, coins.generator("check"))

    @property
    def random_bits(self) -> None:
        return None

    def _levels(self, items: Array) -> Array:
        return levels(self._tosses.of(items), self._top)

    def _add(self, items: Array, weights: Array) -> None:
        reached = self._levels(items)
        if self._level is None:
            _add(self._fingerprints, reached, self._factors.of(items), weights, self._field)
        else:
            kept = np.flatnonzero(reached >= self._level)
            self._sums.add(np.zeros_like(kept), items[kept], weights[kept])

    def next_pass(self) -> None:
        if self._level is not None:
            raise InputError("both passes are used")
        self._level = int(np.flatnonzero(self._fingerprints).max(initial=0))

    def query(self) -> tuple[int, int] | None:
        """An item and its exact count."""
        if self._level is None:
            raise InputError("the answer comes only in the second pass")
        entries = self._sums.recover(0)
        if not entries:
            return None
        items = np.array(list(entries))
        item = int(items[np.lexsort((self._order.of(items), self._levels(items)))[-1]])
        return item, entries[item]

    def dump(self) -> Bits:
        """Which pass it is, and what that pass keeps."""
        if self._level is None:
            return packed(Bits(0, 1), Bits.from_array(self._fingerprints, self._bits))
        return packed(Bits(1, 1), Bits(self._level, self._top.bit_length()), self._sums.dump())

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        if reader.integer(1):
            level = reader.integer(self._top.bit_length())
            sums = reader.bits(len(self._sums.dump()))  # their width is fixed
            reader.end()
            self._sums.load(sums)
            self._level = level
        else:
            fingerprints = reader.words(len(self._fingerprints), self._bits)
            reader.end()
            self._sums.combine(self._sums, -1)  # the second pass starts from zero
            self._level, self._fingerprints = None, fingerprints


def _crowded(s: int) -> float:
    """A bound on the chance that the last level that is not empty has over s entries.

    Over s entries that climb together all stop, or leave at most s to go on, in at least
    2^(s+1) − 1 equally likely ways. In one of them all stop. Or else over s reach the top.
    """
    return 1 / (2.0 ** (s + 1) - 1) + 1 / math.factorial(s + 1)


def _overlooked(bits: int, max_weight: int) -> float:
    """A bound on the chance that that level's fingerprint is zero, for a prime of `bits` ≥ 6 bits.

    Either the prime divides the count of the entry that is to be drawn, or that entry's term is
    uniform, up to 2^-64, and cancels the others. There are over 3x/(5 ln x) primes between x and
    2x (Rosser and Schoenfeld 1962).
    """
    x = 2.0 ** (bits - 1)
    divisors = (max_weight.bit_length() - 1) // (bits - 1)
    return divisors / (3 * x / (5 * math.log(x))) + 1 / x + 2.0**-64


@kernel
def _add(fingerprints: Array, reached: Array, factors: Array, weights: Array, f: Field) -> None:
    for i in range(len(reached)):
        term = reduced_product(factors[i], residue(weights[i], f), f)
        fingerprints[reached[i]] = add(fingerprints[reached[i]], term, f)

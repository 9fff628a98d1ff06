"""The sizes and capacities of disjoint levels, from their error at the worst distance.

The sparsest level with a difference overflows if it has more of them than its code's capacity.
Without an overflow decoding is certain. Every overflow counts as an error, whether the decoder
notices it, miscorrects, or sees a zero syndrome.

At distance h, a level of s positions, with d positions in denser levels, is the sparsest that
differs and has k differences with probability C(s, k)·C(d, h−k) / C(n, h). In falling powers that
is C(h, k)·(s)_k/(n)_k, which grows with h, times (d)_(h−k)/(n−k)_(h−k), which shrinks. So the two
ends of a range of distances bound all of it.
"""

import bisect
import functools
import math
from collections.abc import Sequence

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.syndromes.bch import BCH, bch

_MOST = 72  # differences in a level that are counted one by one; 2^-72 is far below any δ
_FINENESS = 256  # a range of distances is this many times shorter than its start
_ROUNDING = 1 + 1e-6  # covers the rounding of logarithms of factorials up to 2^24


def level_sizes(n: int) -> list[int]:
    """Densest first: n/2 − 1, n/4 − 1, …, 7 or more, then the rest.

    A code over GF(2^m) has 2^m − 1 positions, so the −1 saves a bit of each field element.
    """
    sizes = [(n >> i) - 1 for i in range(1, n.bit_length() - 3)]
    return [*sizes, n - sum(sizes)]


@functools.lru_cache(maxsize=64)
def level_codes(n: int, delta: float) -> tuple[BCH, ...]:
    """A code for each level, such that an overflow has probability at most δ at every distance.

    Capacities rise by turns, densest first: a small distance falls wholly in the densest levels
    more often than a large one crowds any level. The last level is sent as it is.
    """
    *sizes, last = level_sizes(n)

    def codes(turns: int) -> tuple[BCH, ...]:
        each, extra = divmod(turns, len(sizes) or 1)
        coded = (bch(size, 1 + each + (level < extra)) for level, size in enumerate(sizes))
        return (*coded, bch(last, last))

    turns = range(len(sizes) * (_MOST - 1))
    return codes(bisect.bisect_left(turns, True, key=lambda t: worst_overflow(codes(t)) <= delta))


def worst_overflow(codes: Sequence[BCH]) -> float:
    """A bound on the probability of an overflow, over all distances from 1 to n."""
    tails = _tails(sum(code.length for code in codes))
    risks = [
        tail[min(code.capacity, _MOST)]
        for tail, code in zip(tails, codes, strict=False)
        if code.bits < code.length
    ]
    return float(np.max(np.sum(risks, axis=0))) * _ROUNDING


@functools.lru_cache(maxsize=2)
def _tails(n: int) -> list[Array]:
    """For each level but the last, the chance of an overflow by capacity and range of distances."""
    starts = [1]
    while starts[-1] <= n:
        starts.append(min(n + 1, starts[-1] + 1 + starts[-1] // _FINENESS))
    low, high = np.array(starts[:-1]), np.array(starts[1:]) - 1
    k = np.arange(1, _MOST + 2)[:, None]
    others = np.maximum(low - k, 0)
    # Where k > n the level's own factor is zero, so the denominators only have to stay finite.
    ways = _log_falling(high, k) - _log_falling(k, k) - _log_falling(n, np.minimum(k + others, n))
    tails, denser = [], 0
    for size in level_sizes(n)[:-1]:
        chances = np.exp(ways + _log_falling(size, k) + _log_falling(denser, others))
        # The sparser levels outnumber this one, so k differences all avoid them with chance < 2^-k.
        chances[-1] = math.ldexp(1, -_MOST - 1)
        tails.append(np.cumsum(chances[::-1], axis=0)[::-1])
        denser += size
    return tails


def _log_falling(top: Array | int, count: Array) -> Array:
    """ln of top·(top − 1)···(top − count + 1), which is −∞ when count > top."""
    from scipy.special import gammaln

    logarithm: Array = gammaln(top + 1) - gammaln(np.maximum(top - count + 1, 0))
    return logarithm

"""The floor that Fano's inequality gives, which most games reduce to."""

import functools
import math

from commgames.core.bounds import Floor


def fano_bits(n: int, m: int, delta: float) -> float:
    """A(n, m, δ): the information in guesses of n uniform m-ary symbols, a δ share being wrong."""
    # From here on guessing does as well, although the formula rises again. As doubles, (m − 1)/m
    # can fall just short of 1 − 1/m, where rounding alone would give a positive floor.
    if delta >= 1 - 1 / m - math.ulp(1):
        return 0.0
    entropy = 0.0
    if delta > 0:
        entropy = -delta * math.log2(delta) - (1 - delta) * math.log1p(-delta) / math.log(2)
    return max(0.0, n * (math.log2(m) - delta * math.log2(m - 1) - entropy))


def fano_floor(model: str, n: int, m: int, formula: str, source: str = "") -> Floor:
    return Floor(model, functools.partial(fano_bits, n, m), formula, source or "Fano's inequality")

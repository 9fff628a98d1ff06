"""The bits that it takes to tell sets apart."""

import functools


@functools.lru_cache(maxsize=256)
def log_choose(n: int, k: int) -> float:
    """log C(n, k)."""
    import mpmath

    mp = mpmath.mp.clone()
    mp.dps = 40  # in doubles, nothing is left of the difference where n is large and k is small
    return float(mp.log(mp.binomial(n, k), 2))

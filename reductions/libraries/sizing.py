"""From epsilon and delta to the size of a library's sketch, and the limits on that size."""

import math
from statistics import NormalDist

from commgames.core.errors import InputError
from reductions.plugins.too_large import advice, check_fits


def log_buckets(constant: float, epsilon: float, delta: float, least: int, most: int) -> int:
    """The least log k at which a standard error of constant/√k keeps the promise.

    The libraries state their confidence in standard deviations, so the error is taken as normal.
    """
    if epsilon > 0 and delta > 0:
        deviations = -NormalDist().inv_cdf(delta / 2)
        for log_k in range(least, most + 1):
            if deviations * constant / math.sqrt(2**log_k) <= epsilon:
                return log_k
    raise InputError(
        f"epsilon = {epsilon:g} with delta = {delta:g} needs more than the 2^{most} buckets "
        "that the library allows"
    )


def check_cells(cells: float, **sizes: float) -> None:
    """Refuse a table that is too large to hand over in every trial, before it is allocated."""
    if cells > 2**26:
        raise InputError(
            f"these parameters need {cells:.3g} cells, and the limit is 2^26. {advice(sizes)}"
        )


def check_memory(size: float, copies: float, **sizes: float) -> None:
    """Before a library allocates `size` bytes: some end the whole process if they cannot."""
    check_fits(size, copies, lambda: advice(sizes))


def bloom_cells(k: int, delta: float) -> float:
    """The usual size of a Bloom filter, which the libraries use."""
    return k * -math.log(delta) / math.log(2) ** 2


def check_rates(**rates: float) -> None:
    for name, rate in rates.items():
        if not 1e-15 <= rate < 1:
            raise InputError(f"{name} must be at least 1e-15 and below 1, not {rate:g}")

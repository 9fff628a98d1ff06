"""The size of a table of buckets from its guarantee, and the guarantee from its size.

A row is off by more than ε·‖x‖₁ with probability at most 1/(ε·columns), by Markov's inequality.
Rows are independent, so the failure of the whole table is a binomial tail, which is used exactly.
"""

import functools
import math
from typing import NamedTuple

from commgames.core.errors import InputError
from reductions.algorithms.frequencies.buckets import UNEVENNESS
from reductions.algorithms.tables import over_limit

EPSILON, DELTA = 0.05, 0.01  # where neither the user nor the size settles them
MOST_ROWS = 255
MOST_COLUMNS = 2**28


class Size(NamedTuple):
    rows: int
    columns: int
    epsilon: float
    delta: float


def table_failure(row_failure: float, rows: int, by_median: bool) -> float:
    from scipy.special import bdtrc

    return float(bdtrc(_fatal(rows, by_median) - 1, rows, min(1.0, row_failure)))


def row_allowance(delta: float, rows: int, by_median: bool) -> float:
    """How often a row may fail: the inverse of `table_failure`, less a margin for rounding."""
    from scipy.special import betaincinv

    fatal = _fatal(rows, by_median)
    return float(betaincinv(fatal, rows - fatal + 1, delta)) * (1 - 1e-12)


@functools.lru_cache(maxsize=256)
def table_size(
    epsilon: float | None,
    delta: float | None,
    rows: int | None,
    columns: int | None,
    by_median: bool,
) -> Size:
    """Fill in what is None, with the smallest table or the best guarantee that the rest allows."""
    if rows and columns:
        return _guarantee(epsilon, delta, rows, columns, by_median)
    epsilon, delta = epsilon or EPSILON, delta or DELTA
    sizes = []
    for count in [rows] if rows else range(1, MOST_ROWS + 1):
        collision = epsilon * row_allowance(delta, count, by_median) - UNEVENNESS
        if collision * (columns or MOST_COLUMNS) >= 1:
            sizes.append(Size(count, columns or math.ceil(1 / collision), epsilon, delta))
    if not sizes:
        refusal = InputError if rows or columns else over_limit
        raise refusal(
            f"no table of {rows or f'up to {MOST_ROWS}'} rows and {columns or 'up to 2^28'} "
            f"columns keeps epsilon = {epsilon:g} with delta = {delta:g}"
        )
    return min(sizes, key=lambda size: size.rows * size.columns)


def _guarantee(
    epsilon: float | None, delta: float | None, rows: int, columns: int, by_median: bool
) -> Size:
    collision = 1 / columns + UNEVENNESS
    least_epsilon = collision / row_allowance(delta or DELTA, rows, by_median)
    if epsilon is None:
        return Size(rows, columns, least_epsilon, delta or DELTA)
    least_delta = table_failure(collision / epsilon, rows, by_median)
    if delta is not None and least_delta > delta:
        raise InputError(
            f"a table of {rows} × {columns} cannot promise epsilon = {epsilon:g} with delta = "
            f"{delta:g}: it needs epsilon = {_rounded_up(least_epsilon)} or delta = "
            f"{_rounded_up(least_delta)}"
        )
    return Size(rows, columns, epsilon, delta or least_delta)


def _fatal(rows: int, by_median: bool) -> int:
    """The fewest bad rows that can spoil their median, or else their minimum."""
    return (rows + 1) // 2 if by_median else rows


def _rounded_up(value: float) -> str:
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return f"{math.ceil(value / unit) * unit:.3g}"

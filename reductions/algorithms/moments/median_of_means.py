"""The median of means of Khan's lectures, Claim 4, with an exact binomial tail for Chernoff's."""

import functools
import math
from typing import NamedTuple

import numpy as np

from commgames.coding.compiled import Array
from reductions.algorithms.frequencies.sizing import MOST_ROWS, row_allowance
from reductions.algorithms.tables import over_limit

_MOST_COPIES = 2**26


class MedianOfMeans(NamedTuple):
    groups: int
    size: int

    @property
    def copies(self) -> int:
        return self.groups * self.size

    def of(self, estimates: Array) -> float:
        means = estimates.reshape(self.groups, self.size).mean(axis=1)
        return float(np.sort(means)[self.groups // 2])


@functools.lru_cache(maxsize=256)
def median_of_means(
    variance: float, error: float, delta: float, mishap: float = 0
) -> MedianOfMeans:
    """The fewest copies of an unbiased estimate that come within `error`, but for a chance delta.

    A mean is off with probability at most variance/(size·error²), by Chebyshev's inequality, plus
    `mishap` for any other cause. The median is off only if most of the means are.
    """
    plans = [
        MedianOfMeans(groups, max(1, math.ceil(variance / error**2 / allowance)))
        for groups in range(1, MOST_ROWS + 1, 2)
        if (allowance := row_allowance(delta, groups, by_median=True) - mishap) > 0
    ]
    best = min(plans, key=lambda plan: plan.copies)
    if best.copies > _MOST_COPIES:
        raise over_limit(
            f"this sketch needs {best.copies:.3g} copies of the estimator, and the limit is 2^26"
        )
    return best

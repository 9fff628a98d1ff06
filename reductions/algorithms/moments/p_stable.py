import bisect
import functools

import numpy as np

from commgames.core.errors import InputError
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import checked, fixed_layout, random_seed, universe
from reductions.algorithms.moments.stable_law import quantile, tail
from reductions.algorithms.moments.stable_sketch import TABLE_ERROR, StableSketch

_MOST_ROWS = 2**24


class PStable(StableSketch):
    """Estimates ‖x‖p for p ≤ 2, as the median size of products with p-stable vectors.

    Indyk's estimator, from Khan's lectures, Algorithm 5. Each product is distributed as ‖x‖p·X for
    one p-stable X, so their median size is near ‖x‖p·median|X|. That is the norm, where the
    lectures say Fp. The number of rows comes from exact binomial tails, and grows as 1/(εp)².

    The matrix is a hash, taken as an oracle. Its entries come from a table of quantiles, in fixed
    point, in place of the formula of Chambers, Mallows and Stuck. The proof is for exact entries,
    and 2^−10 of error is set aside for the table. As in the task, p is at least 0.1.
    """

    task = "norm"
    source = "Khan's lectures, Algorithm 5, after Indyk 2006"

    @checked
    def __init__(
        self,
        n: int = universe(),
        p: float = parameter(1.0, "the norm to estimate", low=0.1, high=2),
        epsilon: float = parameter(0.25, "the relative error", low=0.002, high=1),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
        fixed_cells: bool | None = fixed_layout(),
    ) -> None:
        super().__init__(p, _rows(p, epsilon, delta), seed, fixed_cells)

    def query(self) -> float:
        sizes = np.abs(self._z())
        sizes.partition(middle := len(sizes) // 2)
        return float(sizes[middle]) / _median(self._p)


@functools.lru_cache(maxsize=256)
def _median(p: float) -> float:
    return float(quantile(p, 0.5))


@functools.lru_cache(maxsize=256)
def _rows(p: float, epsilon: float, delta: float) -> int:
    """The median is wrong only if most rows are too high, or most are too low."""
    from scipy.special import betainc

    high = tail(p, (1 + epsilon - TABLE_ERROR) * _median(p))
    low = 1 - tail(p, (1 - epsilon + TABLE_ERROR) * _median(p))

    def enough(rows: int) -> bool:
        most = (rows + 1) // 2
        return bool(betainc(most, most, high) + betainc(most, most, low) <= delta)

    rows = 2 * bisect.bisect_left(range(1, _MOST_ROWS, 2), True, key=enough) + 1
    if rows > _MOST_ROWS:
        raise InputError(f"p = {p:g} with epsilon = {epsilon:g} needs over 2^24 counters")
    return rows

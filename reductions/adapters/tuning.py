"""The search for a reduction's free parameters. A poor choice loses bits, and is still sound."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from commgames.coding.compiled import Array

_FIRST_POINTS = 1500
_FINEST, _MOST_STEPS = 2.0**-11, 100


def best_point(score: Callable[..., Array], box: Sequence[tuple[float, float]]) -> list[float]:
    """Where in the box the score is highest, or nearly. `score` gets an array for each coordinate.

    It starts at the best point of a grid, moves to a better neighbour while there is one, and then
    halves the step. That takes less time than importing scipy's optimisers. NaN counts as worst.
    """
    low, high = np.array(box, float).T
    free = high > low
    side = round(_FIRST_POINTS ** (1 / max(1, free.sum())))

    def grid(values: Sequence[float]) -> Array:
        return np.array(list(itertools.product(*(values if each else [0] for each in free))))

    def best(points: Array) -> int:
        with np.errstate(all="ignore"):
            scores = score(*(low + (high - low) * points).T)
        return int(np.argmax(np.nan_to_num(scores, nan=-np.inf)))

    start, around = grid(np.linspace(0, 1, side).tolist()), grid([0, -1, 1])
    point, step = start[best(start)], 0.5 / side
    for _ in range(_MOST_STEPS):
        points = np.clip(point + step * around, 0, 1)
        place = best(points)
        point, step = points[place], step if place else step / 2
        if step < _FINEST:
            break
    found: list[float] = (low + (high - low) * point).tolist()
    return found

"""The error of `checked-levels` at its worst distance. Derived here, and not peer-reviewed.

Bob tries the levels from the sparsest. One with no difference sends him on, and one with at most
its capacity gives him a right answer. One with more gives a wrong answer only if its hash passes,
which has chance 2^-check whatever came before. Take that as the chance of a wrong answer, since a
lower one only helps. The error of the j sparsest levels, given that they hold t differences, then
follows from that of j − 1 levels by a convolution. This is done for every t up to 512.

At a greater distance, look only at the fewest levels that hold 160 differences on average. No
level is larger than all sparser ones together, so their mean is at most 320. By Chernoff's bound,
which also holds without replacement (Hoeffding 1963), they hold 64 to 512 differences except with
chance 1e-16. So the error is at most that plus the largest error for such a t, over all j.
"""

import functools
from typing import NamedTuple

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.syndromes.bch import BCH, bch

_FEWEST, _MOST, _OUTSIDE = 64, 512, 1e-16
_ROUNDING = 1 + 1e-9  # all sums have positive terms, so doubles lose far less


class Level(NamedTuple):
    size: int
    capacity: int
    check: int  # the bits of its hash

    @property
    def code(self) -> BCH:
        return bch(self.size, self.capacity)


def worst_error(levels: tuple[Level, ...]) -> float:
    """A bound on the error over all distances. The densest level comes first."""
    far = max(np.max(errors(levels[j:])[_FEWEST:]) for j in range(len(levels))) + _OUTSIDE
    return float(max(far, np.max(errors(levels)[1:]))) * _ROUNDING


def errors(levels: tuple[Level, ...]) -> Array:
    """For each number of differences in these levels, the chance of no right answer from them."""
    searching, wrong = _outcomes(levels)
    total: Array = searching + wrong
    return total


@functools.lru_cache(maxsize=128)
def _outcomes(levels: tuple[Level, ...]) -> tuple[Array, Array]:
    """The chances that Bob is still searching after these levels, and that he answered wrongly."""
    if not levels:
        return np.eye(1, _MOST + 1)[0], np.zeros(_MOST + 1)
    level, sparser = levels[0], levels[1:]
    before, here, both = _ways(sum(each.size for each in sparser), level.size)
    searching, wrong = (chances * before for chances in _outcomes(sparser))
    t = np.arange(_MOST + 1)
    overflow = here * (t > level.capacity) * (level.code.bits < level.size)
    fooled = overflow * 2.0**-level.check
    passed_over = (t == 0) + overflow - fooled
    return (
        np.convolve(searching, passed_over)[t] / both,
        (np.convolve(wrong, here) + np.convolve(searching, fooled))[t] / both,
    )


@functools.lru_cache(maxsize=128)
def _ways(before: int, here: int) -> tuple[Array, Array, Array]:
    """C(size, t)·z^t for the sparser levels, this one and both. z only keeps them in range."""
    t, z = np.arange(_MOST), 200 / (before + here)
    first, second, both = (
        np.cumprod(np.append(1, np.maximum(size - t, 0) / (t + 1) * z))
        for size in (before, here, before + here)
    )
    return first, second, np.where(both > 0, both, 1)

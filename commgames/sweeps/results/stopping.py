"""Stopping at a precision, with an interval that stays valid although the data decide when.

The error is looked at only after 64, 128, 256, … trials. The j-th look gets the share 1/(j·(j+1))
of the false-alarm budget. These shares add up to 1, so the exact intervals of all looks hold
together, and so does that of whichever look ends the run.
"""

from commgames.coding.packing import ceil_log2
from commgames.measure.statistics import interval
from commgames.measure.trials import Tally

_FIRST_LOOK = 6  # log of its trials


def look_at(trials: int, most: int) -> int:
    """The first look that is not before this many trials."""
    return min(most, 2 ** max(_FIRST_LOOK, ceil_log2(max(1, trials))))


def spent(alpha: float, trials: int) -> float:
    look = max(1, ceil_log2(max(1, trials)) - _FIRST_LOOK + 1)
    return alpha / (look * (look + 1))


def is_precise(tally: Tally, precision: float, alpha: float) -> bool:
    """Whether half the interval's width is at most `precision`."""
    low, high = interval(tally.errors, tally.trials, spent(alpha, tally.trials))
    return high - low <= 2 * precision

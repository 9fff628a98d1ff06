"""Testing a claim on each line of an instance file, since an average can hide the worst input.

In a long file a line has too few trials to refute anything, so one that looks bad has its trials
doubled, again and again. Every line has a share of the budget for each of its possible looks, so
it does not matter that the results decide which lines go on.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from commgames.measure.instances import Instances
from commgames.measure.statistics import interval
from commgames.measure.trials import Tally
from commgames.measure.verdicts import CONSISTENT, Finding

_ENOUGH = 128  # a line with this many trials gets no more
_LOOKS = _ENOUGH.bit_length()  # after 1, 2, 4, … trials
_SUSPICION = 0.1  # a line looks bad if its 90% interval lies above the claim
_SMALLEST_ROUND = 500


@dataclass
class _Line:
    """A line that has failed. Its trials are numbered `index`, `index + count`, and so on."""

    place: str
    index: int
    trials: int
    failures: int
    first: int


@functools.lru_cache(maxsize=1024)
def _least_error(failures: int, trials: int, alpha: float) -> float:
    return interval(failures, trials, alpha)[0]


def judge_lines(
    instances: Instances,
    claim: float | None,
    tally: Tally,
    alpha: float,
    play_more: Callable[[Sequence[int]], Tally],
) -> Finding:
    """Only the low ends of intervals are used, so this takes half of `alpha`.

    The test of all lines together takes the other half, and no floor applies that would need any.
    """
    count = len(instances.places)
    if tally.fault:
        return Finding(note=f"That trial plays {instances.place(tally.fault[0])}.")
    lines = [
        _Line(place, i, len(range(i, tally.trials, count)), tally.totals[place], tally.first[place])
        for i, place in enumerate(instances.places)
        if place in tally.totals
    ]
    if not lines:
        each = tally.trials // count
        return Finding(note=f"Each input had {each:,} or more of the trials." * (each > 0))
    share = alpha / (min(count, tally.trials) * _LOOKS)

    def least(line: _Line) -> float:
        return _least_error(line.failures, line.trials, share)

    added = 0
    # More trials are of no use if all lines together refute the claim, or if no line ever could.
    if claim is not None and (
        _least_error(tally.errors, tally.trials, alpha)
        <= claim
        < _least_error(_ENOUGH, _ENOUGH, share)
    ):
        suspects, room = lines, max(_SMALLEST_ROUND, tally.trials // 2)
        while max(map(least, lines)) <= claim and (
            suspects := _suspects(sorted(suspects, key=least, reverse=True), claim, room)
        ):
            more = play_more(
                [s.index + count * turn for s in suspects for turn in range(s.trials, 2 * s.trials)]
            )
            if more.fault:
                trial, fault = more.fault
                place = instances.place(trial)
                return Finding("faulty", f"In trial {trial}, {fault}. That trial plays {place}.")
            added += more.trials
            for line in suspects:
                line.trials *= 2
                line.failures += more.totals.get(line.place, 0)

    worst = max(lines, key=least)
    seen = (
        f"The worst input is {worst.place}, where it failed {worst.failures:,} of "
        f"{worst.trials:,} trials, first in trial {worst.first}"
    )
    extra = f" Inputs that looked bad got {added:,} more trials, which the figures leave out."
    extra *= added > 0
    if claim is None or least(worst) <= claim:
        return Finding(CONSISTENT, note=f"{seen}.{extra}")
    refuted = f"{seen}, so its error there is at least {least(worst):.3g}"
    reason = f"{refuted}, above the claimed {claim:.3g}. The figures are averages over all inputs."
    return Finding("claim-refuted", reason + extra, f"{refuted}.")


def _suspects(worst_first: Sequence[_Line], claim: float, room: int) -> list[_Line]:
    """The lines whose trials are to be doubled next, which takes at most `room` trials."""
    chosen = []
    for line in worst_first:
        always = line.failures == line.trials
        looks_bad = always or _least_error(line.failures, line.trials, _SUSPICION) > claim
        if looks_bad and line.trials < _ENOUGH and line.trials <= room:
            chosen.append(line)
            room -= line.trials
    return chosen

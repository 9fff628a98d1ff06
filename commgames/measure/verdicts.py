"""The first verdict that holds, and the reason for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from commgames.core.bounds import ComputedFloor, Floor
from commgames.core.errors import shorten
from commgames.core.numbers import counted
from commgames.measure.answers import count_names
from commgames.measure.statistics import detectable_error, interval
from commgames.measure.trials import Tally

CONSISTENT = "consistent"
VERDICTS = ("faulty", "below-floor", "claim-refuted", "claim-impossible", CONSISTENT)
SUBJECTS = ("It", "The algorithm")  # of a claim about a whole trial
_ROUNDING = 1e-9  # a floor that is met exactly must not be missed by a double's last digit


@dataclass(frozen=True)
class Claim:
    """A promised failure rate, and the failures that test it."""

    rate: float
    failures: int
    first: int | None
    subject: str = "It"


@dataclass(frozen=True)
class Finding:
    """What trials beyond a row's own show.

    If `verdict` is worse than the row's, the row takes it with `reason`. Otherwise it adds `note`.
    """

    verdict: str = CONSISTENT
    reason: str = ""
    note: str = ""


def applying(floors: Sequence[Floor], tally: Tally, claim: float | None) -> list[Floor]:
    """The floors whose model has the protocol that was observed."""
    rounds, one_way = tally.rounds_max, tally.one_way
    return [f for f in floors if f.applies(rounds=rounds, one_way=one_way, exact=claim == 0)]


def floor_at(
    floors: Sequence[Floor], error: float, tally: Tally, claim: float | None
) -> float | None:
    """The highest floor that applies to what was observed, or None if none does."""
    return max((floor.at(error) for floor in applying(floors, tally, claim)), default=None)


def falls_short(bits: float, floor: float | None) -> bool:
    return floor is not None and bits < floor * (1 - _ROUNDING)


def cut_off(floor: Floor, tally: Tally, alpha: float) -> float:
    """The share of all trials that may run longer than any that was seen.

    Stopping those early makes them errors, and gives a protocol whose longest run is the one seen.
    Where rounds count too, they are a second limit that the trials chose, which costs one trial.
    """
    return interval(min(int(floor.rounds is not None), tally.trials), tally.trials, alpha)[1]


def floor_for_errors(
    floors: Sequence[Floor], tally: Tally, claimed: float | None, alpha: float
) -> tuple[float, float]:
    """The bits that the longest trial must reach, and the error at which that floor is taken.

    For a floor on the mean, one more error pays for a long message too rare to be seen.
    """

    def error_for(floor: Floor) -> float:
        errors = min(tally.errors + (not floor.longest), tally.trials)
        high = interval(errors, tally.trials, alpha)[1]
        return min(1, high + cut_off(floor, tally, alpha)) if floor.longest else high

    errors = ((floor, error_for(floor)) for floor in applying(floors, tally, claimed))
    return max(((floor.at(error), error) for floor, error in errors), default=(0.0, 1.0))


def floor_for_claim(floors: Sequence[Floor], tally: Tally, claimed: float, alpha: float) -> float:
    """The bits that the longest trial must reach if the claim is true."""
    # Longer messages may have gone unseen, but at least this share of all trials is as short. Given
    # that a trial is short, its error grows and its input's entropy falls by at most that factor.
    short = alpha ** (1 / tally.trials)

    def bits(floor: Floor) -> float:
        if floor.longest or isinstance(floor, ComputedFloor):
            return floor.at(min(1, claimed + cut_off(floor, tally, 2 * alpha)))
        return floor.at(min(1, claimed / short)) + math.log2(short)

    return max(map(bits, applying(floors, tally, claimed)), default=0.0)


def judge_one_sided(tally: Tally, never_wrong_on: Sequence[str]) -> Finding:
    """One failure refutes "never", so this takes nothing from the false-alarm budget."""
    notes = []
    for answer in () if tally.fault else never_wrong_on:
        tried, failed = count_names(answer)
        trials, where = tally.totals.get(tried, 0), f"the true answer is {shorten(answer)}"
        if failures := tally.totals.get(failed):
            reason = (
                f"It claims never to be wrong when {where}, but failed {failures:,} of "
                f"{trials:,} such trials, first in trial {tally.first.get(failed)}."
            )
            return Finding("claim-refuted", reason, reason)
        notes.append(
            f"As it claims, it was never wrong when {where}, in {counted(trials, 'such trial')}."
            if trials
            else f"These trials did not test its claim never to be wrong when {where}."
        )
    return Finding(note=" ".join(notes))


def judge(
    tally: Tally,
    floors: Sequence[Floor],
    claimed: float | None,
    claims: Sequence[Claim],
    alpha: float,
    one_sided: bool = False,
) -> tuple[str, str]:
    """`claimed` is the promised error in the game. `claims` are what the trials can refute."""
    trials, bits = tally.trials, tally.bits_max
    if tally.fault:
        return "faulty", f"In trial {tally.fault[0]}, {tally.fault[1]}."
    floor, generous = floor_for_errors(floors, tally, claimed, alpha)
    if falls_short(bits, floor):
        return "below-floor", (
            f"It sent at most {counted(bits, 'bit')} with error at most {generous:.2g}, but that "
            f"takes {floor:,.1f} bits: information went around the channel."
        )
    for claim in claims:
        if (low := interval(claim.failures, trials, alpha / len(claims))[0]) <= claim.rate:
            continue
        return "claim-refuted", (
            f"{claim.subject} failed {claim.failures:,} of {trials:,} trials, first in trial "
            f"{claim.first}, so its error is at least {low:.3g}, "
            f"above the claimed {claim.rate:.3g}."
        )
    if claimed is not None and falls_short(bits, floor_for_claim(floors, tally, claimed, alpha)):
        return "claim-impossible", (
            f"It sent at most {counted(bits, 'bit')}, but the claimed error of {claimed:.3g} "
            f"takes {floor_at(floors, claimed, tally, claimed):,.1f} bits."
        )
    if not claims:
        high = interval(tally.errors, trials, alpha)[1]
        opening = (
            "It states no `claimed_error`."
            if one_sided
            else "It makes no claim about its error, so none was tested."
        )
        seen = failures_seen("It", tally.errors, trials)
        return CONSISTENT, f"{opening} {seen} Its error on these inputs is at most {high:.2g}."
    claim = claims[0]
    detectable = detectable_error(claim.rate, trials, alpha / len(claims))
    seen = failures_seen(claim.subject, claim.failures, trials)
    if detectable is None:
        return CONSISTENT, f"{seen} The trials are too few to refute a claim of {claim.rate:.3g}."
    if claim.failures > claim.rate * trials:
        seen += " It erred more often than it claims, but so little more that it can be chance."
    shown = f"{detectable:.{2 if detectable > 1.1 * claim.rate else 4}g}"
    rates = f"between the claimed {claim.rate:.3g} and {shown}" if claim.rate else f"under {shown}"
    return CONSISTENT, f"{seen} An error rate {rates} could have gone unseen."


def failures_seen(subject: str, failures: int, trials: int) -> str:
    if not failures and subject in SUBJECTS:
        return f"No errors in {counted(trials, 'trial')}."
    return f"{subject} failed {failures:,} of {counted(trials, 'trial')}."

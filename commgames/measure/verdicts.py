"""The first verdict that holds, and the reason for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from commgames.core.bounds import Floor
from commgames.measure.statistics import detectable_error, interval
from commgames.measure.trials import Tally

CONSISTENT = "consistent"
VERDICTS = ("faulty", "below-floor", "claim-refuted", "claim-impossible", CONSISTENT)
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


def floor_at(
    floors: Sequence[Floor], error: float, tally: Tally, claim: float | None
) -> float | None:
    """The highest floor that applies to what was observed, or None if none does."""
    models = {"any-rounds"}
    if tally.one_way:
        models |= {"one-way", "zero-error"} if claim == 0 else {"one-way"}
    return max((floor.at(error) for floor in floors if floor.model in models), default=None)


def falls_short(bits: float, floor: float | None) -> bool:
    return floor is not None and bits < floor * (1 - _ROUNDING)


def generous_error(tally: Tally, alpha: float) -> float:
    """The interval's top with one more error, which pays for a long message too rare to be seen."""
    return interval(min(tally.errors + 1, tally.trials), tally.trials, alpha)[1]


def judge(
    tally: Tally,
    floors: Sequence[Floor],
    claimed: float | None,
    claims: Sequence[Claim],
    alpha: float,
) -> tuple[str, str]:
    """`claimed` is the promised error in the game. `claims` are what the trials can refute."""
    trials, bits = tally.trials, tally.bits_max

    def missed_floor(error: float, spare: float = 0) -> float | None:
        floor = floor_at(floors, error, tally, claimed)
        return floor if falls_short(bits + spare, floor) else None

    if tally.fault:
        return "faulty", f"In trial {tally.fault[0]}, {tally.fault[1]}."
    generous = generous_error(tally, alpha)
    if floor := missed_floor(generous):
        return "below-floor", (
            f"It sent at most {bits:,} bits with error at most {generous:.2g}, but that takes "
            f"{floor:,.1f} bits: information went around the channel."
        )
    for claim in claims:
        if (low := interval(claim.failures, trials, alpha / len(claims))[0]) <= claim.rate:
            continue
        return "claim-refuted", (
            f"{claim.subject} failed {claim.failures:,} of {trials:,} trials, first in trial "
            f"{claim.first}, so its error is at least {low:.3g}, "
            f"above the claimed {claim.rate:.3g}."
        )
    # Longer messages may have gone unseen, but at least this share of all trials is as short. Given
    # that a trial is short, its error grows and its input's entropy falls by at most that factor.
    short = alpha ** (1 / trials)
    if claimed is not None and missed_floor(min(1, claimed / short), spare=-math.log2(short)):
        floor = floor_at(floors, claimed, tally, claimed)
        return "claim-impossible", (
            f"It sent at most {bits:,} bits, but the claimed error of {claimed:.3g} takes "
            f"{floor:,.1f} bits."
        )
    if not claims:
        high = interval(tally.errors, trials, alpha)[1]
        return CONSISTENT, (
            f"It makes no claim about its error, so none was tested. It failed {tally.errors:,} of "
            f"{trials:,} trials, so its error on these inputs is at most {high:.2g}."
        )
    claim = claims[0]
    seen = f"{claim.subject} failed {claim.failures:,} of {trials:,} trials"
    detectable = detectable_error(claim.rate, trials, alpha / len(claims))
    if detectable is None:
        return CONSISTENT, f"{seen}, which are too few to refute a claim of {claim.rate:.3g}."
    return CONSISTENT, (
        f"{seen}, which would have detected an error of {detectable:.2g} "
        f"against the claimed {claim.rate:.3g}."
    )

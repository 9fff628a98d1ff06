"""Result rows. Their fields are the keys that `--json` prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from commgames.core.bounds import Floor
from commgames.measure.answers import AnswerRow, answer_rows
from commgames.measure.statistics import interval
from commgames.measure.subject import Subject
from commgames.measure.trials import Tally
from commgames.measure.verdicts import (
    CONSISTENT,
    VERDICTS,
    Finding,
    falls_short,
    floor_at,
    floor_for_errors,
    judge,
    judge_one_sided,
)

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Row:
    """One protocol on one distribution. docs/model.md explains the fields."""

    verdict: str
    game: str
    distribution: str
    protocol: str
    params: dict[str, Any]
    seed: int
    trials: int
    errors: int
    error: float
    error_low: float
    error_high: float
    confidence: float
    claimed_error: float | None
    bits_mean: float
    bits_max: int
    rounds_max: int
    floor_bits: float | None
    ratio: float | None
    reason: str
    format: int = FORMAT
    floor_error: float | None = None
    by_answer: tuple[AnswerRow, ...] | None = None


def make_row(
    subject: Subject,
    floors: Sequence[Floor],
    tally: Tally,
    alpha: float,
    further: Finding | None = None,
) -> Row:
    claimed, claims = subject.claimed_error, [promise.claim(tally) for promise in subject.promises]
    verdict, reason = judge(tally, floors, claimed, claims, alpha, bool(subject.never_wrong_on))
    for found in filter(None, [judge_one_sided(tally, subject.never_wrong_on), further]):
        if VERDICTS.index(found.verdict) < VERDICTS.index(verdict):
            verdict, reason = found.verdict, found.reason
        elif found.note:
            reason += f" {found.note}"
    low, high = interval(tally.errors, tally.trials, alpha)
    floor, floor_error, doubt = _vouched_floor(floors, verdict, tally, claimed, alpha)
    remarks = overspent(subject, tally) + _silence(subject, tally) + subject.remark
    return Row(
        verdict=verdict,
        game=subject.game,
        distribution=subject.distribution,
        protocol=subject.protocol,
        params=subject.params,
        seed=subject.seed,
        trials=tally.trials,
        errors=tally.errors,
        error=tally.errors / max(1, tally.trials),
        error_low=low,
        error_high=high,
        confidence=1 - alpha,
        claimed_error=claimed,
        bits_mean=tally.bits_total / max(1, tally.trials),
        bits_max=tally.bits_max,
        rounds_max=tally.rounds_max,
        floor_bits=floor,
        ratio=tally.bits_max / floor if floor else None,
        reason=reason + doubt + remarks,
        floor_error=floor_error,
        by_answer=answer_rows(tally.answers, tally.trials, tally.errors, alpha),
    )


def _vouched_floor(
    floors: Sequence[Floor], verdict: str, tally: Tally, claimed: float | None, alpha: float
) -> tuple[float | None, float | None, str]:
    """The floor at an error that the row can vouch for, that error, and any remark on it.

    The measured error will not do: seeing no error does not show that there is none.
    """
    high = interval(tally.errors, tally.trials, alpha)[1]
    stands = verdict == CONSISTENT
    error = min(claimed, high) if stands and claimed is not None else high
    floor = None if tally.fault else floor_at(floors, error, tally, claimed)
    if floor is None:
        return None, None, ""
    if not stands:
        return floor, error, ""
    doubt = ""
    if falls_short(tally.bits_max, floor):
        # The verdict allows for long messages that went unseen.
        doubt = (
            f" Error {error:.3g} takes {floor:,.1f} bits, which is more than it sent: "
            "either it errs more often, or these trials missed its long messages."
        )
        floor, error = floor_at(floors, high, tally, claimed) or 0.0, high
        if falls_short(tally.bits_max, floor):
            floor, error = floor_for_errors(floors, tally, claimed, alpha)
    # By the verdict it meets the last of these, so what this takes off is a rounding error.
    return min(floor, float(tally.bits_max)), error, doubt


def overspent(subject: Subject, tally: Tally, who: str = "It") -> str:
    """Verdicts are about the error, but a wrong statement of cost should not go unsaid."""
    stated = [
        ("bits", subject.stated_bits, tally.bits_max),
        ("rounds", subject.stated_rounds, tally.rounds_max),
    ]
    return "".join(
        f" {who} took {seen:,} {unit}, more than its stated {most:,}."
        for unit, most, seen in stated
        if most is not None and seen > most
    )


def _silence(subject: Subject, tally: Tally) -> str:
    if tally.fault or tally.unanswered < tally.trials:
        return ""
    return f" {subject.answerer.capitalize()}, the `answerer`, returned None every time."

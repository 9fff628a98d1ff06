"""Trials by their true answer: the errors for each, and the counts that test a one-sided claim."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from commgames.core.game import Game
from commgames.core.plain import answer_text
from commgames.core.protocol import one_sided_claim
from commgames.measure.setup import Setup, ask_game
from commgames.measure.statistics import interval

MOST_ANSWERS = 16
Split = Mapping[str, tuple[int, int]]  # the trials and the errors, by an answer's JSON


@dataclass(frozen=True, kw_only=True)
class AnswerRow:
    """The trials with one true answer. None stands for all the answers that have no row."""

    answer: Any
    trials: int
    errors: int
    error: float
    error_low: float
    error_high: float
    confidence: float


def true_answer(game: Game, inputs: Sequence[Any]) -> str:
    return answer_text(ask_game(game.name, game.solve, *inputs))


def _order(answer: str) -> tuple[int, str]:
    return len(answer), answer


def add_answers(total: dict[str, tuple[int, int]], more: Split) -> None:
    """Only the first answers in `_order` are kept.

    One that is among the first of all trials is among the first of any part of them. So its counts
    are complete, however the trials were shared out.
    """
    for answer, (trials, errors) in more.items():
        before = total.get(answer, (0, 0))
        total[answer] = before[0] + trials, before[1] + errors
    while len(total) > MOST_ANSWERS:
        del total[max(total, key=_order)]


def answer_rows(
    split: Split, trials: int, errors: int, alpha: float
) -> tuple[AnswerRow, ...] | None:
    """Their intervals share `alpha`. `trials` and `errors` are those of all answers."""
    if not split:
        return None
    named = sorted(split.keys() - {answer_text(None)}, key=_order)
    groups = [(json.loads(answer), *split[answer]) for answer in named]
    if others := trials - sum(group[1] for group in groups):
        groups.append((None, others, errors - sum(group[2] for group in groups)))
    return tuple(_row(*group, alpha / len(groups)) for group in groups)


def _row(answer: Any, trials: int, errors: int, alpha: float) -> AnswerRow:
    low, high = interval(errors, trials, alpha)
    return AnswerRow(
        answer=answer,
        trials=trials,
        errors=errors,
        error=errors / trials,
        error_low=low,
        error_high=high,
        confidence=1 - alpha,
    )


def count_names(answer: str) -> tuple[str, str]:
    """In a tally's totals: the trials in which this answer is right, and the failures in those."""
    return f"trials with the answer {answer}", f"failures with the answer {answer}"


def one_sided_counter(setup: Setup) -> Callable[[Sequence[Any], bool], dict[str, int]] | None:
    """From a trial's inputs and whether it was won, to its counts. None if there is no claim."""
    game = setup.game
    claims = [(a, *count_names(answer_text(a))) for a in one_sided_claim(setup.protocol)]

    def counts(inputs: Sequence[Any], correct: bool) -> dict[str, int]:
        found: dict[str, int] = {}
        for answer, tried, failed in claims:
            if ask_game(game.name, game.judge, *inputs, answer):
                found |= {tried: 1} if correct else {tried: 1, failed: 1}
        return found

    return counts if claims else None

"""An array where the game wants one value, as from `return x == y`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from commgames.core.diagnosis.advice import COMPARE
from commgames.core.engine import Outcome
from commgames.core.errors import InputError
from commgames.core.game import Game
from commgames.core.loading import is_ours
from commgames.measure.setup import Setup, ask_game

_TRUTHS = (bool, np.bool_)
_NUMBERS = (*_TRUTHS, int, float, np.number)


def judge_array(
    setup: Setup, judge: Callable[..., Any], inputs: Sequence[Any], outcome: Outcome
) -> bool:
    """Whether the answer is right. It is a fault only if no array could ever be right."""
    game, answer = setup.game, outcome.answer
    try:
        right = ask_game(game.name, lambda: bool(judge(*inputs, answer)))
    except InputError as error:
        # A judge that compares the answer with one value fails on an array.
        if not ("truth value of an array" in str(error) and is_solved_by_a_number(game, inputs)):
            raise
    else:
        if right or answer.size < 2 or setup.referee or not _wants_one_value(game, inputs):
            return bool(right)
    outcome.fault = (
        f"{setup.protocol.answerer.capitalize()} answered with an array of {answer.size:,} "
        f"entries, but the answer in {game.name} is a single value"
        + f". {COMPARE}"
        * (answer.dtype == bool)
    )
    return False


def is_solved_by_a_number(game: Game, inputs: Sequence[Any]) -> bool:
    return _solved_by(game, inputs, _NUMBERS)


def _wants_one_value(game: Game, inputs: Sequence[Any]) -> bool:
    """A user's `judge` may take arrays too, and a user's `solve` may give one on other inputs."""
    kinds = _NUMBERS if is_ours(game.solve.__module__) else _TRUTHS
    return is_ours(game.judge.__module__) and _solved_by(game, inputs, kinds)


def _solved_by(game: Game, inputs: Sequence[Any], kinds: tuple[type, ...]) -> bool:
    return game._overrides("solve") and isinstance(ask_game(game.name, game.solve, *inputs), kinds)

"""The floors of a game that lists its inputs, on the uniform distribution."""

import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from commgames.core.bounds import ComputedFloor, Floor
from commgames.core.listing import MOST_SOLVED, inputs_of
from commgames.core.tabulating import answering, lacks_answers, tabulate
from commgames.matrices.discrepancy import ROUNDING
from commgames.matrices.matrix import ALICE, BOB, Matrix
from commgames.matrices.rate_distortion import RateDistortion
from commgames.matrices.rectangle_floors import MeanRun

if TYPE_CHECKING:
    from commgames.core.game import Game

MOST_PAIRS = 2**18  # every `run` waits for these floors
_ROOM = 2**20
_SOURCE = "computed from the matrix"


def why_no_floors(game: "Game") -> str:
    """A sentence, or nothing if it has them."""
    sizes = [len(inputs_of(game, party)) for party in (ALICE, BOB)]
    if max(sizes) > MOST_SOLVED or math.prod(sizes) > MOST_PAIRS:
        return (
            f"Floors are computed for up to {MOST_PAIRS:,} pairs and {MOST_SOLVED:,} inputs of one "
            f"party, but it has {sizes[0]:,} × {sizes[1]:,}."
        )
    if lacks_answers(game):
        return "For computed floors, a game with a `judge` must list its `possible_answers`."
    return ""


def computed_floors(game: "Game") -> list[Floor]:
    if "_computed_floors" not in vars(game):
        vars(game)["_computed_floors"] = [] if why_no_floors(game) else _floors(game)
    return list(vars(game)["_computed_floors"])


def _floors(game: "Game") -> list[Floor]:
    matrix = tabulate(game).merged.matrix
    asked = [matrix.facing(1 - party) for party in answering(game)]
    one_way = _Remembered(functools.partial(_one_way, matrix))
    any_rounds = _Remembered(functools.partial(_any_rounds, asked))
    return [
        ComputedFloor("one-way", one_way, "rate–distortion", _SOURCE, longest=not matrix.is_total),
        ComputedFloor("any-rounds", any_rounds, "rectangles, or the answer's entropy", _SOURCE),
    ]


class _Remembered:
    """A floor that is set up when it is first needed, and worked out once for each error."""

    def __init__(self, prepare: Callable[[], Callable[[float], float]]) -> None:
        self._prepare, self._known = prepare, {1.0: 0.0}

    @functools.cached_property
    def _bits(self) -> Callable[[float], float]:
        return self._prepare()

    def __call__(self, error: float) -> float:
        if error not in self._known:
            self._known[error] = self._bits(error)
        return self._known[error]


def _one_way(matrix: Matrix) -> Callable[[float], float]:
    information = RateDistortion(matrix, matrix.uniform, _ROOM)
    if matrix.is_total and matrix.is_function:  # with no error, the message tells Bob the row
        shares = matrix.counts[ALICE] / matrix.counts[ALICE].sum()
        entropy = -float(shares @ np.log2(shares)) - ROUNDING
        return lambda error: information(error) if error else entropy
    if matrix.is_total:
        return information
    # With a promise, Bob may know where a message ends. There are 2^(L+1) − 1 of at most L bits.
    return lambda error: math.log2(2 ** information(error) + 1) - 1


def _any_rounds(asked: list[Matrix]) -> Callable[[float], float]:
    """In each of these the answerer has the columns. A protocol may pick the easiest."""
    floors: list[list[Callable[[float], float]]] = []
    for matrix in asked:
        floors.append([RateDistortion(matrix, matrix.uniform, _ROOM, widest=1)])
        if matrix.is_total:
            floors[-1].append(MeanRun(matrix))
    return lambda error: min(max(floor(error) for floor in each) for each in floors)

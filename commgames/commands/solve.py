"""The command `solve` as a function. docs/solve.md describes it."""

from collections.abc import Iterable, Mapping
from typing import Any

from commgames.catalogue.registry import find
from commgames.core.errors import InputError, Overtime, as_bad_input, unknown
from commgames.core.game import Game
from commgames.core.loading import is_matrix_file
from commgames.core.parameters import Parameter
from commgames.core.tabulating import Table, answering, tabulate
from commgames.core.textfiles import files_in
from commgames.games.optimal import SECONDS, analysis_of
from commgames.games.tables.game import game_of_array, game_of_function
from commgames.matrices.deadline import Deadline
from commgames.matrices.randomised import floors_at
from commgames.measure.planning import check_names
from commgames.measure.solution_rows import Solved
from commgames.processes.time_limit import TimeLimit
from commgames.report.output_file import Output
from commgames.report.plots.matrix_picture import check_drawable
from commgames.report.plots.style import PLOT_FORMATS
from commgames.report.progress import time_bar
from commgames.report.text.solution import DRAWINGS, Solution
from commgames.sweeps.results.result_file import File

_GRACE_SECONDS = 3  # past the timeout, after which a call of the game's is taken to hang


def solve(
    game: Any,
    xs: Iterable[Any] | None = None,
    ys: Iterable[Any] | None = None,
    *,
    answers: Iterable[Any] | None = None,
    params: Mapping[str, Any] | None = None,
    error: float | None = None,
    timeout: float = SECONDS,
    picture: File | None = None,
    draw: str = "deterministic",
    encoding: str | None = None,
    progress: bool = True,
) -> Solution:
    """The exact complexity of a small game, the textbook's bounds, and an optimal protocol.

    `game` is a name, a class, a CSV file, an array, or a function of an x in `xs` and a y in `ys`.
    With `answers`, the function is a test `f(x, y, answer)`.
    """
    error = Parameter("error", float, None, low=0, high=1).convert(error)
    deadline = Deadline(timeout := Parameter("timeout", float, low=0.001).convert(timeout))
    if draw not in DRAWINGS:
        raise unknown("picture", draw, DRAWINGS)
    target = None if picture is None else Output(picture, PLOT_FORMATS)
    with files_in(encoding), time_bar(f"solving, for at most {timeout:g} s", timeout, progress):
        built, table = _read(game, xs, ys, answers, params or {}, deadline)
        if target:
            check_drawable(built.name, table)
        solution = _solve(Solved(built, table, analysis_of(built, table)), error, deadline)
    if target:
        solution.picture(draw).write(target)
    return solution


@as_bad_input("the game")
def _read(
    given: Any, xs: Any, ys: Any, answers: Any, params: Mapping[str, Any], deadline: Deadline
) -> tuple[Game, Table]:
    if isinstance(given, Game):
        given, params = type(given), {**given.params, **params}
    if isinstance(given, str | type) or is_matrix_file(given):
        if not (xs is None and ys is None and answers is None):
            raise InputError("lists of inputs and answers go with a function, not with a game")
        cls = find("game", given, Game)
    elif callable(given):
        cls = game_of_function(given, xs, ys, answers)
    elif answers is None:
        cls = game_of_array(given, xs, ys)
    else:
        raise InputError("`answers` goes with a function. In an array, write a set in each cell")
    check_names(params, cls.parameters)
    game = cls.build(params)
    try:
        with TimeLimit(deadline.left + _GRACE_SECONDS) as limit:
            limit.start()
            return game, tabulate(game, deadline)
    except Overtime as overtime:
        raise InputError(f"the game {game.name} {overtime}") from None


def _solve(solved: Solved, error: float | None, deadline: Deadline) -> Solution:
    analysis, game = solved.analysis, solved.game
    if not solved.table.is_whole:
        analysis.find_quick_bounds(Deadline(0.2))
        return Solution(solved, solved.rows_of_part(), {"the other measures": "the time ran out"})
    analysis.find_quick_bounds(deadline)
    floors = None
    if error is not None:
        floors = floors_at(analysis.matrix, answering(game), error, Deadline(deadline.left * 0.7))
    analysis.find_all(deadline)
    rows = [
        *solved.rows(),
        *(solved.rows_at(error, *floors) if floors and error is not None else ()),
    ]
    return Solution(solved, rows, solved.left_out())

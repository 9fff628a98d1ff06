"""The game that a table of answers stands for."""

import functools
import hashlib
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from commgames.core.errors import InputError
from commgames.core.game import Game
from commgames.core.listing import MOST_SOLVED, Listed, TooMany, frozen, take
from commgames.core.mistakes import shown
from commgames.core.tabulating import Table, check_answers, check_size


class TableGame(Game):
    """A subclass supplies the table. Its inputs are the labels of the rows and of the columns."""

    @functools.cached_property
    def _known_table(self) -> Table:
        return self._make_table()

    def _make_table(self) -> Table:
        raise NotImplementedError

    def alice_inputs(self) -> Sequence[Any]:
        return self._known_table.xs.values

    def bob_inputs(self) -> Sequence[Any]:
        return self._known_table.ys.values

    def possible_answers(self) -> Sequence[Any]:
        return self._known_table.answers

    def check(self, x: Any, y: Any) -> None:
        if not self._known_table.right_answers(x, y):
            raise InputError(f"x = {shown(x)} and y = {shown(y)} are outside the promise")

    def solve(self, x: Any, y: Any) -> Any:
        return self._known_table.right_answers(x, y)[0]

    def judge(self, x: Any, y: Any, answer: Any) -> bool:
        return frozen(answer) in map(frozen, self._known_table.right_answers(x, y))


def digest(content: Sequence[Any]) -> str:
    """A sweep knows a class by its members, so this one tells it when the table has changed."""
    return hashlib.sha256(repr(content).encode()).hexdigest()


def right_answers_in(cell: Any) -> Sequence[Any]:
    if isinstance(cell, set | frozenset):
        return sorted(cell, key=str)
    blank = isinstance(cell, str) and cell.strip() in ("", "*")
    missing = isinstance(cell, float | np.floating) and math.isnan(cell)
    return () if cell is None or blank or missing else (cell,)


def game_of_array(array: Any, xs: Iterable[Any] | None, ys: Iterable[Any] | None) -> type[Game]:
    """None, NaN, "*" and masked cells are outside the promise. A set is a choice of answers."""
    if xs is None and ys is None and hasattr(array, "columns") and hasattr(array, "index"):
        xs, ys = array.index, array.columns
    if len(shape := getattr(array, "shape", ())) == 2:
        check_size("the matrix", *shape)
    cells = _as_cells(array.toarray() if hasattr(array, "toarray") else array)
    check_size("the matrix", *cells.shape)
    if cells.dtype == object:
        numbers: dict[Any, int] = {}
        codes = np.array([numbers.setdefault(_key(cell), len(numbers)) for cell in cells.flat])
        values = cells.ravel()[np.unique(codes, return_index=True)[1]]
    else:
        values, codes = np.unique(cells, return_inverse=True)
    check_answers("the matrix", len(values))
    codes = np.where(np.ma.getmask(array), len(values), codes.reshape(cells.shape))
    used = np.bincount(codes.ravel(), minlength=len(values))
    right = [right_answers_in(cell) if used[i] else () for i, cell in enumerate(values.tolist())]
    lists = []
    for name, given, size in zip(("xs", "ys"), (xs, ys), cells.shape, strict=True):
        lists.append(_list(name, range(size) if given is None else given))
        if len(lists[-1]) != size:
            raise InputError(f"{name} has {len(lists[-1])} inputs, but the matrix has {size}")
    table = Table.of(lists[0], lists[1], codes, [*right, ()])

    class FromArray(TableGame):
        """A game that is given by its matrix."""

        name = "matrix"
        _content = digest(
            [
                hashlib.sha256(table.matrix.kinds.tobytes()).hexdigest(),
                table.matrix.choices,
                table.answers,
                table.xs.values,
                table.ys.values,
            ]
        )

        def _make_table(self) -> Table:
            return table

    return FromArray


def _key(cell: Any) -> Any:
    return cell if type(cell) is int else frozen(cell) if right_answers_in(cell) else None


def _as_cells(array: Any) -> Any:
    if isinstance(array, list | tuple) and all(isinstance(row, list | tuple) for row in array):
        if len(lengths := {len(row) for row in array}) > 1:
            raise InputError(f"the rows differ in length, from {min(lengths)} to {max(lengths)}")
        flat = np.fromiter((cell for row in array for cell in row), object)
        cells = flat.reshape(len(array), max(lengths, default=0))
    else:
        cells = np.asarray(array)
    if cells.ndim != 2 or not cells.size:
        raise InputError(
            "give a game's name or class, a CSV file, a function with two lists of inputs, or a "
            f"matrix with rows and columns, not {shown(array)}"
        )
    return cells


def _list(name: str, values: Iterable[Any]) -> Listed:
    if not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of inputs, not {shown(values)}")
    try:
        return Listed(name, take(values, MOST_SOLVED))
    except TooMany:
        raise InputError(f"{name} is too long: the limit is {MOST_SOLVED:,}") from None


def game_of_function(
    function: Callable[..., Any],
    xs: Iterable[Any] | None,
    ys: Iterable[Any] | None,
    answers: Iterable[Any] | None,
) -> type[Game]:
    """It is `function(x, y)`, the answer; or with `answers`, `function(x, y, answer)`, a test."""
    if xs is None or ys is None:
        raise InputError(
            "a function needs both lists of inputs, as in solve(f, range(8), range(8))"
        )
    hers, his = _list("xs", xs).values, _list("ys", ys).values
    title = getattr(function, "__name__", "").strip("<>") or "function"

    class Lists(Game):
        def alice_inputs(self) -> Sequence[Any]:
            return hers

        def bob_inputs(self) -> Sequence[Any]:
            return his

    class FromFunction(Lists):
        """A game that is given by a function."""

        name = title

        def solve(self, x: Any, y: Any) -> Any:
            if isinstance(answer := function(x, y), set | frozenset):
                raise InputError(
                    f"{title} returns a set. If that is the answer, return a sorted tuple. If any "
                    "member is right, give a test `f(x, y, answer)` and the list `answers=`"
                )
            return answer if type(answer) in (bool, int) or right_answers_in(answer) else None

    if answers is None:
        return FromFunction
    possible = _list("answers", answers).values

    class FromTest(Lists):
        """A relation that is given by a test."""

        name = title

        def possible_answers(self) -> Sequence[Any]:
            return possible

        def judge(self, x: Any, y: Any, answer: Any) -> bool:
            return frozen(answer) in map(frozen, possible) and bool(function(x, y, answer))

    return FromTest

"""From a game that lists its inputs to its matrix."""

import functools
import itertools
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.errors import InputError, explain
from commgames.core.listing import MOST_SOLVED, Listed, TooMany, frozen, inputs_of, is_list, listed
from commgames.core.mistakes import Mistake, shown
from commgames.matrices.deadline import Deadline
from commgames.matrices.matrix import ALICE, BOB, OUTSIDE, Matrix, Merged

if TYPE_CHECKING:
    from commgames.core.game import Game

MOST_PAIRS = 2**22
MOST_ANSWERS = 2**16
_TRIES = 64
_GLANCE = 0.005  # seconds between two looks at the deadline, about


@dataclass(frozen=True, eq=False)
class Table:
    """Row i of `matrix` is for `xs[i]`, column j for `ys[j]`, and its answer k is `answers[k]`.

    If the time ran out it is not whole, and the pairs that are missing are outside the promise.
    """

    xs: Listed
    ys: Listed
    answers: Sequence[Any]
    matrix: Matrix
    is_whole: bool

    @classmethod
    def of(
        cls,
        xs: Listed,
        ys: Listed,
        codes: Array,
        right: Sequence[Sequence[Any]],
        is_whole: bool = True,
    ) -> "Table":
        """A cell with the code c has the right answers `right[c]`: none, outside the promise."""
        values = {frozen(answer): answer for each in reversed(right) for answer in each}
        if not values and is_whole:
            raise InputError("no pair of inputs has a right answer")
        if values.keys() <= {0, 1}:  # a constant is a Boolean function too
            kind = type(next(iter(values.values()), 0))
            values = {0: kind(0), 1: kind(1), **values}
        keys = _in_order(list(values))
        number = {key: i for i, key in enumerate(keys)}
        choices = [tuple(sorted({number[frozen(answer)] for answer in each})) for each in right]
        kinds = [(i,) for i in range(len(keys))] if max(map(len, choices)) <= 1 else choices
        kind_of = {choice: i for i, choice in enumerate(sorted(set(kinds) - {()}))}
        cells = np.array([kind_of.get(choice, OUTSIDE) for choice in choices], np.int32)[codes]
        return cls(xs, ys, [values[key] for key in keys], Matrix.of(cells, list(kind_of)), is_whole)

    def right_answers(self, x: Any, y: Any) -> list[Any]:
        kind = self.matrix.kinds[self.xs.place(x), self.ys.place(y)]
        return [self.answers[each] for each in self.matrix.choices[kind]] if kind >= 0 else []

    @functools.cached_property
    def merged(self) -> Merged:
        return Merged.of(self.matrix)


def _in_order(keys: list[Any]) -> list[Hashable]:
    try:
        return sorted(keys)
    except TypeError:
        return keys


def check_size(name: str, rows: int, columns: int) -> None:
    if max(rows, columns) > MOST_SOLVED or rows * columns > MOST_PAIRS:
        raise InputError(
            f"{name} is too large: it has {rows:,} × {columns:,} pairs of inputs. The limit is "
            f"{MOST_PAIRS:,} pairs, as in 2,048 × 2,048, and {MOST_SOLVED:,} inputs for one party."
        )


def check_answers(name: str, count: int) -> None:
    if count > MOST_ANSWERS:
        raise InputError(f"{name} has too many different answers: the limit is {MOST_ANSWERS:,}")


def tabulate(game: "Game", deadline: Deadline | None = None) -> Table:
    """The game keeps its table. One that is made from a matrix has it from the start."""
    if (known := getattr(game, "_known_table", None)) is not None:
        return known  # type: ignore[no-any-return]
    xs, ys = inputs_of(game, ALICE, MOST_SOLVED), inputs_of(game, BOB, MOST_SOLVED)
    check_size(game.name, len(xs), len(ys))
    if lacks_answers(game):
        raise _no_answers(game)
    ask, deadline = _asker(game), deadline or Deadline()
    right: list[Sequence[Any]] = [()]
    codes: dict[Hashable, int] = {(): 0}

    def code_of(answers: Sequence[Any]) -> int:
        try:
            return codes[answers]
        except (KeyError, TypeError):
            if (code := codes.setdefault(frozen(answers), len(codes))) == len(right):
                check_answers(game.name, code)
                right.append(answers)
            return code

    cells, done = np.zeros(len(xs) * len(ys), np.int32), 0
    pairs, step = itertools.product(xs.values, ys.values), 1
    while done < len(cells) and not (done and deadline.has_passed):
        began = time.monotonic()
        found = list(map(code_of, itertools.starmap(ask, itertools.islice(pairs, step))))
        cells[done : done + len(found)] = found
        done += len(found)
        step *= 2 if time.monotonic() - began < _GLANCE else 1
    table = Table.of(xs, ys, cells.reshape(len(xs), -1), right, is_whole=done == len(cells))
    if table.is_whole:
        vars(game)["_known_table"] = table
    return table


def answering(game: "Game") -> list[int]:
    """The parties that may answer, as ALICE and BOB."""
    return [game.parties.index(party) for party in game.answerers]


def lacks_answers(game: "Game") -> bool:
    return game._overrides("judge") and not is_list(type(game), "possible_answers")


def _no_answers(game: "Game") -> InputError:
    return InputError(
        f"{game.name} has a `judge`, so several answers may be right. List every answer that can "
        "be, in a method `possible_answers(self)`"
    )


class _Asker:
    """Gives the right answers for a pair of inputs: none, outside the promise."""

    def __init__(self, game: "Game") -> None:
        self._game, self._check, self._solves = game, game._check_listed, game._overrides("solve")
        self._possible = None
        if lacks_answers(game) and not self._solves:
            raise _no_answers(game)
        if game._overrides("judge") and not lacks_answers(game):
            try:
                self._possible = listed(game, "possible_answers", MOST_SOLVED)
            except TooMany:
                raise InputError(f"{game.name} has over {MOST_SOLVED:,} answers") from None

    def answers(self, x: Any, y: Any) -> tuple[Any, ...]:
        game, possible = self._game, self._possible
        try:
            try:
                self._check(x, y)
            except InputError:
                return ()
            if possible is None:
                return () if (answer := game.solve(x, y)) is None else (answer,)
            if self._solves and (answer := game.solve(x, y)) is not None:
                possible.place(answer)  # with an answer missing, every floor could be too high
            return tuple(answer for answer in possible.values if game.judge(x, y, answer))
        except Exception as error:
            problem = f"{game.name} raised {explain(error)}"
            problem = str(error) if isinstance(error, InputError) else problem
            raise Mistake(f"for x = {shown(x)} and y = {shown(y)}, {problem}") from error


def _asker(game: "Game") -> Callable[[Any, Any], Sequence[Any]]:
    if (known := getattr(game, "_known_table", None)) is not None:
        return known.right_answers  # type: ignore[no-any-return]
    asker: _Asker = vars(game).get("_asks") or vars(game).setdefault("_asks", _Asker(game))
    return asker.answers


def right_answer(game: "Game", x: Any, y: Any) -> Any:
    return next(iter(_asker(game)(x, y)), None)


def watchful_judge(game: "Game") -> Callable[..., Any]:
    """`judge`, which also objects to a right answer that the computed floors did not allow for."""
    if not (game._lives_on_lists and game._overrides("judge")) or lacks_answers(game):
        return game.judge

    def judge(x: Any, y: Any, answer: Any) -> Any:
        if right := game.judge(x, y, answer):
            try:
                listed(game, "possible_answers", MOST_ANSWERS).place(answer)
            except InputError as error:
                raise Mistake(f"`judge` takes an answer that is not listed: {error}") from None
        return right

    return judge


def uniform_pair(game: "Game", rng: np.random.Generator) -> tuple[Any, Any]:
    xs, ys = inputs_of(game, ALICE).values, inputs_of(game, BOB).values
    for _ in range(_TRIES):
        i, j = divmod(int(rng.integers(len(xs) * len(ys))), len(ys))
        if _asker(game)(xs[i], ys[j]):
            return xs[i], ys[j]
    i, j = rng.choice(np.argwhere(tabulate(game).matrix.legal))  # the promise is rarely kept
    return xs[i], ys[j]

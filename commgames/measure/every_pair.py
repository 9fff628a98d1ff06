"""All pairs of inputs of a small game, as instances, and their names."""

import contextlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, TypeVar

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.errors import InputError
from commgames.core.game import Game
from commgames.core.listing import MOST_SOLVED, inputs_of
from commgames.core.plain import plain
from commgames.core.tabulating import Table, tabulate
from commgames.matrices.matrix import ALICE, BOB
from commgames.measure.instances import Instances

T = TypeVar("T")
MOST_TRIED = 2**20


@dataclass(frozen=True)
class EveryPair(Instances):
    """Instance k is in the row and the column `cells[k]` of the table."""

    table: Table
    cells: Array
    name: ClassVar[str] = "every-pair"


class _ByCell(Sequence[T]):
    """What `join` makes of a row's and a column's value, for each cell, when it is asked for."""

    def __init__(
        self, cells: Array, sides: Sequence[Sequence[Any]], join: Callable[[Any, Any], T]
    ) -> None:
        self._cells, self._sides, self._join = cells, sides, join

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, index: Any) -> Any:
        row, column = self._cells[index].tolist()
        return self._join(self._sides[ALICE][row], self._sides[BOB][column])


def every_pair(game: Game) -> EveryPair:
    rows, columns = (len(inputs_of(game, party, MOST_SOLVED)) for party in (ALICE, BOB))
    if rows * columns > MOST_TRIED:
        raise InputError(
            f"{game.name} has {rows:,} × {columns:,} pairs of inputs, which are too many to try: "
            f"the limit is {MOST_TRIED:,}"
        )
    table = tabulate(game)
    cells = np.argwhere(table.matrix.legal)
    inputs = _ByCell(cells, (table.xs.values, table.ys.values), lambda x, y: (x, y))
    places = _ByCell(cells, input_names(game, table), "x = {}, y = {}".format)
    return EveryPair(inputs, places, table, cells)


def as_text(value: Any) -> str:
    value = str(value) if isinstance(value, Fraction) else plain(value)
    return (
        json.dumps(value, separators=(",", ":")) if isinstance(value, list | dict) else str(value)
    )


def input_names(game: Game, table: Table) -> tuple[list[str], list[str]]:
    """As an instance file has them, if that tells them apart."""
    xs, ys = table.xs.values, table.ys.values
    with contextlib.suppress(Exception):  # `to_json` may refuse a pair that breaks the promise
        rows = [as_text(game.to_json(x, ys[0])[ALICE]) for x in xs]
        columns = [as_text(game.to_json(xs[0], y)[BOB]) for y in ys]
        if len(set(rows)) + len(set(columns)) == len(xs) + len(ys):
            return rows, columns
    return list(map(as_text, xs)), list(map(as_text, ys))

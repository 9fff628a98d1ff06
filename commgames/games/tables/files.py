"""The game in a CSV file: a row for each input of Alice's, and a column for each of Bob's."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.errors import InputError, shorten
from commgames.core.game import Game
from commgames.core.listing import Listed
from commgames.core.loading import WORKBOOKS
from commgames.core.parameters import parameter
from commgames.core.tabulating import Table, check_answers, check_size
from commgames.games.tables.cells import Grid, choices_in, is_word, read_grid, value_of
from commgames.games.tables.game import TableGame, digest
from commgames.games.tables.labels import find_labels

_MISSING = re.compile(r"#.*|n/?a|nan|null|none|nil|[-–—?.]+", re.IGNORECASE)
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+")
_LONG = re.compile(r"\d{301}")
_JOINED = re.compile(r"[01*]{2,}")
_TOTAL = re.compile(r"(grand |row |column |sub)?(totals?|sums?):?", re.IGNORECASE)


def game_in_file(path: Any) -> type[Game]:
    if str(path).lower().endswith(WORKBOOKS):
        raise InputError(f"{path} is a workbook. Save its sheet as CSV, and give that file.")
    grid = read_grid(path)

    class FromFile(TableGame):
        """A game that is given by its matrix."""

        name = Path(path).name
        _content = digest(grid.cells.tolist())
        labels: str | None = parameter(None, "which have labels: both, rows, columns or none")

        def validate(self) -> None:
            self.alice_inputs()

        def _make_table(self) -> Table:
            return _table(grid, *find_labels(grid, self.labels))

        @property
        def _notes(self) -> list[str]:
            rows, columns = find_labels(grid, self.labels)
            found = " and ".join(["the first column"] * rows + ["the first row"] * columns)
            read = f"Read {found} as labels." if found else "Read every cell as an answer."
            return [*grid.notes, read]

    return FromFile


def _table(grid: Grid, rows_named: bool, columns_named: bool) -> Table:
    top, left = int(columns_named), int(rows_named)
    body = grid.cells[top:, left:]
    if not body.size:
        raise InputError(f"{grid.path} has labels, but no answers")
    check_size(grid.path, *body.shape)
    if grid.cells.shape[1] == 1 and all(map(_JOINED.fullmatch, body.flat)):
        raise grid.refusal(
            top, f"{shorten(body[0, 0])!r} looks like a whole row. Put commas between the cells"
        )
    numbers: dict[str, int] = {}
    codes = np.array([numbers.setdefault(text, len(numbers)) for text in body.flat], np.int32)
    check_answers(grid.path, len(numbers))
    codes = codes.reshape(body.shape)
    if problem := _doubt(list(numbers), np.bincount(codes.ravel())):
        row, column = np.argwhere(codes == numbers[problem[0]])[0]
        raise grid.refusal(
            row + top, f"{shorten(problem[0])!r} in cell {column + left + 1} {problem[1]}"
        )
    xs = _labels(grid, "first column", grid.cells[top:, 0]) if rows_named else None
    ys = _labels(grid, "first row", grid.cells[0, left:]) if columns_named else None
    return Table.of(
        xs or Listed(f"the rows of {grid.path}", range(body.shape[0])),
        ys or Listed(f"the columns of {grid.path}", range(body.shape[1])),
        codes,
        [choices_in(text) for text in numbers],
    )


def _labels(grid: Grid, where: str, texts: Array) -> Listed:
    if _TOTAL.fullmatch(texts[-1]):
        raise InputError(f"{grid.path}: {texts[-1]!r} looks like a line of totals. Delete it.")
    if "" in texts:
        raise InputError(f"{grid.path}: a label in the {where} is empty")
    return Listed(f"the {where} of {grid.path}", texts.tolist())


def _doubt(texts: Sequence[str], counts: Array) -> tuple[str, str] | None:
    """A text that probably does not mean what it says, and why."""
    words = [text for text in texts if is_word(text)]
    for text in words:
        if _MISSING.fullmatch(text) or "" in choices_in(text):
            return text, "is no answer. Write * for a pair outside the promise"
    numbers = [text for text in texts if choices_in(text) and not is_word(text)]
    for text in filter(_LONG.search, words if numbers else ()):
        return text, "is too long a number: the limit is 300 digits"
    for text in filter(_GROUPED.fullmatch, texts):
        return text, "has a comma that may mark thousands or decimals. Write it without"
    if words and numbers:
        times = dict(zip(texts, counts.tolist(), strict=True))
        odd = min(words, numbers, key=lambda group: sum(map(times.__getitem__, group)))
        return odd[0], (
            "is unlike the other cells: the answers must be all numbers or all words. If it is a "
            "label, say so with -p labels=both, rows or columns"
        )
    spellings: dict[Any, str] = {}
    for text in texts:
        if text.isdigit() or is_word(text):
            same = spellings.setdefault(value_of(text.casefold()), text)
            if same != text:
                return text, f"may or may not be the answer {shorten(same)!r}. Spell them alike"
    return None

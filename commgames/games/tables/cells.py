"""The cells of a CSV file, as a grid of text, and what such text means."""

import csv
import functools
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.errors import InputError, shorten
from commgames.core.listing import MOST_SOLVED
from commgames.core.tabulating import MOST_PAIRS
from commgames.core.textfiles import read_lines

BLANK = ("", "*")
_LONGEST_LINE = 2**20
_SPARE = 64  # rows and columns, for labels, titles and margins
_NUMBER = re.compile(r"[+-]?(\d{1,300}(\.\d{0,300})?|\.\d{1,300})([eE][+-]?\d{1,2})?", re.ASCII)
_TRUTH = {"true": True, "false": False}


@dataclass
class Grid:
    """`cells` has no empty row or column. Its row i is in line `lines[i]` of the file."""

    path: str
    cells: Array
    lines: list[int]
    notes: list[str] = field(default_factory=list)

    def refusal(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {problem}")


@functools.lru_cache(maxsize=2**12)
def value_of(text: str) -> Any:
    """A number or a truth value, or else the text."""
    if text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    if not _NUMBER.fullmatch(plain := text.replace("−", "-").replace(",", ".")):
        return text
    number = Decimal(plain)
    return int(number) if number == int(number) else float(number)


def choices_in(text: str) -> list[Any]:
    """`0|2` allows both answers."""
    return [] if text in BLANK else [value_of(part.strip()) for part in text.split("|")]


def is_word(text: str) -> bool:
    return any(isinstance(choice, str) for choice in choices_in(text))


def read_grid(path: str | os.PathLike[str]) -> Grid:
    numbered = _lines(path)
    if not numbered:
        raise InputError(f"{path} is empty")
    if stated := re.fullmatch(r'"?sep=(.)"?', numbered[0][1]):
        del numbered[0]
    separator = stated[1] if stated else _separator([line for _, line in numbered[:50]])
    rows, lines, cells = list[list[str]](), list[int](), 0
    reader = _split((line for _, line in numbered), separator)
    try:
        for row in reader:
            if any(row := [cell.strip() for cell in row]):
                rows.append(row)
                lines.append(numbered[reader.line_num - 1][0])
            if (cells := cells + len(row)) > MOST_PAIRS + 2 * _SPARE * MOST_SOLVED:
                raise _too_large(path)
    except csv.Error as error:
        where = numbered[reader.line_num - 1][0]
        raise InputError(f"{path}, line {where}: check its quotes ({error})") from None
    if not rows:
        raise InputError(f"{path} has only empty cells")
    grid = Grid(str(path), np.zeros((0, 0)), lines)
    _drop_titles(grid, rows)
    grid.cells = _squared(grid, rows)
    return grid


def _lines(path: str | os.PathLike[str]) -> list[tuple[int, str]]:
    lines, size = [], 0
    for number, line in read_lines(path, longest=_LONGEST_LINE, tabs=True):
        if not line.startswith(("# ", "// ", "```")):
            lines.append((number, line))
        if len(lines) > MOST_SOLVED + _SPARE or (size := size + len(line)) > 32 * MOST_PAIRS:
            raise _too_large(path)
    return lines


def _too_large(path: str | os.PathLike[str]) -> InputError:
    return InputError(
        f"{path} is too large. The limit is {MOST_PAIRS:,} cells, as in 2,048 × 2,048, and "
        f"{MOST_SOLVED:,} rows or columns."
    )


def _split(lines: Iterable[str], separator: str) -> Any:
    if separator == " ":
        lines = (" ".join(line.split()) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")


def _separator(lines: list[str]) -> str:
    """The first that splits most lines. A comma comes late, as it may be a decimal point."""
    for separator in "\t;, ":
        try:
            widths = [len(row) for row in _split(lines, separator)]
        except csv.Error:
            continue
        if 2 * sum(width > 1 for width in widths) > len(widths):
            return separator
    return ","


def _drop_titles(grid: Grid, rows: list[list[str]]) -> None:
    """Lines above or below the table that have a single piece of text."""

    def words(rows: Iterable[list[str]]) -> Iterator[str]:
        return (cell for row in rows for cell in row if cell)

    widest = max(map(len, rows))
    for end in (0, -1):
        while len(rows) > 1 and len(alone := list(words([rows[end]]))) == 1 and is_word(alone[0]):
            others = Counter(words(row[1:] for row in (rows[1:] if end == 0 else rows[:-1])))
            if widest < 2 or (widest == 2 and not rows[end][0]) or alone[0] in others:
                break
            wordy = sum(count for text, count in others.items() if is_word(text))
            if len(rows[end]) == widest and wordy == others.total():
                raise grid.refusal(
                    end,
                    f"{shorten(alone[0])!r} may be a title or an answer. Delete the line, or write "
                    "* in its empty cells",
                )
            grid.notes.append(f"Line {grid.lines[end]} has only {shorten(alone[0])!r}: skipped.")
            del rows[end], grid.lines[end]


def _squared(grid: Grid, rows: list[list[str]]) -> Array:
    width = max(max(i for i, cell in enumerate(row) if cell) for row in rows) + 1
    if len(rows) > 1 and len(rows[0]) == width - 1 and all(map(is_word, rows[0])):
        rows[0].insert(0, "")  # labels with no cell for the corner, as R writes them
    if short := [i for i, row in enumerate(rows) if len(row) < width]:
        full = next(i for i, row in enumerate(rows) if any(row[width - 1 :]))
        raise grid.refusal(
            short[0],
            f"it has {len(rows[short[0]])} cells, but line {grid.lines[full]} has {width}. Write * "
            "for a pair outside the promise",
        )
    cells = np.array([row[:width] for row in rows], object)
    return np.asarray(cells[:, (cells != "").any(axis=0)])

"""Working out from its first lines how a file of updates is laid out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from commgames.core.errors import unknown
from reductions.stream_files.fields import cells, is_filler, is_number, is_value, split
from reductions.stream_files.headings import (
    MOST_HEADINGS,
    Columns,
    Head,
    chosen_columns,
    guessed_columns,
    last_heading,
    measured_columns,
)

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " ", "none": ""}


@dataclass(frozen=True)
class Hints:
    """What the user and the task say about the file. None leaves a thing to be detected."""

    separator: str | None = None
    columns: str | None = None
    skip: int | None = None
    text: bool | None = None
    numeric: bool = False  # an item's value matters, so no text can be one
    measured: bool = False  # items are measurements, which any column of a table may hold

    @property
    def verbatim(self) -> bool:
        """Whether every line is an item, whatever it looks like."""
        return self.separator == "none" and self.text is True


@dataclass(frozen=True)
class Layout:
    separator: str
    width: int | None  # the most columns of a line; None for a log, whose lines have any number
    item: int
    weight: int | None
    text: bool
    skip: int  # lines up to this number are headings


def detect(sample: Sequence[tuple[int, str]], hints: Hints) -> Layout:
    """The layout that most of these lines have. A line that differs from it is a bad line."""
    skip = hints.skip or 0
    kept = [(n, line) for n, line in sample if hints.verbatim or not is_filler(line)]
    lines = [(n, line) for n, line in kept if n > skip]
    first = min(MOST_HEADINGS, len(lines) // 2)
    body = [line for _, line in lines[first:]]
    separator = _separator(body, hints)
    rows = [split(line, separator) for line in body]
    width: int | None = _commonest(map(len, rows))
    if separator == " " and hints.columns is not None:
        width = None
    elif separator == " " and not _mostly([all(map(is_number, row)) for row in rows]):
        width = min(width or 1, 2)
    rows = [split(line, separator, width) for line in body]
    head = [(n, split(line, separator, width)) for n, line in lines[:MOST_HEADINGS]]
    if hints.columns is None or not kept:
        columns = _guessed(head, rows, width or 1, lines[first] if lines else (0, ""), hints)
    else:
        skipped = [(n, split(line, separator)) for n, line in kept if n <= skip]
        # Cells that are empty at the end of most lines are columns too.
        padded = _commonest(cells(line, separator) for line in body)
        named = len(head[0][1]) if head else 0
        widest = max(map(len, rows), default=1) if width is None else max(width, padded, named)
        columns = chosen_columns(hints.columns, [*reversed(skipped), *head], widest)
        width = width and widest
    if width and separator not in ("", " ") and columns.header:
        width = max(width, *(len(fields) for n, fields in head if n <= columns.header), 0)
    item = columns.item
    numeric = _mostly([len(row) > item and is_number(row[item]) for row in rows]) or not rows
    text = not (numeric or hints.numeric) if hints.text is None else hints.text
    if hints.skip is None and not hints.verbatim:
        numbered = (row for row in rows if len(row) > item and any(map(is_number, row)))
        skip = last_heading(head, columns, text, width or 1, {row[item] for row in numbered})
        if hints.numeric and not (numeric or columns.header):  # or text would all be headings
            skip = min(skip, head[0][0])
    elif hints.columns is not None:
        skip = max(skip, columns.header)
    return Layout(separator, width, item, columns.weight, text, skip)


def _guessed(
    head: Head, rows: Sequence[list[str]], width: int, example: tuple[int, str], hints: Hints
) -> Columns:
    columns = [[row[i] for row in rows if i < len(row)] for i in range(width)]
    used = [i for i, column in enumerate(columns) if any(column)]
    if hints.measured and len(used) > 1:
        numeric = [i for i in used if any(map(is_value, columns[i]))]
        if len(numeric) > 1:
            return measured_columns(head, numeric, example)
        if numeric:
            return Columns(numeric[0], None)
    return guessed_columns(head, used, example[1])


def _commonest(counts: Iterable[int]) -> int:
    return next((count for count, _ in Counter(counts).most_common(1)), 1)


def _mostly(facts: Sequence[bool]) -> bool:
    return 2 * sum(facts) >= len(facts) > 0


def _separator(body: Sequence[str], hints: Hints) -> str:
    if hints.separator is not None:
        if hints.separator not in SEPARATORS and len(hints.separator) != 1:
            raise unknown("separator", hints.separator, SEPARATORS)
        return SEPARATORS.get(hints.separator, hints.separator)
    for mark in filter(None, SEPARATORS.values()):
        rows = [list(filter(None, split(line, mark))) for line in body]
        numbers = (row[-1:] if mark == " " else row for row in rows)
        columns = [
            len(row) > 1 and any(map(is_number, some))
            for row, some in zip(rows, numbers, strict=True)
        ]
        if _mostly(columns) or (hints.columns and _mostly([len(row) > 1 for row in rows])):
            return mark
    # A spreadsheet may save empty columns on either side of its one column.
    return next((mark for mark in ";," if _mostly([mark in (s[0], s[-1]) for s in body])), "")

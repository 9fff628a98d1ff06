"""Working out from its first lines how a file of updates is laid out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from commgames.core.errors import InputError
from commgames.core.textfiles import Line, stripped
from reductions.stream_files.fields import (
    UNIQ,
    cells,
    is_comment,
    is_filler,
    is_number,
    is_value,
    split,
)
from reductions.stream_files.headings import (
    MOST_HEADINGS,
    Columns,
    Head,
    chosen_columns,
    guessed_columns,
    heads_numbers,
    last_heading,
    measured_columns,
)
from reductions.stream_files.hints import Hints
from reductions.stream_files.separators import commonest, find_separator, mostly
from reductions.stream_files.uniq import is_uniq

_ENDS_IN_WEIGHT = re.compile(r"[,;\t|]-?\d+$")


@dataclass(frozen=True)
class Layout:
    separator: str
    width: int | None  # the most columns of a line; None for a log, whose lines have any number
    item: int
    weight: int | None
    text: bool
    skip: int  # lines up to this number are headings
    named: bool = False  # a header names the columns that are read
    breaks_within: bool = False  # a quoted cell may hold a line break
    codes: bool = False  # the items look like numbers, but how they are written matters

    @property
    def hashed(self) -> bool:
        return self.text or self.codes


def detect(sample: Sequence[Line], hints: Hints, csv: bool) -> Layout:
    """The layout that most of these lines have. A line that differs from it is a bad line.

    `csv` says that the file's name calls it so.
    """
    skip = hints.skip or 0
    kept = _kept([(n, stripped(line, tabs=True)) for n, line in sample], hints)
    lines = [(n, line) for n, line in kept if n > skip]
    first = min(MOST_HEADINGS, len(lines) // 2)
    body = [line for _, line in lines[first:]]
    separator = find_separator([line for _, line in lines], body, hints)
    indented = dict(sample)
    may_count = hints.separator is None and hints.columns in (None, "2,1")
    if separator == UNIQ or (may_count and is_uniq([indented[n] for n, _ in lines])):
        return _counts_first([split(line, UNIQ) for _, line in lines], hints)
    rows = [split(line, separator) for line in body]
    width: int | None = commonest(map(len, rows))
    if separator == " " and hints.columns is not None:
        width = None
    elif separator == " " and not mostly([all(map(is_number, row)) for row in rows]):
        width = min(width or 1, 2)
    rows = [split(line, separator, width) for line in body]
    head = [(n, split(line, separator, width)) for n, line in lines[:MOST_HEADINGS]]
    if hints.columns is None or not kept:
        columns = _guessed(head, rows, width or 1, lines[first] if lines else (0, ""), hints)
    else:
        skipped = [(n, split(line, separator)) for n, line in kept if n <= skip]
        # Cells that are empty at the end of most lines are columns too.
        padded = commonest(cells(line, separator) for line in body)
        named = len(head[0][1]) if head else 0
        widest = max(map(len, rows), default=1) if width is None else max(width, padded, named)
        columns = chosen_columns(hints.columns, [*reversed(skipped), *head], widest)
        width = width and widest
    if width and separator not in ("", " ") and columns.header:
        width = max(width, *(len(fields) for n, fields in head if n <= columns.header), 0)
    item = columns.item
    numeric = mostly([len(row) > item and is_number(row[item]) for row in rows]) or not rows
    text = not (numeric or hints.numeric) if hints.text is None else hints.text
    if hints.skip is None and not hints.verbatim:
        numbered = (row for row in rows if len(row) > item and any(map(is_number, row)))
        skip = last_heading(head, columns, text, width or 1, {row[item] for row in numbered})
        if hints.numeric and not (numeric or columns.header):  # or text would all be headings
            skip = min(skip, head[0][0])
        if not columns.header and len(lines) > 1 and _lacks_weights(rows, columns.weight):
            skip = 0  # or every line would look like a heading, as in the output of `du -h`
        if (
            not skip
            and width
            and separator
            and heads_numbers([split(s, separator) for _, s in lines])
        ):
            skip = lines[0][0]
    elif hints.columns is not None:
        skip = max(skip, columns.header)
    # In a list of words or a log, quotes are just text, and may well be unbalanced.
    table = separator != " " if separator else hints.separator is None and (csv or skip > 0)
    return Layout(separator, width, item, columns.weight, text, skip, bool(columns.header), table)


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


def _lacks_weights(rows: Sequence[list[str]], weight: int | None) -> bool:
    return weight is not None and not any(is_value(row[weight]) for row in rows if row[weight:])


def _kept(sample: Sequence[Line], hints: Hints) -> list[Line]:
    """Without comments and rules. `# of returns,12` stays if there is no other line of data."""
    if hints.verbatim:
        return list(sample)
    kept = {n for n, line in sample if not is_filler(line)}
    if hints.comments is False:
        kept |= {n for n, line in sample if is_comment(line)}
    elif (
        hints.comments is None
        and len(kept) < 2
        and not any(is_number(s[-1]) for n, s in sample if n in kept)
    ):
        kept |= {n for n, line in sample if _ENDS_IN_WEIGHT.search(line)}
    return [(n, line) for n, line in sample if n in kept]


def _counts_first(rows: Sequence[list[str]], hints: Hints) -> Layout:
    """Any line can be counted, so one that is no plain number makes them all text."""
    if hints.columns not in (None, "2,1"):
        raise InputError("with --separator uniq, the columns are the count and then the item")
    numeric = hints.numeric or all(item.isdecimal() for _, item in rows)
    return Layout(UNIQ, 2, 1, 0, not numeric if hints.text is None else hints.text, hints.skip or 0)

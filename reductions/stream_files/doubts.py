"""Notes on a file that could be read in another way. Each names the flag for that way."""

import re
import shlex
from collections.abc import Iterator, Sequence

from commgames.core.errors import shorten
from commgames.core.textfiles import Line
from reductions.stream_files.fields import UNIQ, is_number, split
from reductions.stream_files.headings import is_column_name, names_label
from reductions.stream_files.hints import Hints
from reductions.stream_files.layout import Layout
from reductions.stream_files.separators import MARKS, is_bare, mostly, name_of, splits_evenly

_YEAR = re.compile(r"(19|20)\d\d")
# One thing that looks like an item and a weight: May 3, 2024, or 13:55:36,123, or 555 1234.
_ONE_THING = re.compile(r".*\D(19|20)\d\d|.*\d:\d\d,\d{3}|\+?\d{3,5} \d{4,8}")
_PADDED = re.compile(r"0\d+")  # as in 12,05 or Boston,02134. Counts are not written so
_WHOLE = "If each whole line is an item, say --separator none"


def heading_notes(headings: Sequence[str], layout: Layout, hints: Hints) -> Iterator[str]:
    for line in headings:
        fields = split(line, layout.separator)
        sure = layout.named or any(map(is_column_name, fields))
        flag = "" if sure else ". If it is data, say --skip 0"
        yield f"took {shorten(line.strip())!r} for a heading{flag}"
    if headings and hints.columns is None and layout.weight is not None:
        names = split(headings[-1], layout.separator)[layout.weight :]
        if names and names_label(names[0]):
            yield (
                f"took the column {shorten(names[0])!r} for the weights, which are added up. To "
                f"count each line once, say --columns {layout.item + 1}"
            )


def doubts(data: Sequence[Line], layout: Layout, hints: Hints) -> Iterator[str]:
    """`data` has the first lines that are read as updates."""
    if not data or hints.verbatim:
        return
    lines = [line for _, line in data]
    rows = [split(line, layout.separator, layout.width) for line in lines]
    if hints.skip is None and not layout.skip and _may_be_header(rows, layout):
        yield (
            f"line {data[0][0]}, {shorten(lines[0])!r}, is ambiguous: it was read as data, but may "
            f"be a header. If it is, say --skip {data[0][0]}"
        )
    yield from _quoted_and_bare(lines, rows, layout.item)
    if hints.separator is None and not layout.named:
        if hints.columns is not None:
            yield from _other_separator(lines, layout, hints.columns)
        elif layout.separator:
            yield from _split_lines(lines, rows, layout)
        elif layout.text:
            yield from _whole_lines(lines)


def _may_be_header(rows: Sequence[list[str]], layout: Layout) -> bool:
    rows = [row for row in rows if len(row) > max(layout.item, layout.weight or 0)]
    if len(rows) < 2 or layout.separator == UNIQ:
        return False
    name, *items = (row[layout.item] for row in rows)
    if name in items:
        return False
    if is_column_name(name) or (is_number(name) and not any(map(is_number, items))):
        return True
    if layout.weight is None:
        return False
    first, *years = (_YEAR.fullmatch(row[layout.weight]) is not None for row in rows)
    return first and not mostly(years)


def _quoted_and_bare(lines: Sequence[str], rows: Sequence[list[str]], column: int) -> Iterator[str]:
    items = [(row[column], line) for row, line in zip(rows, lines, strict=True) if row[column:]]
    bare = {item for item, line in items if '"' not in line}
    for item in [item for item, line in items if item in bare and f'"{item}"' in line][:1]:
        yield f"took {shorten(item)!r} with and without double quotes for one item, as in CSV"


def _split_lines(lines: Sequence[str], rows: Sequence[list[str]], layout: Layout) -> Iterator[str]:
    if layout.weight is None or len(rows[0]) <= max(layout.item, layout.weight):
        return
    line, item, weight = (
        shorten(s) for s in (lines[0], *(rows[0][layout.item], rows[0][layout.weight]))
    )
    if layout.separator == UNIQ:
        other = _WHOLE if layout.text else "If the item comes first, say --columns 1,2"
        yield f"read the lines as `uniq -c` writes them: a count, then the item. {other}"
    elif (
        (layout.text and layout.separator == " ")
        or all(map(_ONE_THING.fullmatch, lines))
        or any(_PADDED.fullmatch(row[-1]) for row in rows if row)
    ):
        reading, flag = f"the item {item!r} with weight {weight}", " --text" * (not layout.text)
        yield f"{line!r} is ambiguous: it was read as {reading}. {_WHOLE}{flag}"


def _whole_lines(lines: Sequence[str]) -> Iterator[str]:
    start = f"took whole lines, such as {shorten(lines[0])!r}, for the items"
    words = [line.split() for line in lines]
    if mostly([len(row) > 1 and row[0].isdecimal() for row in words]):
        yield f"{start}. If the number in front is a count, say --separator uniq"
    elif any(splits_evenly(mark, lines) for mark in MARKS) or min(map(len, words)) > 4:
        yield f"{start}. For one column of them, say --columns 1 or another number"


def _other_separator(lines: Sequence[str], layout: Layout, columns: str) -> Iterator[str]:
    """The user named columns, and they would be others with another separator."""
    used = layout.separator
    if used in ("", "\t", UNIQ):
        return
    if (used, layout.item, layout.weight) == (" ", 1, 0) and any(s.count(" ") > 1 for s in lines):
        yield "took only the second word for the item. For all the rest, say --separator uniq"
    others = [m for m in MARKS if m != used and mostly([is_bare(m, line) for line in lines])]
    if used != " ":
        others = [mark for mark in others if splits_evenly(mark, lines)]
        wordy = all(line[0] != '"' and len(line.partition(used)[0].split()) > 2 for line in lines)
        others += [" "] * (wordy or not all(used in line for line in lines if " " in line))
    for mark in others[:1]:
        yield (
            f"split the lines at each {name_of(used)} to find --columns {shlex.quote(columns)}. "
            f"If that is wrong, say --separator {name_of(mark)}"
        )

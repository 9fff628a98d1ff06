"""Which separator a file's lines have."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from commgames.core.errors import unknown
from reductions.stream_files.fields import UNIQ, cells, is_amount, is_number, split
from reductions.stream_files.headings import MOST_HEADINGS, names_weight
from reductions.stream_files.hints import Hints

SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "comma": ",",
    "bar": "|",
    "space": " ",
    "uniq": UNIQ,
    "none": "",
}
MARKS = "\t;,|"  # a comma comes after a semicolon, as it may be a decimal point
# In a log, a mark within quotes or brackets or in a time such as 13:55:36,123 separates nothing.
_ENCLOSED = re.compile(
    r'(?<!\S)"(?:[^"\\]++|\\.)*+"(?!\S)|\([^()]*+\)|\[[^][]*+]|\{[^{}]*+}|(?<=:\d\d),\d{3}(?= )'
)
_COUNTED = re.compile(r"( *\d+)(?: (.*))?")
_UNIQ_WIDTHS = (4, 7)  # of the counts, on BSD and macOS and elsewhere


def name_of(separator: str) -> str:
    return next((name for name, mark in SEPARATORS.items() if mark == separator), separator)


def mostly(facts: Sequence[bool]) -> bool:
    return 2 * sum(facts) >= len(facts) > 0


def commonest(counts: Iterable[int]) -> int:
    return next((count for count, _ in Counter(counts).most_common(1)), 1)


def find_separator(lines: Sequence[str], body: Sequence[str], hints: Hints) -> str:
    """`body` leaves out the first lines, which may be headings.

    Most lines decide, so that one bad line gets an error and does not change how all are read.
    """
    if hints.separator is not None:
        if hints.separator not in SEPARATORS and len(hints.separator) != 1:
            raise unknown("separator", hints.separator, SEPARATORS)
        return SEPARATORS.get(hints.separator, hints.separator)
    marks = [mark for mark in MARKS if mostly([is_bare(mark, line) for line in body])]
    if hints.columns is None:
        found = [mark for mark in [*marks, " "] if _sets_number_apart(mark, lines, body)]
    else:
        found = _for_columns(hints.columns, marks, lines, body)
    # A spreadsheet may save empty columns on either side of its one column.
    margins = [mark for mark in ";," if mostly([mark in (line[0], line[-1]) for line in body])]
    return [*found, *margins, ""][0]


def is_bare(mark: str, line: str) -> bool:
    return mark in line and (mark == "\t" or mark in _ENCLOSED.sub("", line))


def _filled(line: str, mark: str) -> list[str]:
    return list(filter(None, split(line, mark)))


def _sets_number_apart(mark: str, lines: Sequence[str], body: Sequence[str]) -> bool:
    """$5 counts, and so does any cell under `weight`: a bad weight must be refused."""
    rows = [_filled(line, mark) for line in body]
    if mark == " ":
        return mostly([len(row) > 1 and is_amount(row[-1], units=False) for row in rows])
    headed = len(lines) > 1 and names_weight(_filled(lines[0], mark))
    return mostly([len(row) > 1 and (headed or any(map(is_amount, row))) for row in rows])


def _for_columns(
    columns: str, marks: Sequence[str], lines: Sequence[str], body: Sequence[str]
) -> list[str]:
    """Those that split the lines, the likeliest first."""
    marks = [m for m in [*marks, " "] if mostly([len(_filled(line, m)) > 1 for line in body])]
    names = {name.strip().lower() for name in columns.split(",")}
    head = [line.lower() for line in lines[:MOST_HEADINGS]]
    if not all(name.isdecimal() for name in names):
        return [m for m in marks if any(names <= set(split(line, m)) for line in head)] + marks
    if len(marks) < 2 or marks[0] == "\t":
        return marks
    # A mark that is no more than punctuation in a log comes after the spaces.
    return sorted(
        marks, key=lambda m: 1 if m == " " else 2 if _is_punctuation(m, lines, body) else 0
    )


def _is_punctuation(mark: str, lines: Sequence[str], body: Sequence[str]) -> bool:
    rows = [split(line, mark) or [""] for line in body]
    widths = [cells(line, mark) for line in body]
    ragged = 10 * widths.count(commonest(widths)) < 9 * len(widths)
    if any(ragged and _is_even(other, lines) for other in MARKS if other != mark):
        return True
    if min(len(line.split()) for line in body) < 3 or mostly(
        [is_number(r[-1]) and len(r) > 1 for r in rows]
    ):
        return False
    words = min(len(row[0].split()) for row in rows)  # before the first mark
    spaced = mostly([re.search(rf"\S{re.escape(mark)} ", line) is not None for line in body])
    if ragged or not all(mark in line for line in lines if len(line.split()) > 4):
        return words > 1
    return spaced and words > 3


def _is_even(mark: str, lines: Sequence[str]) -> bool:
    return all(mark in line for line in lines) and len({cells(s, mark) for s in lines}) == 1


def is_uniq(lines: Sequence[str]) -> bool:
    """Whether lines, with their indentation, are as from `uniq -c`: counts aligned on the right."""
    found = [_COUNTED.fullmatch(line.rstrip()) for line in lines]
    rows = [(match[1], match[2] or "") for match in found if match]
    widths = {len(count) for count, _ in rows if count[0] == " "}
    if (
        len(widths) != 1
        or 10 * len(rows) < 9 * len(lines) - 9
        or not mostly([bool(m) for m in found])
    ):
        return False
    width, items = widths.pop(), [item for _, item in rows]
    if any(len(count) < width for count, _ in rows[1:]):
        return False
    if mostly([not item or item.lstrip()[0] in MARKS for item in items]):
        return False  # a column of numbers, or a table with padded cells
    if not mostly([is_number(item.split()[-1]) for item in items if item]):
        return True
    # Aligned numbers may as well be items and weights. uniq never gives an item twice running.
    repeats = any(a == b for a, b in itertools.pairwise(items))
    return width in _UNIQ_WIDTHS and not repeats and not any(s.startswith(" ") for s in items)

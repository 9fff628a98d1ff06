"""Which separator a file's lines have."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from commgames.core.errors import unknown
from reductions.stream_files.fields import GROUPED, UNIQ, cells, is_amount, split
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
    r'(?<![^\s=])"(?:[^"\\]++|\\.)*+"(?!\S)|\([^()]*+\)|\[[^][]*+]|\{[^{}]*+}|(?<=:\d\d),\d{3}(?= )'
)
# A log's line starts with an address or a time, and goes on after a space.
_ZONE = r"[AP]M|UTC|GMT|[-+]\d|[A-Z]{3,4} \d{4}$"
_LOG = re.compile(rf"(\d+(\.\d+){{3}}|.{{0,16}}\d\d:\d\d:\d\d\S*) +(?!{_ZONE})\S+ +\S")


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
        rows = [
            [] if GROUPED.fullmatch(line) else row for line, row in zip(body, rows, strict=True)
        ]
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
    needed = max(int(name[:9]) for name in names)
    weak = [m for m in marks if m != " " and _is_punctuation(m, needed, lines, body)]
    return [mark for mark in marks if mark not in weak] + weak


def _is_punctuation(mark: str, needed: int, lines: Sequence[str], body: Sequence[str]) -> bool:
    """Whether a mark is only part of the text, as in a log. `needed` is the last column to read."""
    widths = [cells(line, mark) for line in body]
    ragged = 10 * widths.count(commonest(widths)) < 9 * len(widths)
    if ragged and any(splits_evenly(other, lines) for other in MARKS if other != mark):
        return True
    if any(line.startswith('"') or f'{mark}"' in line for line in body):
        return False  # it separates quoted cells
    starts = [line.partition(mark)[0] for line in body]
    words = min(len(start.split()) for start in starts)
    if words < 2 or min(len(line.split()) for line in body) < 3:
        return False
    if all(map(_LOG.match, starts)) or (words > 2 and max(widths) < needed):
        return True
    if mostly([line.rpartition(mark)[2].strip(" -").isdecimal() for line in body]):
        return False
    if ragged or not all(mark in line for line in lines if len(line.split()) > 4):
        return True
    return words > 3 and not any(
        re.search(rf" {re.escape(mark)}|{re.escape(mark)}\S", s) for s in body
    )


def splits_evenly(mark: str, lines: Sequence[str]) -> bool:
    return all(is_bare(mark, s) for s in lines) and len({cells(s, mark) for s in lines}) == 1

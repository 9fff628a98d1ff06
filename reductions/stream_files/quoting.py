"""Double quotes, as the csv module reads them: they protect separators and line breaks."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator

from commgames.core.textfiles import Line

LONGEST_ROW = 2**16
_INSIDE = r'(?:[^"]++|"")*+'
_QUOTED = re.compile(f'"({_INSIDE})"')


def unquoted(cell: str) -> str:
    """Quotes count only if they enclose the whole cell: `"hello" world` keeps them."""
    whole = _QUOTED.fullmatch(cell)
    return whole[1].replace('""', '"') if whole else cell


def split_quoted(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return list(_irregular_cells(line, separator))


def _irregular_cells(line: str, separator: str) -> Iterator[str]:
    """Of a line with stray quotes. Unless it is strict, csv drops them, and so merges items."""
    # Between tabs an open quote is mostly plain text. Logs write a quote within quotes as \".
    unclosed = "" if separator == "\t" else '|".*'
    inside = r'(?:[^"\\]++|\\.|"")*+' if separator == " " else _INSIDE
    cell = re.compile(f' *((?:"{inside}"{unclosed})?[^{re.escape(separator)}]*)', re.DOTALL)
    start = 0
    while start <= len(line) and (found := cell.match(line, start)):
        yield unquoted(found[1].strip())
        start = found.end() + 1


def joined(
    lines: Iterator[Line], marks: str, is_row: Callable[[str], bool] = lambda line: False
) -> Iterator[Line]:
    """The lines, with those that a quoted cell spans joined into one. `marks` separate cells.

    A quote that is not closed at the end of a cell joins nothing, and neither does one in a line
    that `is_row` by itself.
    """
    mark = f"[{re.escape(marks)}]"
    cell = f'(?:"{_INSIDE}"|(?!"))[^{re.escape(marks)}]*+'
    is_open = re.compile(f'\ufeff?(?: *+{cell}{mark})*+ *"{_INSIDE}').fullmatch
    closes = re.compile(f'{_INSIDE}"(?P<cell> *({mark}|$))?').match
    waiting = deque[Line]()
    while line := waiting.popleft() if waiting else next(lines, None):
        number, row = line
        while '"' in row and is_open(row) and not is_row(row):
            more, length, end = list[Line](), len(row), None
            while not end and length <= LONGEST_ROW:
                if not (line := waiting.popleft() if waiting else next(lines, None)):
                    break
                more.append(line)
                length, end = length + len(line[1]) + 1, closes(line[1])
            if not end or end["cell"] is None or length > LONGEST_ROW:
                waiting.extendleft(reversed(more))
                break
            row = "\n".join([row, *(text for _, text in more)])
        yield number, row

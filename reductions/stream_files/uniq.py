"""Recognising what `sort | uniq -c` writes: counts that are aligned on the right, then items."""

import itertools
import re
from collections.abc import Sequence

from reductions.stream_files.fields import is_number
from reductions.stream_files.separators import MARKS, mostly

_COUNTED = re.compile(r"( *\d+)(?: (.*))?")
_WIDTHS = (4, 7)  # of the counts: on macOS and BSD, and elsewhere


def is_uniq(lines: Sequence[str]) -> bool:
    """The lines must still have their indentation. A few may be bad."""
    found = [_COUNTED.fullmatch(line.rstrip()) for line in lines]
    rows = [(match[1], match[2] or "") for match in found if match]
    widths = {len(count) for count, _ in rows if count[0] == " "}
    if len(widths) != 1 or 3 * len(rows) < 2 * len(lines):
        return False
    width, items = widths.pop(), [item for _, item in rows]
    if any(len(count) < width for count, _ in rows[1:]):  # pasting may trim the first line
        return False
    if mostly([not item or item.lstrip()[0] in MARKS for item in items]):
        return False  # a column of numbers, or a table with padded cells
    if not mostly([is_number(item.split()[-1]) for item in items if item]):
        return True
    # Aligned numbers may as well be items and weights, but uniq gives no item twice running.
    repeats = any(a == b for a, b in itertools.pairwise(items))
    return width in _WIDTHS and not repeats and not any(item[:1] == " " for item in items)

"""Whether a grid's first row and first column are labels. A wrong guess would be another game."""

import re
from collections.abc import Sequence

from commgames.coding.compiled import Array
from commgames.core.errors import InputError, unknown
from commgames.games.tables.cells import BLANK, Grid, choices_in, is_word, value_of

# Whether the rows have labels, and whether the columns have.
LAYOUTS = {
    "both": (True, True),
    "rows": (True, False),
    "columns": (False, True),
    "none": (False, False),
}


def find_labels(grid: Grid, stated: str | None) -> tuple[bool, bool]:
    if stated is not None:
        if stated not in LAYOUTS:
            raise unknown("value of labels:", stated, LAYOUTS)
        return LAYOUTS[stated]
    cells = grid.cells
    found = _thin(cells) if 1 in cells.shape else _layout(cells)
    if found is None:
        raise InputError(
            f"{grid.path}: its first row or column could be labels, or answers. Say which have "
            "labels, with -p labels=both, rows, columns or none."
        )
    if found == (False, True) and _lists_pairs(cells[1:]):
        raise InputError(
            f"{grid.path} seems to have a line for each pair of inputs. Make a matrix of it, with "
            "a row for each x and a column for each y. If it is one, add -p labels=columns."
        )
    return found


def _thin(cells: Array) -> tuple[bool, bool] | None:
    """A single row or column."""
    first, *rest = cells.ravel().tolist()
    if not rest or not is_word(first) or first in rest:
        return False, False
    return None if any(map(is_word, rest)) else (len(cells) == 1, len(cells) > 1)


def _layout(cells: Array) -> tuple[bool, bool] | None:
    """None is doubt."""
    corner, side, top = cells[0, 0], cells[1:, 0].tolist(), cells[0, 1:].tolist()
    texts = set(cells[1:, 1:].flat)
    body = texts - set(BLANK)
    if "\\" in corner and corner not in body:
        return True, True
    wordy, named = any(map(is_word, body)), (_are_names(side, body), _are_names(top, body))
    if any(named) and not (wordy and corner in body):
        if wordy and corner and len(body) == cells[1:, 1:].size:
            return None  # all cells are different words
        other = top if named[0] else side
        if all(named) or not corner or (_distinct(other) and "/" in corner):
            return True, True
        numbered = _counts(other, 2) or not _values(other) <= _values(body)
        return None if _distinct(other) and numbered else named
    if _distinct(side) and _distinct(top):  # both may have numbers as labels
        lengths = sorted(map(len, (side, top)))
        if is_word(corner) and not wordy:
            return (True, True) if lengths[0] > 1 else None
        if not corner and _is_boolean(body) and not all(map(_is_boolean, (side, top))):
            return (True, True) if lengths[0] > 1 and lengths[1] > 2 else None
        times_sign = corner == "*" and texts == body
        if (not corner or times_sign) and _may_number(side, body) and _may_number(top, body):
            return None
    return None if _looks_labelled(cells, body) else (False, False)


def _looks_labelled(cells: Array, body: set[str]) -> bool:
    column, row = cells[:, 0].tolist(), cells[0].tolist()
    if _is_boolean(body) and len(_values([*column, *row]) - {-1, 0, 1}) > 1:
        return True
    stands_out = _stands_out(column, cells[:, 1:]) or _stands_out(row, cells[1:])
    return stands_out or _counts(column) != _counts(row)


def _lists_pairs(rows: Array) -> bool:
    """Whether the lines are x, y and the answer, for every x and y."""
    if rows.shape[1] != 3:
        return False
    xs, ys = (len(set(rows[:, party])) for party in (0, 1))
    return min(xs, ys) > 1 and xs * ys == len(rows) == len(set(map(tuple, rows[:, :2])))


def _stands_out(line: Sequence[str], rest: Array) -> bool:
    """Its cells all differ, and one is unlike the rest of the grid."""
    if not _distinct(line):
        return False
    others = set(rest.flat)
    if _is_boolean(others):
        return not _is_boolean(line)
    return len(line) > 2 and any(is_word(text) and text not in others for text in line)


def _values(texts: Sequence[str] | set[str]) -> set[object]:
    return {choice for text in texts for choice in choices_in(text)}


def _distinct(line: Sequence[str]) -> bool:
    return len(set(line) - set(BLANK)) == len(line)


def _is_boolean(texts: Sequence[str] | set[str]) -> bool:
    return len(texts := set(texts)) <= 16 and any(_values(texts) <= {1, no} for no in (0, -1))


def _is_padded(text: str) -> bool:
    return re.fullmatch(r"0\d+", text) is not None


def _are_names(line: Sequence[str], body: set[str]) -> bool:
    """Words that are no answers, or strings of digits such as 00, 01, 10, 11."""
    if all(is_word(text) and text not in body for text in line):
        return True
    truths = [{type(value_of(text)) is bool for text in texts} for texts in (line, body)]
    if truths == [{False}, {True}] and _distinct(line):  # numbers beside TRUE and FALSE
        return True
    codes = all(text.isdigit() for text in line) and _distinct(line)
    return codes and any(map(_is_padded, line)) and not any(map(_is_padded, body))


def _may_number(line: Sequence[str], body: set[str]) -> bool:
    return len(line) > 2 or not _values(line) <= _values(body) or _counts(line, 2)


def _counts(line: Sequence[str], least: int = 3) -> bool:
    """0, 1, 2, … or 1, 2, 3, …"""
    values = [value_of(text) for text in line]
    return len(line) >= least and any(values == [*range(i, i + len(line))] for i in (0, 1))

"""The lines above the data: which they are, and which columns they name."""

import re
import shlex
from collections.abc import Sequence, Set
from dataclasses import dataclass

from commgames.core.errors import InputError, shorten
from reductions.stream_files.fields import is_number, is_value

MOST_HEADINGS = 5
_ITEM_NAMES = {"item", "items", "key", "word", "token", "element"}
_LABEL_NAMES = {"id", "name", "index", "user"}  # beside other columns, these may be anything
_WEIGHT_NAMES = {"weight", "count", "delta", "amount", "frequency", "change"}
_COUNT_NAMES = {"count", "frequency"}  # an amount or a weight may itself be what was measured
_OTHER_NAMES = {
    *("product", "city", "country", "category", "customer", "username", "user_id", "email", "url"),
    *("ip", "host", "page", "path", "query", "term", "label", "tag", "sku", "zip", "postcode"),
    *("code", "title", "type", "region", "state", "year", "month", "date", "value"),
}
_ADVICE = "Name the item's and the weight's, as in --columns 1,3"

Head = Sequence[tuple[int, list[str]]]  # numbered lines, as fields


@dataclass(frozen=True)
class Columns:
    """`header` is the number of the line that names them, or 0."""

    item: int
    weight: int | None
    header: int = 0


def is_column_name(field: str) -> bool:
    """Whether it is a word that usually heads a column."""
    return field.lower() in _ITEM_NAMES | _LABEL_NAMES | _WEIGHT_NAMES | _OTHER_NAMES


def names_label(field: str) -> bool:
    """Whether it heads a column such as `zip` or `movie_id`, whose numbers are not for adding."""
    labels = (_LABEL_NAMES | _OTHER_NAMES | {"age", "phone", "port", "status", "time"}) - {"value"}
    return field.lower() in labels or bool(re.search(r"[_ ][iI][dD]$|[a-z]I[dD]$", field))


def names_weight(fields: Sequence[str]) -> bool:
    return len(fields) > 1 and any(field.lower() in _WEIGHT_NAMES for field in fields)


def heads_numbers(rows: Sequence[list[str]]) -> bool:
    """Whether the first row has only words, above a column in which all others have numbers."""
    if len(rows) < 2 or any(map(is_value, rows[0])):
        return False
    return any(
        name and all(i < len(row) and is_number(row[i]) for row in rows[1:])
        for i, name in enumerate(rows[0])
    )


def chosen_columns(columns: str, head: Head, width: int) -> Columns:
    """Those that the user gives, by name or by number."""
    wanted = [name.strip().lower() for name in columns.split(",")]
    if not 1 <= len(wanted) <= 2:
        raise InputError(f"columns must be ITEM or ITEM,WEIGHT, not {columns!r}")
    for number, fields in [(0, [str(i + 1) for i in range(width)]), *head]:
        names = [field.lower() for field in fields]
        if all(name in names for name in wanted):
            item, *weight = map(names.index, wanted)
            return Columns(item, weight[0] if weight else None, number)
    raise InputError(f"there are no columns {shorten(columns)} among the file's {width}")


def guessed_columns(head: Head, used: Sequence[int], example: str) -> Columns:
    """Among the `used` ones: the item and then the weight, unless a header says otherwise."""
    if len(used) < 2:
        _refuse_empty_column(head, used)
        return Columns(used[0] if used else 0, None)
    for number, fields in head:
        if any(map(is_number, fields)):
            break
        names = {i: fields[i].lower() for i in used if i < len(fields)}
        known = _ITEM_NAMES | _LABEL_NAMES if len(used) == 2 else _ITEM_NAMES
        items = [i for i, name in names.items() if name in known]
        # Alone, "value" may well be the item, with a count beside it.
        weights = [i for i, name in names.items() if name in _WEIGHT_NAMES] or [
            i for i, name in names.items() if name == "value" and items
        ]
        if len(used) == 2 and len(names) == 2 and len(weights) == 1:
            items = [i for i in used if i not in weights]
        if len(items) == len(weights) == 1:
            return Columns(items[0], weights[0], number)
        if len(used) == 2 and used[1] in items:
            raise InputError(
                f"its second column is called {names[used[1]]!r}, which is no weight. {_ADVICE}."
            )
    if len(used) > 2:
        raise InputError(
            f"lines such as {shorten(example)!r} have {len(used)} columns. {_ADVICE}, or take "
            "whole lines with --separator none."
        )
    return Columns(*used)


def measured_columns(head: Head, numeric: Sequence[int], example: tuple[int, str]) -> Columns:
    """Of several columns of numbers, the measurements and their counts, if a header says so.

    Their order is no guide: in `id,latency` the first is no measurement, and the second no count.
    """
    label = str(numeric[-1] + 1)
    for number, fields in head:
        if len(fields) <= numeric[-1]:
            continue
        names = [fields[i].lower() for i in numeric]
        if any(map(is_value, names)):
            break
        label = fields[numeric[-1]] or label
        for item, weight in ((0, 1), (1, 0)) if len(names) == 2 else ():
            counts = _WEIGHT_NAMES if names[item] in {"item", "items"} else _COUNT_NAMES
            if names[weight] in counts and names[item] not in {"", *_LABEL_NAMES, *counts}:
                return Columns(numeric[item], numeric[weight], number)
    raise InputError(
        f"line {example[0]}, {shorten(example[1])!r}, has {len(numeric)} columns of numbers. Name "
        f"the one to read, as in --columns {shlex.quote(label)}. A second name gives each "
        "item a count: --columns ITEM,COUNT."
    )


def _refuse_empty_column(head: Head, used: Sequence[int]) -> None:
    """Under a header of items and weights, one filled column means that the other was lost."""
    for _, fields in head if used else ():
        names = {i: field for i, field in enumerate(fields) if field}
        if len(names) == 2 and any(name.lower() in _WEIGHT_NAMES for name in names.values()):
            empty = next(name for i, name in names.items() if i not in used)
            raise InputError(
                f"its column {empty!r} is empty. To read the other as items, "
                f"say --columns {names.get(used[0], used[0] + 1)}."
            )


def last_heading(head: Head, columns: Columns, text: bool, width: int, items: Set[str]) -> int:
    """The number of the last line of a title and a header, or 0. `items` occur further down."""
    if columns.header:
        return columns.header
    numeric = [c for c in (None if text else columns.item, columns.weight) if c is not None]
    if not numeric:
        return _header_of_text(head, columns.item)
    last, had_header = 0, False
    for number, fields in head:
        cells = [fields[column] for column in numeric if column < len(fields)]
        item = fields[columns.item] if columns.item < len(fields) else ""
        if item.startswith('"') and item[-1].isdigit():  # a row of data whose quote is not closed
            break
        if any(map(is_value, cells)) or (had_header and len(fields) < width) or item in items:
            break
        last, had_header = number, len(fields) >= width
        if item.lower() in _ITEM_NAMES | _LABEL_NAMES:
            break
    return last


def _header_of_text(head: Head, column: int) -> int:
    """With no numbers, only its wording tells a header from an item, and a title from a word."""
    for place, (number, fields) in enumerate(head):
        field = fields[column] if column < len(fields) else " "
        first, *rest = re.split(r"[,;|\s]+", field.lower())
        known = {"item", "items"} if place else _ITEM_NAMES | _LABEL_NAMES
        weighted = not place and len(rest) == 1 and rest[0] in _WEIGHT_NAMES and " " not in field
        if weighted or (first in known and set(rest) <= _WEIGHT_NAMES | {"value"}):
            return number
        if not (rest or field[:1].isupper()):
            break
    return 0

"""One line of a file of updates: its fields, and the numbers in them."""

import csv
import re
from decimal import Decimal

from commgames.core.errors import shorten

_NUMBER = re.compile(r"[-+−]?\d[\d_.,' \u00a0\u202f]*([eE][-+]?\d+)?")
_ADDRESS = re.compile(r"(?!\d{1,3}(\.\d{3})+$)\d+(\.\d+){2,}")  # 10.0.0.1, but not 1.000.000
_MISSING = re.compile(
    r"[-+−]?(nan|inf|infinity|∞)|<?n/?a>?|null|none|#[a-z/0]+[!?]?|[-?]", re.IGNORECASE
)
_QUANTITY = re.compile(
    rf"[^\w\s]{{0,3}}\s?({_NUMBER.pattern})(/\d+|x[\da-fA-F]+|\s?[^\d\s]{{1,3}})?"
)


def split(line: str, separator: str, width: int | None = None) -> list[str]:
    """The trimmed fields, without empty ones at the end.

    Between spaces, a `width` says that the first field holds any further words.
    """
    line = line if separator == "\t" else line.strip()
    if not separator:
        quoted = len(line) > 1 and line[0] == line[-1] == '"'
        fields = [line[1:-1].replace('""', '"') if quoted else line]
    elif '"' in line:
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    elif separator == " ":
        fields = line.rsplit(None, width - 1) if width else line.split()
    else:
        fields = line.split(separator)
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def cells(line: str, separator: str) -> int:
    """How many fields there are, with those at the end that are empty."""
    return len(split(f"{line}{separator}.", separator)) - 1 if separator else 1


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None and not _ADDRESS.fullmatch(field)


def is_value(field: str) -> bool:
    """A number in any form, such as .5, $5 or 12 ms, or what programs write for a missing one."""
    return bool(_MISSING.fullmatch(field) or _QUANTITY.fullmatch(field)) and not (
        _ADDRESS.fullmatch(field)
    )


def is_filler(line: str, text: bool = True, columns: bool = True) -> bool:
    """A comment, an empty row or a rule.

    #tag is an item of text, and #N/A is a broken cell. In one column of text, so is a lone comma.
    """
    line = line.strip()
    if not text and re.match(r"#(?![A-Z/]{3})", line):
        return True
    if line.startswith(("# ", "// ", "```", "sep=")) or line == '""':
        return True
    return not line.strip('#,;|\t" -=') and (columns or not text or len(line) > 2)


def whole_number(field: str) -> int:
    """Takes 12, 12.0 and 1e3. Refuses 1.000 and 1,000, which differ from country to country."""
    try:
        return int(field)
    except ValueError:
        field = field.replace("−", "-")
    # A spreadsheet rounds long numbers to 1.23457E+11, so a fraction must give every digit.
    full = re.fullmatch(r"[-+]?\d[.,](\d+)[eE]\+?(\d{1,2})", field)
    exact = full and len(full[1].rstrip("0")) <= int(full[2]) <= len(full[1])
    if not (exact or re.fullmatch(r"[-+]?\d+([.,](0{1,2}|0{4,})|[eE]\+?\d{1,2})?", field)):
        raise ValueError(f"{shorten(field)!r} is not a plain whole number")
    return int(Decimal(field.replace(",", ".")))

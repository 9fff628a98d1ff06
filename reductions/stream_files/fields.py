"""One line of a file of updates: its fields, and the numbers in them."""

import re
from decimal import Decimal

from commgames.core.errors import shorten
from commgames.core.numbers import MOST_DIGITS, TOO_LONG
from reductions.stream_files.quoting import split_quoted, unquoted

UNIQ = "uniq"  # in place of a separator: a count, a space, and the rest of the line

_COMMENTS = ("# ", "// ", "#Software:", "#Version:", "#Date:", "#Fields:")  # the last head W3C logs
_NUMBER = re.compile(r"[-+−]?\d[\d_.,' \u00a0\u202f]*([eE][-+]?\d+)?")
GROUPED = re.compile(r"[-+]?\d{1,3}(['\u00a0\u202f]\d{3})+")  # thousands, in any country
_ADDRESS = re.compile(r"(?!\d{1,3}(\.\d{3})+$)\d+(\.\d+){2,}")  # 10.0.0.1, but not 1.000.000
_MISSING = re.compile(
    r"[-+−]?(nan|inf|infinity|∞)|<?n/?a>?|null|none|#[a-z/0]+[!?]?|[-?]", re.IGNORECASE
)
_MARKUP = re.compile(r'```[\w-]*|"?sep=.?"?[,;]*|""')
_QUANTITY = re.compile(
    rf"[^\w\s]{{0,3}}\s?({_NUMBER.pattern})(/\d+|x[\da-fA-F]+|\s?[^\d\s]{{1,3}})?"
)
_CURRENCY = (
    r"(?:[A-Z]{0,2}[$¢£¥฿￥\u20a0-\u20c0]|[円元원]|kr|zł|Kč|Rs"  # the range has € and its like
    r"|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|KRW|SGD|HKD)\.?"
)
_DIGITS = rf"(?:{_NUMBER.pattern}|[-+−]?\.\d+)"
_MONEY = re.compile(rf"[-+−(]?(?:{_CURRENCY}\s?{_DIGITS}|{_DIGITS}\s?(?:{_CURRENCY}|[%‰]))\)?")
_MEASURE = re.compile(
    rf"\({_DIGITS}\)|{_DIGITS}\s?(?:[kKMG]i?B|[kmµn]?[gms]|[kKMhl]|min|pcs|lbs?)?"
)


def split(line: str, separator: str, width: int | None = None) -> list[str]:
    """The trimmed fields, without empty ones at the end.

    Between spaces, a `width` says that the first field holds any further words.
    """
    line = line if separator == "\t" else line.strip()
    if not separator:
        fields = [unquoted(line)]
    elif separator == UNIQ:
        return [*line.split(None, 1), "", ""][:2]
    elif '"' in line:
        fields = split_quoted(line, separator)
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
    if separator in ("", UNIQ):
        return len(split(line, separator)) or 1
    return len(split(f"{line}{separator}.", separator)) - 1


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None and not _ADDRESS.fullmatch(field)


def is_amount(field: str, units: bool = True) -> bool:
    """What is meant as a weight: a number, $5 or 12%, and with `units` also 3 kg or (5)."""
    measure = units and _MEASURE.fullmatch(field) and not _ADDRESS.fullmatch(field)
    return bool(is_number(field) or measure or _MONEY.fullmatch(field))


def is_value(field: str) -> bool:
    """A number in any form, such as .5, $5 or 12 ms, or what programs write for a missing one."""
    return bool(
        _MISSING.fullmatch(field) or _QUANTITY.fullmatch(field) or is_amount(field)
    ) and not (_ADDRESS.fullmatch(field))


def is_comment(line: str, text: bool = True) -> bool:
    """#tag is an item of text, and #N/A is a broken cell."""
    line = line.strip()
    return line.startswith(_COMMENTS) or bool(not text and re.match(r"#(?![A-Z/]{3})", line))


def is_filler(line: str, text: bool = True, columns: bool = True) -> bool:
    """A comment, an empty row or a rule. In one column of text, a lone comma is an item."""
    line = line.strip()
    if is_comment(line, text) or _MARKUP.fullmatch(line):
        return True
    return not line.strip('#,;|\t" -=') and (columns or not text or len(line) > 2)


def whole_number(field: str) -> int:
    """Takes 12, 12.0, 1e3 and 1'000. Refuses 1.000 and 1,000, which depend on the country."""
    try:
        return int(field)
    except ValueError:
        field = field.replace("−", "-")
    if len(field) > MOST_DIGITS and is_number(field):
        raise ValueError(TOO_LONG)
    if GROUPED.fullmatch(field):
        return int(re.sub(r"[^-\d]", "", field))
    # A spreadsheet rounds long numbers to 1.23457E+11, so a fraction must give every digit.
    full = re.fullmatch(r"[-+]?\d[.,](\d+)[eE]\+?(\d{1,2})", field)
    exact = full and len(full[1].rstrip("0")) <= int(full[2]) <= len(full[1])
    if not (exact or re.fullmatch(r"[-+]?\d+([.,](0{1,2}|0{4,})|[eE]\+?\d{1,2})?", field)):
        raise ValueError(f"{shorten(field)!r} is not a plain whole number")
    return int(Decimal(field.replace(",", ".")))

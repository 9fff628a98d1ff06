"""Tables in each output format. Whatever the format, text from users stays text."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from commgames.core.errors import unknown
from commgames.core.plain import plain

_ALIASES = {"markdown": "github", "md": "github"}
_UNESCAPED = ("latex_raw", "unsafehtml")
_MARKUP = {
    "markdown": ("github", "pipe"),
    "wiki": ("jira", "mediawiki", "moinmoin", "textile", "youtrack"),
}


def check_format(name: str) -> str:
    """The format's own name, or an error."""
    from tabulate import tabulate_formats

    names = ["csv", *_ALIASES, *(f for f in tabulate_formats if f not in _UNESCAPED)]
    if name not in names:
        raise unknown("format", name, names)
    return _ALIASES.get(name, name)


def as_json(value: Any) -> str:
    return json.dumps(plain(value), indent=2, allow_nan=False)


def as_csv(records: Sequence[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    names = list(dict.fromkeys(name for record in records for name in record))
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(names)
    writer.writerows([_inert(record.get(name)) for name in names] for record in records)
    return text.getvalue().rstrip("\n")


def _inert(value: Any) -> Any:
    """A cell that a spreadsheet does not take for a formula."""
    if isinstance(value, dict | list):
        value = json.dumps(value)
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]", value) else value


def as_table(cells: Sequence[Mapping[str, str]], name: str, left: Iterable[str]) -> str:
    """Cells under their headings, aligned right except for the columns in `left`."""
    from tabulate import tabulate

    if not cells:
        return ""
    headings, left = list(cells[0]), set(left)
    rows = [[_escape(row.get(heading, ""), name) for heading in headings] for row in cells]
    align = ["left" if heading in left else "right" for heading in headings]
    return str(tabulate(rows, headings, tablefmt=name, disable_numparse=True, colalign=align))


def printable(text: str) -> str:
    """One line, without the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _escape(text: str, name: str) -> str:
    """tabulate escapes HTML and LaTeX by itself."""
    text = printable(text)
    if name in _MARKUP["markdown"]:
        return re.sub(r"([\\|<>\[\]*_`&$~])", r"\\\1", text)
    if name in _MARKUP["wiki"]:
        return re.sub(r"[|<>\[\]{}&*_!]", lambda match: f"&#{ord(match[0])};", text)
    if name.startswith("latex"):  # a row that starts with [ or * would extend the \\ before it
        return f"({text})" if text[:1] in ("[", "*") else text
    if name == "tsv":
        return str(_inert(text)) if text != "-" else text
    return text.replace("|", "¦") if name in ("orgtbl", "asciidoc") else text

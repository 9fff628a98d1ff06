"""The pieces of HTML that a page is made of. Text goes through `text`, and so stays text."""

import html
from collections.abc import Iterable, Sequence

from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.report.documents.paper_tables import Column, Sheet
from commgames.report.text.formats import printable
from commgames.sweeps.curves.shapes import FASTER


def text(words: str) -> str:
    return html.escape(printable(words))


def badge(verdict: str) -> str:
    good, bad = (CONSISTENT, "fits"), (*VERDICTS, FASTER)
    tone = "good" if verdict in good else "bad" if verdict in bad else "open"
    return f'<span class="badge {tone}">{text(verdict)}</span>'


def remark(words: str) -> str:
    return f'<p class="note">{text(words)}</p>' if words else ""


def folded(summary: str, content: str) -> str:
    return f"<details><summary>{text(summary)}</summary>{content}</details>"


def listing(items: Sequence[str], shown: int | None = None) -> str:
    """Of pieces of HTML. Those after the first `shown` are folded away."""

    def listed(some: Iterable[str]) -> str:
        return f'<ul class="notes">{"".join(f"<li>{item}</li>" for item in some)}</ul>'

    if shown is None or len(items) <= shown + 1:
        return listed(items) if items else ""
    return listed(items[:shown]) + folded(f"{len(items) - shown:,} more", listed(items[shown:]))


def table(columns: Sequence[Column]) -> str:
    """The first column has verdicts."""

    def cell(tag: str, column: Column, content: str) -> str:
        return f"<{tag}{' class=text' * column.text}>{content}</{tag}>"

    head = "".join(cell("th", column, text(column.heading)) for column in columns)
    cells = [
        [cell("td", column, (text if i else badge)(words)) for words in column.cells]
        for i, column in enumerate(columns)
    ]
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    whole = f"<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
    return f'<div class="scroll" tabindex="0">{whole}</div>'


def caption(sheet: Sheet) -> str:
    sign = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
    return remark(", ".join(f"{name}{sign}{value}" for name, value in sheet.caption))

"""A study as one HTML page, which loads nothing and runs nothing."""

import html
import re
from collections.abc import Iterable, Sequence

from commgames.core.numbers import show_params
from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.report.documents.paper_tables import Column, sheet
from commgames.report.documents.stylesheet import STYLE
from commgames.report.plots.curves import draw
from commgames.report.plots.grouping import Chart, find_charts, grouped
from commgames.report.plots.style import render
from commgames.report.study import Study
from commgames.report.text.formats import printable
from commgames.sweeps.curves.shapes import FASTER
from commgames.sweeps.results.ledger import SweepRow

_MOST_PLOTS = 9  # for each game
_OPEN_ROWS, _OPEN_NOTES = 30, 8  # any more are folded away
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_KEY = (
    "Bits are the most that a trial sent. A floor is the least that any protocol in its model can "
    "send at a given error, and the region below it is shaded. A one-way floor does not bind a "
    "protocol with more rounds. Tables and plots take the floor at the claimed error. If the top "
    "of the error's interval is lower, or no claim stands, they take it there. Dashed lines are "
    "fitted shapes."
)


def as_page(study: Study) -> str:
    games = grouped(study, lambda row: (row.game, row.distribution))
    links = (
        f'<li><a href="#game-{number}">{_text(own.title)}</a></li>'
        for number, own in enumerate(map(sheet, games))
    )
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>commgames: {_text(study.headline)}</title>\n<style>{STYLE}</style>",
            "</head>\n<body>\n<h1>commgames report</h1>",
            _verdicts(study),
            _fits(study),
            f"<h2>Games</h2>\n<nav><ul>{''.join(links)}</ul></nav>\n<p class='note'>{_KEY}</p>",
            *(_game(study, rows, number) for number, rows in enumerate(games)),
            "</body>\n</html>",
        ]
    )


def _text(words: str) -> str:
    return html.escape(printable(words))


def _badge(verdict: str) -> str:
    good, bad = (CONSISTENT, "fits"), (*VERDICTS, FASTER)
    tone = "good" if verdict in good else "bad" if verdict in bad else "open"
    return f'<span class="badge {tone}">{_text(verdict)}</span>'


def _note(verdict: str, subject: str, reason: str) -> str:
    return f"<li>{_badge(verdict)} <b>{_text(subject)}</b><br>{_text(reason)}</li>"


def _notes(items: Sequence[str], shown: int = _OPEN_NOTES) -> str:
    def listed(some: Iterable[str]) -> str:
        return f'<ul class="notes">{"".join(some)}</ul>'

    rest = items[shown:]
    return listed(items[:shown]) + (_folded(f"{len(rest):,} more", listed(rest)) if rest else "")


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>"


def _row_note(study: Study, row: SweepRow) -> str:
    return _note(row.verdict, f"{study.title_of(row)}, {show_params(row.params)}", row.reason)


def _verdicts(study: Study) -> str:
    found = sorted(
        (row for row in study if row.verdict != CONSISTENT), key=lambda r: VERDICTS.index(r.verdict)
    )
    # The first finding of each protocol comes before the second of any, so that none is buried.
    groups = grouped(found, lambda row: (row.verdict, row.game, row.protocol))
    ordered = [rows[0] for rows in groups] + [row for rows in groups for row in rows[1:]]
    left_out = [_note("left out", name, why) for name, why in study.left_out.items()]
    return (
        f'<h2>Verdicts</h2>\n<p class="headline {"good" if study.consistent else "bad"}">'
        f"{_text(study.headline)}</p>"
        + _notes([_row_note(study, row) for row in ordered], max(_OPEN_NOTES, len(groups)))
        + _notes(left_out)
    )


def _fits(study: Study) -> str:
    notes = [
        _note(
            fit.verdict,
            f"{fit.series}, along {fit.axis}",
            study.fits.finding(fit),
        )
        for fit in sorted(study.fits, key=lambda fit: fit.verdict != FASTER)
    ]
    return f"<h2>Shapes</h2>\n{_notes(notes)}" if notes else ""


def _game(study: Study, rows: list[SweepRow], number: int) -> str:
    accounts = {account.id: account for account in study.accounts}
    charts = list(find_charts(rows, [accounts[row.id] for row in rows]))
    own = sheet(rows)
    shared = ", ".join(
        f"{name}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{value}" for name, value in own.caption
    )
    table = _table(own.columns)
    figures = [_figure(chart, f"{number}-{i}") for i, chart in enumerate(_foremost(charts))]
    more = len(charts) - len(figures)
    return "\n".join(
        [
            f'<section id="game-{number}">\n<h3>{_text(own.title)}</h3>',
            f'<p class="note">{_text(shared)}</p>',
            table if len(rows) <= _OPEN_ROWS else _folded(f"Table of {len(rows):,} rows", table),
            _folded("Reasons", _notes([_row_note(study, row) for row in rows], len(rows))),
            f'<div class="plots">{"".join(figures)}</div>',
            f"<p class='note'><code>--plots</code> saves these and {more:,} more.</p>" * (more > 0),
            "</section>",
        ]
    )


def _foremost(charts: Sequence[Chart]) -> list[Chart]:
    """One plot of each kind and axis before a second of any, and the fullest first."""
    fullest = sorted(charts, key=lambda chart: -sum(len(line.rows) for line in chart.lines))
    groups = grouped(fullest, lambda chart: chart.subject)
    ranked = sorted((pair for g in groups for pair in enumerate(g)), key=lambda pair: pair[0])
    return [chart for _, chart in ranked[:_MOST_PLOTS]]


def _table(columns: Sequence[Column]) -> str:
    def cell(tag: str, column: Column, content: str) -> str:
        return f"<{tag}{' class=text' * column.text}>{content}</{tag}>"

    head = "".join(cell("th", column, _text(column.heading)) for column in columns)
    cells = [
        [cell("td", column, (_text if i else _badge)(words)) for words in column.cells]
        for i, column in enumerate(columns)
    ]
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    table = f"<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
    return f'<div class="scroll" tabindex="0">{table}</div>'


def _figure(chart: Chart, name: str) -> str:
    svg = render(draw(chart), "svg", inline_as=name).decode()
    # Every figure numbers its groups from 1, and a page's ids must differ.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg, count=2)
    label = _text(f"{chart.title}: {chart.subject}")
    return f'<figure role="img" aria-label="{label}">{svg}</figure>'

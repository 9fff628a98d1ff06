"""A study as one HTML page, which loads nothing and runs nothing.

It has the conclusion first, then each game's table and plots, and the fitted shapes last.
"""

import re
from collections.abc import Iterator, Sequence

from commgames.core.numbers import counted, show_params
from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.report.documents import html_parts as h
from commgames.report.documents.paper_tables import Column, sheet
from commgames.report.documents.stylesheet import STYLE
from commgames.report.plots.curves import draw
from commgames.report.plots.grouping import Chart, find_charts, grouped
from commgames.report.plots.style import render
from commgames.report.plots.worth_showing import worth_showing
from commgames.report.study import Study
from commgames.report.text.explanations import MEANINGS
from commgames.report.text.results import figures
from commgames.report.text.sweep_findings import KEY, placer, reasons, shared_sentences, varying
from commgames.sweeps.curves.shapes import FASTER, Fit
from commgames.sweeps.results.ledger import SweepRow

_OPEN_ROWS, _OPEN_REASONS, _OPEN_FITS = 40, 2, 12  # any more are folded away
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_CONSISTENT = (
    "A row is consistent if its trials found no fault, broken claim or beaten floor. "
    "That is no proof: the fewer the trials, the larger an error that could have gone unseen."
)
_DETAILS = (
    "“interval” is the range in which the true error lies. A floor depends on the error that is "
    "allowed. It is taken at the claimed error, unless a column “floor at” gives another. "
    "A floor of - means that none is known. In a plot the grey region is below the floor, and "
    "dashed lines are fitted shapes. A one-way floor does not bind a protocol with more rounds. "
    "Plots that would add nothing to their table are left out. The option --plots saves them all."
)
_METHOD = (
    "The bits are fitted to constant × shape, and logarithms have base 2. The last column says "
    "what the shape lacks: 0 if it is right, 1 if it lacks a logarithm, and -1 if it has one too "
    "many. Both ranges are 95% intervals, and prove nothing about larger sizes."
)


def as_page(study: Study) -> str:
    games = grouped(study, lambda row: (row.game, row.distribution))
    links = "".join(
        f'<li><a href="#game-{number}">{h.text(own.title)}</a></li>'
        for number, own in enumerate(map(sheet, games))
    )
    tone = "good" if study.consistent else "bad"
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>commgames: {h.text(study.headline)}</title>\n<style>{STYLE}</style>",
        "</head>\n<body>\n<h1>commgames report</h1>",
        f'<h2>Results</h2>\n<p class="headline {tone}">{h.text(study.headline)}</p>',
        h.remark(_CONSISTENT),
        *_failures(study),
        h.listing([_note("left out", name, why) for name, why in study.left_out.items()], 8),
        _overview(study),
        h.remark(KEY),
        "<h2>Tables and plots</h2>",
        f"<nav><ul>{links}</ul></nav>" * (len(games) > 1),
        h.remark(_DETAILS),
        *(_game(study, rows, number) for number, rows in enumerate(games)),
        _remarks(study),
        _growth(study),
        "</body>\n</html>",
    ]
    return "\n".join(filter(None, parts))


def _note(verdict: str, subject: str, words: str) -> str:
    return f"{h.badge(verdict)} <b>{h.text(subject)}</b><br>{h.text(words)}"


def _fit_note(fit: Fit) -> str:
    return _note(fit.verdict, f"{fit.series}, along {fit.axis}", fit.reason)


def _failures(study: Study) -> Iterator[str]:
    """Under each verdict's meaning, every protocol that has it, with its first reasons."""
    for verdict in VERDICTS[:-1]:
        found = [
            f"<b>{h.text(study.title_of(rows[0]))}</b>, in {len(own):,} of "
            f"{counted(len(rows), 'row')}"
            + h.listing(list(map(h.text, reasons(own, rows))), _OPEN_REASONS)
            for rows in study.groups()
            if (own := [row for row in rows if row.verdict == verdict])
        ]
        if found:
            yield f"<p>{h.badge(verdict)} It {MEANINGS[verdict]}.</p>{h.listing(found)}"
    yield h.listing([_fit_note(fit) for fit in study.fits if fit.verdict == FASTER])


def _overview(study: Study) -> str:
    """One row for each protocol. It adds nothing if no protocol has more."""
    groups = study.groups()
    if len(groups) == len(study):
        return ""
    chosen = [max(rows, key=_interest) for rows in groups]
    settings = [
        show_params({name: row.params[name] for name in varying(rows) if name in row.params})
        for row, rows in zip(chosen, groups, strict=True)
    ]
    columns = [
        Column("verdict", [row.verdict for row in chosen], text=True),
        Column("what ran", list(map(study.title_of, chosen)), text=True),
        Column("at", settings),
        *(
            Column(name, [figures(row)[name] for row in chosen])
            for name in ("bits", "floor", "ratio", "error", "claim")
        ),
    ]
    lead = "Each protocol is shown where it sent the most"
    failed = any(row.verdict != CONSISTENT for row in chosen)
    lead += ", among its rows with the worst verdict." if failed else "."
    return f"<h3>Bits beside floors</h3>\n{h.remark(lead)}\n{h.table(columns)}"


def _interest(row: SweepRow) -> tuple[float, ...]:
    return -VERDICTS.index(row.verdict), row.bits_max, row.floor_bits or 0


def _game(study: Study, rows: list[SweepRow], number: int) -> str:
    accounts = {account.id: account for account in study.accounts}
    charts = worth_showing(find_charts(rows, [accounts[row.id] for row in rows]))
    own = sheet(rows)
    table = h.table(own.columns)
    drawn = "".join(_figure(chart, f"{number}-{i}") for i, chart in enumerate(charts))
    return "\n".join(
        [
            f'<section id="game-{number}">\n<h3>{h.text(own.title)}</h3>',
            h.caption(own),
            table if len(rows) <= _OPEN_ROWS else h.folded(f"Table of {len(rows):,} rows", table),
            f'<div class="plots">{drawn}</div>\n</section>',
        ]
    )


def _figure(chart: Chart, name: str) -> str:
    svg = render(draw(chart), "svg", inline_as=name).decode()
    # Every figure numbers its groups from 1, and a page's ids must differ.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg, count=2)
    label = h.text(f"{chart.title}: {chart.subject}")
    return f'<figure role="img" aria-label="{label}">{svg}</figure>'


def _remarks(study: Study) -> str:
    """The reasons of the consistent rows. The others' are at the top."""
    groups = study.groups()
    group_of = {row.id: number for number, rows in enumerate(groups) for row in rows}
    places = list(map(placer, groups))

    def named(chosen: Sequence[SweepRow]) -> str:
        if len(chosen) == len(study):
            return "Every row"
        return "; ".join(
            " at ".join(filter(None, [study.title_of(own[0]), places[group_of[own[0].id]](own)]))
            for own in grouped(chosen, lambda row: group_of[row.id])
        )

    sentences = shared_sentences([row for row in study if row.verdict == CONSISTENT])
    items = [f"{h.text(words)}{h.remark(named(rows))}" for words, rows in sentences]
    return h.folded("What the consistent rows' trials show", h.listing(items)) if items else ""


def _growth(study: Study) -> str:
    if not (fits := study.fits):
        return ""
    cells = [fits.cells(fit) for fit in fits]
    columns = [Column(k, [cell[k] for cell in cells], k in fits.text_columns) for k in cells[0]]
    lacking = [f"{fit.drift_low:z.2f} to {fit.drift_high:z.2f}" for fit in fits]
    details = h.remark(_METHOD) + h.table([*columns, Column("logarithms lacking", lacking)])
    notes = [_fit_note(fit) for fit in fits if fit.verdict != FASTER]  # those are at the top
    return (
        f"<h2>How the bits grow</h2>\n{h.listing(notes, _OPEN_FITS)}\n"
        f"{h.folded('The fits in detail', details)}"
    )

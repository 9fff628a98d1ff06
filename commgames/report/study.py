"""The results of sweeps, with the curves in them and the shapes fitted to those."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

from commgames.core.misspelling import NO_CLAIM
from commgames.core.numbers import counted, show_params, show_rounded, show_value
from commgames.measure.statistics import ALPHA
from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.report.documents import html_parts as h
from commgames.report.documents.paper_tables import as_latex, as_markdown, sheets
from commgames.report.text.formats import as_table, check_format
from commgames.report.text.results import Results, figures
from commgames.report.text.sweep_findings import KEY, headline, reasons, varying
from commgames.report.text.tables import Table, wrap
from commgames.sweeps.curves.series import Series, find_series
from commgames.sweeps.curves.shapes import FASTER, Fit
from commgames.sweeps.results.ledger import MENDED, Account, SweepRow


class Fits(Table[Fit]):
    text_columns = ("verdict", "series", "axis", "shape", "interval")

    def cells(self, row: Fit) -> dict[str, str]:
        return {
            "verdict": row.verdict,
            "series": row.series,
            "axis": row.axis,
            "shape": row.shape,
            "constant": show_rounded(row.constant),
            "interval": f"{show_rounded(row.constant_low)} to {show_rounded(row.constant_high)}",
        }

    def __str__(self) -> str:
        return "\n".join(
            wrap(f"{fit.verdict}: {fit.series}, along {fit.axis}", rest="  ")
            + f"\n{wrap(fit.reason, '  ', '  ')}"
            for fit in self
        )


class Study(Results[SweepRow]):
    """One row for each point. `accounts` are in the same order."""

    def __init__(self, accounts: Iterable[Account], left_out: Mapping[str, str] | None = None):
        self.accounts = list(accounts)
        super().__init__((a.row(ALPHA / len(self.accounts)) for a in self.accounts), left_out)

    @functools.cached_property
    def series(self) -> list[Series]:
        return find_series(self, self.accounts)

    @functools.cached_property
    def fits(self) -> Fits:
        return Fits(fit for series in self.series for fit in series.fits())

    @property
    def consistent(self) -> bool:
        """Also false if the bits outgrow a stated shape."""
        return super().consistent and all(fit.verdict != FASTER for fit in self.fits)

    @property
    def headline(self) -> str:
        return headline(self, sum(fit.verdict == FASTER for fit in self.fits))

    def failures(self) -> list[str]:
        """A line for each protocol that is not consistent somewhere, or outgrows its shape."""
        lines = [
            f"{verdict}: {self.title_of(rows[0])}, in {count:,} of {counted(len(rows), 'row')}"
            for verdict in VERDICTS[:-1]
            for rows in self.groups()
            if (count := sum(row.verdict == verdict for row in rows))
        ]
        outgrown = (fit for fit in self.fits if fit.verdict == FASTER)
        return lines + [f"{FASTER}: {fit.series}, along {fit.axis}" for fit in outgrown]

    def summary(self) -> str:
        return "\n".join([wrap(self.headline), *(wrap(f, "  ", "    ") for f in self.failures())])

    def groups(self) -> list[list[SweepRow]]:
        """The rows of each protocol and distribution, in the order in which they first come."""
        grouped: dict[tuple[Any, ...], list[SweepRow]] = {}
        for row in self:
            grouped.setdefault(
                (row.game, row.protocol, row.distribution, row.seed, row.source), []
            ).append(row)
        return list(grouped.values())

    @functools.cached_property
    def _sources(self) -> dict[tuple[str, str], list[str]]:
        found: dict[tuple[str, str], list[str]] = {}
        for game, protocol, source in dict.fromkeys((r.game, r.protocol, r.source) for r in self):
            found.setdefault((game, protocol), []).append(source)
        return found

    def title_of(self, row: SweepRow) -> str:
        """Versions of a plug-in are numbered in the order in which the results first have them."""
        sources = self._sources[row.game, row.protocol]
        version = f" (version {sources.index(row.source) + 1} of {len(sources)}, {row.source[:6]})"
        return f"{row.game} by {row.protocol}{version * (len(sources) > 1)} on {row.distribution}"

    def to_table(self, format: str = "simple") -> str:
        """Markdown and LaTeX are for papers: each game has its own table, with a caption."""
        write = {"github": as_markdown, "latex": as_latex}.get(check_format(format))
        return "\n\n".join(map(write, sheets(self))) if write else super().to_table(format)

    def record(self, row: SweepRow) -> dict[str, Any]:
        fields = super().record(row)
        return (
            {**fields.pop("extra"), **fields}
            if row.extra
            else {k: v for k, v in fields.items() if k != "extra"}
        )

    def __str__(self) -> str:
        tables = (_section(self.title_of(rows[0]), rows) for rows in self.groups())
        growth = f"How the bits grow:\n{self.fits}" if self.fits else ""
        return "\n\n".join(filter(None, [self.summary(), *tables, wrap(KEY), growth]))

    def _repr_html_(self) -> str:
        told = [
            f"{self.title_of(rows[0])}: {line}" for rows in self.groups() for line in _notes(rows)
        ]
        told += [f"{fit.series}, along {fit.axis}: {fit.reason}" for fit in self.fits]
        tables = (
            h.remark(own.title) + h.caption(own) + h.table(own.columns) for own in sheets(self)
        )
        opening = f"<p><b>{h.text(self.headline)}</b></p>"
        return "".join([opening, *tables, h.listing(list(map(h.text, told)))])


def _section(title: str, rows: list[SweepRow]) -> str:
    first, names = rows[0], varying(rows)
    shared = {name: value for name, value in first.params.items() if name not in names}
    cells = [
        {"verdict": row.verdict}
        | {f"{name} ": show_value(row.params.get(name, "-")) for name in names}
        | {"trials": f"{row.trials:,}"}
        | {name: text for name, text in figures(row).items() if name != "rounds"}
        for row in rows
    ]
    settings = ", ".join(filter(None, [show_params(shared), f"seed {first.seed}"]))
    notes = (wrap(line, rest="  ") for line in _notes(rows))
    return "\n".join([wrap(f"{title}: {settings}"), as_table(cells, "simple", ["verdict"]), *notes])


def _notes(rows: list[SweepRow]) -> list[str]:
    """Of one protocol's rows, the reasons that the table does not make plain."""
    told = (
        row
        for row in rows
        if row.verdict != CONSISTENT
        or MENDED in row.reason
        or (row is rows[0] and NO_CLAIM in row.reason)
    )
    return reasons(told, rows)

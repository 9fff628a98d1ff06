"""The report of an audit: the verdict, a line for each check, notes, and the reductions' rows."""

import html
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from commgames.core.bounds import Shape
from commgames.core.numbers import show_params
from commgames.measure.rows import Row
from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.report.text.explanations import explanations
from commgames.report.text.formats import as_table
from commgames.report.text.results import Results, figures
from commgames.report.text.tables import wrap
from reductions.auditing.probes import probes_text

PASSED, FAILED, NOTED = "passed", "failed", "note"
UNCLEAR, UNFINISHED, NOT_RUN, NO_CLAIM = "unclear", "unfinished", "not run", "no claim"

_LEGEND = (
    "worst: the highest error rate in any one test case. It can exceed the claim by chance.",
    "detects: an error rate this high would have been caught, in the check's best-tested case.",
)


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """One line of the report. docs/audits.md explains the fields."""

    check: str
    result: str
    tried: str
    streams: int = 0
    worst_error: float | None = None
    worst_case: str | None = None
    claim: float | None = None
    detectable: float | None = None
    verdict: str | None = None
    reason: str = ""
    witness: str | None = None


@dataclass(frozen=True, kw_only=True)
class AuditRow(Row):
    """`params` are the algorithm's and the reduction's; `game_params` follow from them.

    `checks` and `notes` are about the whole audit, and the same in each of its rows.
    """

    algorithm: str
    reduction: str
    game_params: dict[str, Any]
    state_bits_max: int
    algorithm_errors: int
    details: dict[str, float]
    witness: str | None = None
    checks: tuple[CheckResult, ...] = ()
    notes: tuple[str, ...] = ()
    shapes: tuple[Shape, ...] = ()  # the task's, where the row measured cell probes


def badness(judged: Any) -> int:
    """For sorting rows, checks or findings by their verdict, the worst first."""
    return VERDICTS.index(judged.verdict or CONSISTENT)


class Audit(Results[AuditRow]):
    """`task` and `params` are those at which the checks ran."""

    varies = "distribution"
    task = ""
    params: dict[str, Any] | None = None

    @property
    def checks(self) -> Sequence[CheckResult]:
        return self[0].checks if self else ()

    @property
    def notes(self) -> Sequence[str]:
        return self[0].notes if self else ()

    def conclusions(self) -> list[str]:
        """The opening has the verdict, and the checks have told their own failures."""
        told = tuple(each.reason for each in self._failures())
        taken = any(row.reason.startswith(told) for row in self)
        shared = ["A failed check gives its verdict to every row, whatever the row's own error."]
        return shared * taken + explanations(
            self, lambda row: row.reason.startswith(told), lambda row: row.reduction
        )

    def _failures(self) -> list[CheckResult]:
        return sorted((check for check in self.checks if check.verdict), key=badness)

    def _opening(self) -> list[str]:
        worst = min(self, key=badness).verdict
        lines = [f"{worst}: {self[0].algorithm}", *(each.reason for each in self._failures()[:1])]
        if worst == CONSISTENT and self.checks:
            open_ = [each.check for each in self.checks if each.result in (UNCLEAR, UNFINISHED)]
            doubt = f", but these did not come to an end: {', '.join(open_)}" * bool(open_)
            judged = any(each.streams for each in self.checks)
            lines.append(
                f"No check found a failure{doubt}."
                if judged
                else "Nothing was judged in the time given, so this says nothing about it."
            )
            lines += self._against_floor()
        return lines

    def _against_floor(self) -> list[str]:
        """The highest floor says most about the sketch."""
        row = max(self, key=lambda row: row.floor_bits or 0)
        if not (row.floor_bits and row.ratio and row.floor_bits >= 1):
            return []
        shown = figures(row)
        return [
            f"As a protocol for {row.game} it sends {shown['bits']} bits, "
            f"{shown['ratio']} times the floor of {shown['floor']}."
        ]

    def _table(self, format: str) -> str:
        def rate(value: float | None) -> str:
            return "-" if value is None else f"{value:.2g}"

        cells = [
            {
                "result": each.result,
                "check": each.check,
                "tried": each.tried,
                "streams": f"{each.streams:,}" if each.streams else "-",
                "worst": rate(each.worst_error),
                "claim": rate(each.claim),
                "detects": rate(each.detectable),
            }
            for each in self.checks
        ]
        return as_table(cells, format, ("result", "check", "tried"))

    def _remarks(self) -> list[str]:
        first = self._failures()[:1]
        told = (each for each in self.checks if each.reason and each not in first)
        return [
            *(f"{each.check}: {each.reason}" for each in told),
            *(f"note: {n}" for n in self.notes),
        ]

    def _probes(self) -> list[str]:
        return [probes_text(r.details, r.state_bits_max, r.shapes) for r in self if r.shapes]

    def __str__(self) -> str:
        if not self:
            return ""
        parts = ["\n".join(map(wrap, self._opening()))]
        if self.checks:
            title = wrap(f"{self.task}: {show_params(self.params or {})}, seed {self[0].seed}")
            parts += [f"{title}\n{self._table('simple')}", "\n".join(_LEGEND)]
            parts.append("\n".join(wrap(line, rest="  ") for line in self._remarks()))
        parts += [super().__str__(), *self._probes()]
        witnesses = [each.witness for each in (*self._failures(), *self) if each.witness]
        commands = (shlex.join([each, self[0].algorithm]) for each in dict.fromkeys(witnesses))
        if witnesses:
            parts.append("\n  commgames replay ".join(["To see a failure again:", *commands]))
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        if not self:
            return ""
        opening, remarks = (
            "".join(f"<p>{html.escape(line)}</p>" for line in lines)
            for lines in (self._opening(), [*_LEGEND, *self._remarks()])
        )
        probes = "".join(f"<pre>{html.escape(text)}</pre>" for text in self._probes())
        return f"{opening}{self._table('html')}{remarks}{super()._repr_html_()}{probes}"

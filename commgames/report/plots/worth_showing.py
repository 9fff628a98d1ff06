"""Which of a study's plots a page shows."""

from collections.abc import Iterable, Sequence

from commgames.measure.verdicts import CONSISTENT
from commgames.report.plots.grouping import Chart, grouped
from commgames.sweeps.curves.shapes import FASTER

_MOST_PLOTS = 9  # for each game
_RISING = 1.5  # a floor that grows by this factor is worth seeing, even under a flat line


def worth_showing(charts: Iterable[Chart]) -> list[Chart]:
    """Every plot that shows a failure, and after those the ones that add to the table.

    Of these, one of each kind and axis comes before a second of any, and the fullest first.
    """
    fullest = sorted(charts, key=lambda chart: -sum(len(line.rows) for line in chart.lines))
    failures = list(filter(_shows_a_failure, fullest))
    others = (chart for chart in fullest if _varies(chart) and not _shows_a_failure(chart))
    groups = grouped(others, lambda chart: chart.subject)
    ranked = sorted((pair for g in groups for pair in enumerate(g)), key=lambda pair: pair[0])
    return failures + [chart for _, chart in ranked[: max(0, _MOST_PLOTS - len(failures))]]


def _shows_a_failure(chart: Chart) -> bool:
    verdicts = {row.verdict for line in chart.lines for row in line.rows} - {CONSISTENT}
    if chart.kind == "error":  # it has the claims, but no floors
        return "claim-refuted" in verdicts
    if chart.kind == "tradeoff":
        return bool(verdicts)
    outgrown = any(fit.verdict == FASTER for line in chart.lines for fit in line.fits())
    return outgrown or bool(verdicts - {"claim-refuted"})


def _varies(chart: Chart) -> bool:
    lines = [line.rows for line in chart.lines]
    if chart.kind == "error":
        return any(len({row.error for row in rows}) > 1 for rows in lines)
    if chart.kind == "tradeoff":
        points = {(row.error, row.bits_max) for rows in lines for row in rows}
        return all(len(set(values)) > 1 for values in zip(*points, strict=True))
    return any(
        len({row.bits_max for row in rows}) > 1 or _rises([row.floor_bits or 0 for row in rows])
        for rows in lines
    )


def _rises(floors: Sequence[float]) -> bool:
    return max(floors) > _RISING * max(1, min(floors))

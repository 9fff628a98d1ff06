"""Bits against a parameter, bits against error, and error against a parameter."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from commgames.core.errors import InputError, unknown
from commgames.core.numbers import show_rounded
from commgames.measure.verdicts import CONSISTENT
from commgames.report.plots import scales
from commgames.report.plots.floors import floors_against_error, floors_along_axis, rounds_note
from commgames.report.plots.grouping import KINDS, Chart, tradeoffs
from commgames.report.plots.selection import select
from commgames.report.plots.settings import settings_for
from commgames.report.plots.style import (
    add_legend,
    colour,
    ink_of,
    literal,
    marker,
    new_axes,
    shown,
)
from commgames.report.study import Study
from commgames.sweeps.curves.series import Series, find_series
from commgames.sweeps.curves.shapes import shape_at

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GREEK = {"delta": "δ", "epsilon": "ε", "phi": "φ"}
_DASHES = ((4, 2), (1.5, 1.5), (7, 2, 1.5, 2))
_CLAIM: dict[str, Any] = {"fillstyle": "none", "linestyle": "none", "markersize": 7}


def plot(
    study: Study,
    kind: str = "bits",
    *,
    axis: str | None = None,
    where: Mapping[str, Any] | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw one game's rows: `bits` or `error` along `axis`, or the `tradeoff` between the two.

    `where` keeps the rows with the given fields or parameters. Without `ax` the axes are new, and
    a notebook shows them.
    """
    if kind not in KINDS:
        raise unknown("kind of plot", kind, KINDS)
    rows, accounts = select(study, where or {})
    if kind == "tradeoff":
        lines = [line for family in tradeoffs(rows, accounts) for line in family]
    else:
        lines = find_series(rows, accounts)
        axes = list(dict.fromkeys(line.axis for line in lines))
        if axis is not None and axis not in axes:
            raise unknown("axis", axis, axes)
        if axis is None and len(axes) > 1:
            raise InputError(f"{' and '.join(axes)} vary: choose one with axis=")
        lines = [line for line in lines if axis in (None, line.axis)]
    if not lines:
        raise InputError("there is nothing to draw: no parameter varies, or the rows are faulty")
    with settings_for(ax):
        return _draw(Chart(kind, lines), ax) if ax else shown(_draw(Chart(kind, lines), None))


def draw(chart: Chart) -> "Axes":
    """For a file."""
    with settings_for(None):
        return _draw(chart, None)


def _draw(chart: Chart, ax: "Axes | None") -> "Axes":
    own, ax = ax is None, ax or new_axes()
    names = chart.names()
    if chart.kind != "error":
        pairs = zip(names, chart.lines, strict=True)
        names = [name + rounds_note(line, chart.lines) for name, line in pairs]
    painter = {"bits": _bits, "tradeoff": _tradeoff, "error": _error}[chart.kind]
    painter(ax, chart.lines, [literal(name) for name in names])
    _ring_findings(ax, chart)
    axis = chart.lines[0].axis
    ax.set_xlabel("measured error" if chart.kind == "tradeoff" else literal(_GREEK.get(axis, axis)))
    ax.set_ylabel("measured error" if chart.kind == "error" else "bits")
    ax.set_title(literal(chart.title), fontsize="medium")
    ax.grid(color=ink_of(ax), alpha=0.08, linewidth=0.6)
    add_legend(ax, below=own)
    return ax


def _xs(line: Series) -> list[float]:
    return [float(row.params[line.axis]) for row in line.rows]


def _look(number: int, line: Series) -> dict[str, Any]:
    size = 5 if len(line.rows) <= 30 else 2.5
    return {"color": colour(number), "marker": marker(number), "ms": size, "lw": 1.3, "zorder": 3}


def _bits(ax: "Axes", lines: Sequence[Series], names: Sequence[str]) -> None:
    in_view: list[float] = []
    for number, line in enumerate(lines):
        bits, fits = [row.bits_max for row in line.rows], list(line.fits())
        look = _look(number, line)
        if fits:  # a solid line would hide a good fit
            look |= {"color": (colour(number), 0.35), "mfc": colour(number), "mec": colour(number)}
        ax.plot(_xs(line), bits, label=names[number], **look)
        for order, fit in enumerate(fits):
            subjects = [account.label.subject for account in line.accounts]
            shape = [shape_at(fit.shape, s.game_params | s.params) for s in subjects]
            fitted = [fit.constant * value if 0 < value < math.inf else math.nan for value in shape]
            label = literal(f"{show_rounded(fit.constant)} × {fit.shape}", lines=1)
            dashes = _DASHES[order % len(_DASHES)]
            ax.plot(_xs(line), fitted, color=colour(number), lw=1.1, dashes=dashes, label=label)
            in_view += [value for value in fitted if min(bits) / 2 < value < 2 * max(bits)]
    in_view += floors_along_axis(ax, lines)
    scales.parameter_scale(ax, (x for line in lines for x in _xs(line)))
    scales.bits_scale(ax, [row.bits_max for line in lines for row in line.rows], in_view)


def _tradeoff(ax: "Axes", lines: Sequence[Series], names: Sequence[str]) -> None:
    for number, line in enumerate(lines):
        rows, ink = line.rows, colour(number)
        bits = [row.bits_max for row in rows]
        ax.plot([row.error for row in rows], bits, label=names[number], **_look(number, line))
        ends = [row.error_low for row in rows], [row.error_high for row in rows]
        ax.hlines(bits, *ends, color=ink, alpha=0.3, lw=3.5)
        ax.plot(_claims(line), bits, color=ink, marker=marker(number), **_CLAIM)
    ax.plot([], [], color="grey", alpha=0.5, lw=3.5, label="the error's interval")
    if any(row.claimed_error is not None for line in lines for row in line.rows):
        ax.plot([], [], color="grey", marker="o", label="claimed error", **_CLAIM)
    _scale_errors(ax, "x", lines)
    floors = list(floors_against_error(ax, lines))
    scales.bits_scale(ax, [row.bits_max for line in lines for row in line.rows], floors)


def _error(ax: "Axes", lines: Sequence[Series], names: Sequence[str]) -> None:
    for number, line in enumerate(lines):
        xs, rows, ink = _xs(line), line.rows, colour(number)
        ax.plot(xs, [row.error for row in rows], label=names[number], **_look(number, line))
        ends = [row.error_low for row in rows], [row.error_high for row in rows]
        ax.fill_between(xs, *ends, color=ink, alpha=0.3 / (1 + len(lines)), lw=0)
        ax.plot(xs, ends[1], color=ink, alpha=0.5, lw=0.5)
        # Out of step, so that lines with one claim do not hide each other.
        ax.plot(xs, _claims(line), color=ink, lw=1.3, linestyle=(2 * number, (2, 3)))
    ax.fill_between([], [], color="grey", alpha=0.25, lw=0, label="the error's interval")
    if any(row.claimed_error is not None for line in lines for row in line.rows):
        ax.plot([], [], color="grey", lw=1.3, dashes=(2, 3), label="claimed error")
    scales.parameter_scale(ax, (x for line in lines for x in _xs(line)))
    _scale_errors(ax, "y", lines)


def _claims(line: Series) -> list[float]:
    return [math.nan if row.claimed_error is None else row.claimed_error for row in line.rows]


def _scale_errors(ax: "Axes", side: scales.Side, lines: Sequence[Series]) -> None:
    rows = [row for line in lines for row in line.rows]
    rates = [rate for row in rows for rate in (row.error, row.error_high, row.claimed_error or 0)]
    scales.error_scale(ax, side, rates, max(rates))


def _ring_findings(ax: "Axes", chart: Chart) -> None:
    points = [
        (
            row.error if chart.kind == "tradeoff" else float(row.params[line.axis]),
            row.error if chart.kind == "error" else row.bits_max,
        )
        for line in chart.lines
        for row in line.rows
        if row.verdict != CONSISTENT
    ]
    if points:
        xs, ys = zip(*points, strict=True)
        ax.plot(xs, ys, "o", color=ink_of(ax), ms=12, fillstyle="none", label="not consistent")

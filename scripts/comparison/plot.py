"""Bits against error beside the floor, with a panel for each task."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from commgames.report.plots.style import WIDTH, colour, marker, render
from comparison.contests import CONTESTS
from comparison.measuring import Measurement
from comparison.tables import by_task

_AXES = {"delta": "false positive rate δ", "epsilon": "error ε", "phi": "threshold φ"}


def figure(measurements: Sequence[Measurement]) -> bytes:
    groups = by_task(measurements)
    rows = math.ceil(len(groups) / 2)
    whole = Figure((2.4 * WIDTH, 3 * rows), layout="constrained")
    for place, group in enumerate(groups.values(), 1):
        ax = whole.add_subplot(rows, 2, place)
        _panel(ax, group)
    return render(ax, "svg", inline_as="libraries")  # text stays text, so the file is small


def _panel(ax: Axes, group: Sequence[Measurement]) -> None:
    contest = CONTESTS[group[0].task]
    for number, each in enumerate(group):
        promises = each.delta is not None
        ax.plot(
            *zip(*each.sizes, strict=True),
            label=each.name + ("" if promises else "\n(at its measured error)"),
            color=colour(number),
            marker=marker(number),
            markersize=7 if number == 0 else 4.5,  # so that an equal second does not hide it
            markerfacecolor=None if each.passes else "none",
            linestyle=":" if not promises else "-" if each.passes else "--",
            linewidth=1.2,
        )
    # The floor that binds them all is that of the weakest promise.
    if floors := max(group, key=lambda each: each.delta or 0).floors:
        ax.plot(*zip(*floors, strict=True), label="floor", color="0.35", linewidth=2.5)
    ax.set(xscale="log", yscale="log", xlabel=_AXES[contest.axis], ylabel="bits when full")
    ax.set_title(contest.title, fontsize="medium")
    for axis in ax.xaxis, ax.yaxis:
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1,) if high > 200 * low else (1, 2, 5)))
        axis.set_major_formatter(
            FuncFormatter(lambda value, _: f"{value:,.6f}".rstrip("0").rstrip("."))
        )
        axis.set_minor_locator(NullLocator())
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)

"""The look that all figures share, and their files. None of this touches pyplot or a display."""

import io
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

from commgames.core.errors import unknown
from commgames.report.plots.settings import default_settings
from commgames.report.text.formats import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PLOT_FORMATS = ("svg", "pdf", "png")
WIDTH = 5.4  # inches
# Okabe and Ito's palette for colour-blind readers, with wine for its yellow, which is too pale.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#000000")
_MARKERS = "os^DvPX*"
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "pdf": {"CreationDate": None},
    "png": {},
}


def colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def ink_of(ax: "Axes") -> Any:
    """The colour of the axes' own text, which shows on a dark background too."""
    return ax.xaxis.label.get_color()


def marker(number: int) -> str:
    """Colours and markers repeat out of step, so that 64 lines all differ."""
    return _MARKERS[(number + number // len(_MARKERS)) % len(_MARKERS)]


def literal(text: str, width: int = 52, lines: int = 2) -> str:
    """Text that matplotlib shows as it is, in a few lines. If it is too long, its middle goes."""
    text, room = printable(text), width * lines - 2 * (lines - 1)
    if len(text) > room:
        text = f"{text[: room // 2]}…{text[-((room - 1) // 2) :]}"
    parts = textwrap.wrap(text, width)
    if len(parts) > lines:
        parts = [text[i : i + width] for i in range(0, len(text), width)]
    # Two dollars would start mathematics, and a leading underscore hides a legend's entry.
    return " " * text.startswith("_") + "\n".join(parts).replace("$", r"\$")


def new_axes(height: float = 3.5) -> "Axes":
    from commgames.report.plots.own_figure import OwnFigure

    ax = OwnFigure((WIDTH, height), layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def shown(ax: "Axes") -> "Axes":
    """Hand the user axes that `new_axes` made. A notebook shows them when the cell ends."""
    from commgames.report.plots.own_figure import OwnFigure

    # Ticks are made on first use, in the style of that moment, and later ones copy the first.
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_major_ticks(1)
        axis.get_minor_ticks(1)
    assert isinstance(ax.figure, OwnFigure)
    ax.figure.show_after_cell()
    return ax


def figure_of(ax: "Axes") -> "Figure":
    from matplotlib.figure import Figure

    assert isinstance(ax.figure, Figure)
    return ax.figure


def add_legend(ax: "Axes", below: bool) -> None:
    """Below the axes the figure grows to hold it, so the plot keeps its size."""
    handles, labels = ax.get_legend_handles_labels()
    if not below:
        ax.legend(handles, labels, fontsize="small", framealpha=0.85)
        return
    widths, half = [max(map(len, label.split("\n"))) for label in labels], -(-len(labels) // 2)
    columns = 2 if max(widths[:half]) + max(widths[half:], default=0) <= 64 else 1
    lines = sum(label.count("\n") + 1 for label in labels)
    figure = figure_of(ax)
    figure.set_figheight(figure.get_figheight() + 0.19 * -(-lines // columns))
    figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, fontsize=9, frameon=False
    )


def check_plot_format(name: str) -> str:
    if name.lower() not in PLOT_FORMATS:
        raise unknown("plot format", name, PLOT_FORMATS)
    return name.lower()


def render(ax: "Axes", format: str, inline_as: str = "") -> bytes:
    """The same figure gives the same bytes. Within a page, `inline_as` keeps its ids apart."""
    return _saved(figure_of(ax), format, inline_as)


def as_png(figure: "Figure") -> tuple[bytes, dict[str, int]]:
    """For a notebook, with the width at which to show it."""
    return _saved(figure, "png"), {"width": round(100 * figure.get_figwidth())}


def _saved(figure: "Figure", format: str, inline_as: str = "") -> bytes:
    settings = {
        "svg.hashsalt": inline_as or "commgames",
        "svg.fonttype": "none" if inline_as else "path",
        "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    }
    data = io.BytesIO()
    with default_settings(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(data, format=format, dpi=200, metadata=_UNDATED[format])
    return data.getvalue()

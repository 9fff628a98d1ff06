"""A game's matrix as a picture, with a protocol's rectangles or with a fooling set."""

import base64
import colorsys
import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.errors import InputError
from commgames.core.game import Game
from commgames.core.tabulating import Table
from commgames.matrices.matrix import group_rows
from commgames.measure.every_pair import as_text, input_names
from commgames.report.output_file import Output
from commgames.report.plots.settings import settings_for
from commgames.report.plots.style import (
    PLOT_FORMATS,
    as_png,
    figure_of,
    literal,
    new_axes,
    render,
    shown,
)
from commgames.sweeps.results.result_file import File

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_DRAWN = 256  # inputs of one party
_MOST_WRITTEN = 32  # with more, the cells are too small for their answers
_INK, _WRONG, _OUTSIDE = "#222222", "#C00000", (1.0, 1.0, 1.0)
_HUES = (0.57, 0.08, 0.36, 0.85, 0.15, 0.72, 0.48, 0.98)


def check_drawable(name: str, table: Table) -> None:
    if max(table.matrix.kinds.shape) > MOST_DRAWN:
        raise InputError(
            f"{name} is too large to draw: it has {len(table.xs):,} × {len(table.ys):,} pairs, "
            f"and a picture at most {MOST_DRAWN} × {MOST_DRAWN}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Picture:
    """`parts` has, for each cell, the place of its transcript in `transcripts`, or −1.

    Without `parts`, the cells in `rings` are a fooling set.
    """

    _game: Game
    _table: Table
    title: str
    _parts: Array | None = None
    _transcripts: Sequence[str] = ()
    _rings: Sequence[Sequence[int]] = ()
    _wrong: Sequence[Sequence[int]] = ()

    def save(self, path: File) -> None:
        """Write it to a .svg, .pdf or .png file."""
        self.write(Output(path, PLOT_FORMATS))

    def write(self, target: Output) -> None:
        target.write(render(self._alone(), target.ending))

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return as_png(figure_of(self._alone()))

    def as_html(self) -> str:
        data, size = self._repr_png_()
        source = f"data:image/png;base64,{base64.b64encode(data).decode()}"
        return f'<img src="{source}" width="{size["width"]}" alt="{html.escape(self.title)}">'

    def __repr__(self) -> str:
        return f"<Picture: {self.title}>"

    def draw(self, ax: "Axes | None" = None) -> "Axes":
        """Without `ax` the axes are new, and a notebook shows them."""
        with settings_for(ax):
            return self._draw(ax) if ax else shown(self._draw(None))

    def _alone(self) -> "Axes":
        with settings_for(None):
            return self._draw(None)

    def _draw(self, ax: "Axes | None") -> "Axes":
        kinds = self._table.matrix.kinds
        parts = np.where(kinds < 0, -1, kinds if self._parts is None else self._parts)
        rows, columns = (np.arange(size) for size in kinds.shape)
        if self._parts is not None:
            rows, columns = _gathered(self._parts), _gathered(self._parts.T)
        parts, kinds = parts[np.ix_(rows, columns)], kinds[np.ix_(rows, columns)]
        ax, points = (ax, _cell_points(ax, kinds.shape)) if ax else _axes_for(kinds.shape)
        ax.imshow(self._colours(parts, kinds), aspect="auto", interpolation="nearest")
        self._label(ax, rows, columns, points)
        if self._parts is not None:
            _outline(ax, parts, min(1.4, points / 8))
        if max(kinds.shape) <= _MOST_WRITTEN:
            self._write(ax, parts, kinds, points)
        for cells, marker, ink, size in (
            (self._rings, "o", _INK, 0.8),
            (self._wrong, "s", _WRONG, 0.95),
        ):
            if len(cells):
                i, j = np.transpose(cells)
                at = np.argsort(columns)[j], np.argsort(rows)[i]
                look: dict[str, Any] = {"facecolors": "none", "edgecolors": ink, "marker": marker}
                ax.scatter(*at, s=(size * points) ** 2, lw=min(2, points / 6), zorder=3, **look)
        ax.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5))
        return ax

    def _colours(self, parts: Array, kinds: Array) -> Array:
        """If each rectangle has one answer, that gives its hue. Rectangles differ in shade."""
        count = int(parts.max()) + 1
        answers = np.zeros(count, int)
        answers[parts[parts >= 0]] = kinds[parts >= 0]
        pure = self._table.matrix.is_function and (answers[parts] == kinds)[parts >= 0].all()
        colours, seen = [], dict[int, int]()
        for part, answer in enumerate(answers.tolist()):
            family = answer if pure else part
            hue = _HUES[family] if family < len(_HUES) else family * 0.381966 % 1
            seen[family] = shade = seen.get(family, -1) + 1
            light = 0.88 - 0.22 * (shade * 0.618034 % 1)
            colours.append(colorsys.hls_to_rgb(hue, light, 0.7))
        return np.asarray(np.array([*colours, _OUTSIDE])[parts])

    def _write(self, ax: "Axes", parts: Array, kinds: Array, points: float) -> None:
        table = self._table
        answers = [as_text(int(a) if isinstance(a, bool | np.bool_) else a) for a in table.answers]
        texts = ["|".join(answers[a] for a in choice) for choice in table.matrix.choices] + ["*"]
        texts = [literal(text, 9, 1) for text in texts]
        size = min(12, 0.45 * points, 1.35 * points / max(map(len, texts)))
        small = min(7, 1.4 * points / max(map(len, ["1", *self._transcripts])))
        named = bool(self._transcripts) and small >= 4.5
        for (i, j), kind in np.ndenumerate(kinds):
            look: dict[str, Any] = {"ha": "center", "va": "center", "in_layout": False}
            ax.text(j, i - 0.1 * named, texts[kind], size=size, color=_INK, **look)
            if named and kind >= 0:
                words = self._transcripts[int(parts[i, j])]
                ax.text(j, i + 0.27, words, size=small, color="#444444", **look)

    def _label(self, ax: "Axes", rows: Array, columns: Array, points: float) -> None:
        hers, his = input_names(self._game, self._table)
        for axis, order, names, party in (
            (ax.yaxis, rows, hers, self._game.parties[0]),
            (ax.xaxis, columns, his, self._game.parties[1]),
        ):
            places = range(0, len(order), -(-len(order) // _MOST_WRITTEN))
            labels = [literal(names[int(order[place])], 14, 1) for place in places]
            wide = axis is ax.xaxis and 5.5 * max(map(len, labels)) > points * places.step
            axis.set_ticks(places, labels, size=8, rotation=90 * wide, usetex=False)
            axis.set_label_text(f"{party.capitalize()}'s input")
        ax.xaxis.tick_top()
        ax.xaxis.set_label_position("top")
        ax.tick_params(length=0)
        ax.spines[:].set_visible(True)
        lines = (literal(line, 56, 2) for line in self.title.split("\n"))
        ax.set_title("\n".join(lines), fontsize="medium", pad=10)


def _gathered(parts: Array) -> Array:
    """An order of the rows: their own, unless another leaves the rectangles in far fewer pieces."""
    first_part = np.where(parts < 0, parts.max(), parts).min(axis=1)
    own, other = np.arange(len(parts)), np.lexsort((group_rows(parts), first_part))
    cuts = [np.count_nonzero(np.diff(parts[order], axis=0)) for order in (own, other)]
    return other if cuts[1] < 0.8 * cuts[0] else own


def _axes_for(shape: Sequence[int]) -> tuple["Axes", float]:
    """The axes, and the side of a cell in points."""
    height, width = (min(size * min(0.62, 7.2 / min(max(shape), 32)), 7.2) for size in shape)
    ax = new_axes(height + 1.5)
    figure_of(ax).set_figwidth(max(width + 1, 4.8))
    ax.set_box_aspect(height / width)
    return ax, 72 * min(height / shape[0], width / shape[1])


def _cell_points(ax: "Axes", shape: Sequence[int]) -> float:
    box = ax.get_window_extent()
    return float(72 / ax.figure.dpi * min(box.height / shape[0], box.width / shape[1]))


def _outline(ax: "Axes", parts: Array, width: float) -> None:
    i, j = np.nonzero(parts[:, 1:] != parts[:, :-1])
    ax.vlines(j + 0.5, i - 0.5, i + 0.5, color=_INK, lw=width, capstyle="projecting")
    i, j = np.nonzero(parts[1:] != parts[:-1])
    ax.hlines(i + 0.5, j - 0.5, j + 0.5, color=_INK, lw=width, capstyle="projecting")

"""What `solve` returns: its rows, in words and in pictures, and the protocol that it found."""

import contextlib
import functools
import html
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from commgames.core.errors import InputError, shorten, unknown
from commgames.core.game import Game
from commgames.core.numbers import counted, show_params
from commgames.core.protocol import Protocol
from commgames.games.optimal import playing
from commgames.matrices.analysis import MODELS
from commgames.matrices.depth import MOST_SEARCHED
from commgames.matrices.trees import everything, leaves
from commgames.measure.every_pair import input_names
from commgames.measure.solution_rows import Measure, Solved
from commgames.report.plots.matrix_picture import Picture, check_drawable
from commgames.report.text.formats import as_table
from commgames.report.text.tables import Table, wrap

DRAWINGS = (*MODELS, "fooling-set")
_MOST_PRINTED = 16  # rectangles


class Solution(Table[Measure]):
    """A row for each measure. `solution["rank"]` is the row of that name."""

    text_columns = ("measure", "what it is")

    def __init__(
        self, solved: Solved, rows: Iterable[Measure], left_out: Mapping[str, str]
    ) -> None:
        super().__init__(rows, left_out)
        self._solved = solved

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        rows = {row.measure: row for row in self}
        if key in self.left_out:
            raise InputError(f"{key} was left out: {self.left_out[key]}")
        if key not in rows:
            raise unknown("measure", key, rows)
        return rows[key]

    @functools.cached_property
    def game(self) -> type[Game]:
        """The game's class, with the size that was solved as its default."""
        game = self._solved.game
        members = {"name": game.name, "__doc__": game.__doc__, "__module__": game.__module__}
        return (
            type(game) if not game.params else type(game.name, (type(game),), members | game.params)
        )

    @functools.cached_property
    def protocol(self) -> type[Protocol]:
        """The best protocol that was found, for `run` and `trace`."""
        return playing(self._whole().table, self._solved.analysis.depths)

    def _whole(self) -> Solved:
        if not self._solved.table.is_whole:
            raise InputError("the time ran out before all answers were known: raise the timeout")
        return self._solved

    def picture(self, measure: str = "deterministic") -> Picture:
        """The matrix with the rectangles of a measure's protocol, or with the fooling set."""
        if measure not in DRAWINGS:
            raise unknown("picture", measure, DRAWINGS)
        game, table, row = self._whole().game, self._solved.table, self[measure]
        check_drawable(game.name, table)
        if measure == "fooling-set":
            sets = [row.witness, *row.witness["others"]]
            rings = [cell for each in sets for cell in each["cells"]]
            title = f"{len(rings)} cells, of which no two fit in one rectangle"
            return Picture(game, table, f"{self._subject}\n{title}", _rings=rings)
        merged, transcripts = table.merged, list[str]()
        parts = np.zeros(merged.matrix.kinds.shape, int)
        tree = self._solved.analysis.depths[measure].tree
        for transcript, rectangle in leaves(tree, everything(merged.matrix)):
            parts[np.ix_(*rectangle)] = len(transcripts)
            transcripts.append("".join(bits for _, bits in transcript))
        title = f"{counted(row.upper, 'bit')} cut it into {counted(len(transcripts), 'rectangle')}"
        parts = parts[np.ix_(*merged.place)]
        return Picture(game, table, f"{self._subject}\n{title}", parts, transcripts)

    def cells(self, row: Measure) -> dict[str, str]:
        return {
            "measure": shorten(row.measure, 19),
            "value": _interval(row),
            "bits ≥": "" if row.bound is None else str(row.bound),
            "what it is": shorten(row.meaning, 51),
        }

    @property
    def _subject(self) -> str:
        return ", ".join(filter(None, [self[0].game, show_params(self[0].params)]))

    def _opening(self) -> list[str]:
        table, textbook, channel = self._solved.table, self["deterministic"], self["channel"]
        result = f"The best deterministic protocol takes {_bits(textbook)}"
        if _bits(channel) != _bits(textbook):
            result += f", or {_interval(channel)} if the answerer need not speak"
        size = f"{self._subject}: {len(table.xs):,} × {len(table.ys):,} pairs of inputs"
        if table.is_whole and not table.matrix.is_total:
            size += f", of which {int(table.matrix.legal.sum()):,} keep the promise"
        return [f"{result}.", " ".join([f"{size}.", *getattr(self._solved.game, "_notes", ())])]

    def _remarks(self) -> list[str]:
        remarks = []
        if any(row.bound is not None for row in self):
            remarks.append(
                "The column “bits ≥” is what that measure alone proves for `deterministic`."
            )
        if not self._solved.table.is_whole:
            remarks.append("The time ran out before all answers were known: raise --timeout.")
        elif any(row.lower < row.upper for row in self if row.error is None):
            small = self._solved.analysis.matrix.kinds.size <= MOST_SEARCHED
            why = (
                "A longer --timeout may narrow it."
                if small
                else "The matrix is too large to search."
            )
            remarks.append(f"Where a range is given, the value is proved to be in it. {why}")
        if any(row.error is not None for row in self):
            remarks.append("With an error, a range goes from a floor to the bits with no error.")
            if self["one-way-at-error"].lower < self["any-rounds-at-error"].lower:
                remarks.append("The floor for any rounds is higher here. It holds for one too.")
        return remarks

    def _rectangles(self) -> list[str]:
        """The deterministic protocol, if it is small enough to read."""
        found = (self["deterministic"].witness or {}).get("rectangles", ())
        if not 1 < len(found) <= _MOST_PRINTED:
            return []
        hers, his = input_names(self._solved.game, self._solved.table)
        cells = [
            {
                "bits": ", ".join(f"{who[0].upper()} {bits}" for who, bits in each["transcript"]),
                "Alice has": shorten(" ".join(hers[i] for i in each["rows"]), 28),
                "Bob has": shorten(" ".join(his[j] for j in each["columns"]), 28),
                "answer": shorten(str(each["answer"]), 12),
            }
            for each in found
        ]
        return [
            "",
            "Its rectangles, with the bits that Alice (A) and Bob (B) send:",
            as_table(cells, "simple", cells[0]),
        ]

    def __str__(self) -> str:
        parts = [*map(wrap, self._opening()), "", self.to_table(), "", *map(wrap, self._remarks())]
        return "\n".join([*parts, *self._rectangles()]).rstrip()

    def _repr_html_(self) -> str:
        opening, remarks = (
            "".join(f"<p>{html.escape(line)}</p>" for line in lines)
            for lines in (self._opening(), self._remarks())
        )
        page = opening + self.to_table("html") + remarks
        with contextlib.suppress(InputError):  # it is too large to draw
            page += self.picture().as_html()
        return page


def _bits(row: Measure) -> str:
    return f"{_interval(row)} bit{'s' * (row.upper != 1 or row.lower != 1)}"


def _interval(row: Measure) -> str:
    """The ends are rounded outwards."""
    if row.lower == row.upper:
        return f"{row.lower:,}" if isinstance(row.lower, int) else f"{row.lower:.4g}"
    return f"{_rounded(row.lower, math.floor)} to {_rounded(row.upper, math.ceil)}"


def _rounded(value: float, way: Any) -> str:
    if isinstance(value, int) or not value:
        return f"{int(value):,}"
    scale = 10 ** (2 - math.floor(math.log10(value)))
    return f"{way(value * scale) / scale:.3g}"

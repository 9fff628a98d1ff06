"""What `floor` prints."""

import html
from collections.abc import Iterable, Mapping

from commgames.core.numbers import show_params
from commgames.measure.floors import FloorRow
from commgames.report.text.formats import as_table
from commgames.report.text.tables import Table, wrap


class Floors(Table[FloorRow]):
    """The `notes` follow a game's floors. For a task they are the conclusion, and come first."""

    text_columns = ("distribution", "model", "formula", "source", "streams", "reduction")

    def __init__(
        self,
        rows: Iterable[FloorRow] = (),
        notes: Iterable[str] = (),
        left_out: Mapping[str, str] | None = None,
    ):
        super().__init__(rows, left_out)
        self.notes = list(notes)

    def cells(self, row: FloorRow) -> dict[str, str]:
        cells = {"floor": f"{row.floor_bits:,.2f}"}
        if row.task:
            return cells | {
                "streams": str(row.streams),
                "updates": f"{row.stream_length:,}",
                "reduction": row.reduction or f"(proved directly: {row.formula})",
                "source": row.source,
            }
        if any(other.distribution != row.distribution for other in self):
            cells["distribution"] = str(row.distribution)
        return cells | {"model": row.model, "formula": row.formula, "source": row.source}

    def __str__(self) -> str:
        notes = [wrap(note) for note in self.notes]
        if not self:
            return "\n".join(notes) or "No floor is known on this distribution."
        if self[0].task:  # the sources are too long for a column
            cells = [{k: v for k, v in self.cells(row).items() if k != "source"} for row in self]
            table = as_table(cells, "simple", self.text_columns)
            sources = [wrap(_origin(row), rest="  ") for row in self]
            return "\n".join([*notes, "", table, "", *sources])
        row, names = self[0], {row.distribution for row in self}
        where = f" on {row.distribution}" * (len(names) == 1)
        params = {
            name: value for each in self for name, value in each.params.items() if value is not None
        }
        title = f"{row.game}{where}, {show_params(params)}, error {row.error:g}"
        return "\n".join([wrap(title), self.to_table(), *[""] * bool(notes), *notes])

    def _repr_html_(self) -> str:
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return notes + self.to_table("html")


def _origin(row: FloorRow) -> str:
    if not row.reduction:
        return f"{row.formula}: a count of the states. Source: {row.source}."
    where = f"{row.game} on {row.distribution}, at {show_params(row.params)}"
    return f"{row.reduction}: from {where}." + f" Source: {row.source}." * bool(row.source)

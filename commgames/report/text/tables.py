"""Lists of rows that print as tables, in a terminal and in a notebook."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Generic, TypeVar

from commgames.core.plain import plain
from commgames.report.text.formats import as_csv, as_json, as_table, check_format, printable

WIDTH = 100
R = TypeVar("R")


def wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        printable(text), WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


class Table(list[R], Generic[R]):
    """A plain list of dataclasses, which also knows how to print them.

    `left_out` says, by name, why something has no row.
    """

    text_columns: ClassVar[tuple[str, ...]] = ()

    def __init__(self, rows: Iterable[R] = (), left_out: Mapping[str, str] | None = None):
        super().__init__(rows)
        self.left_out = dict(left_out or {})

    def cells(self, row: R) -> dict[str, str]:
        raise NotImplementedError

    def record(self, row: R) -> dict[str, Any]:
        fields: dict[str, Any] = plain(row)
        return fields

    def to_json(self) -> str:
        return as_json([self.record(row) for row in self])

    def to_table(self, format: str = "simple") -> str:
        """The table in `csv`, with every field unrounded, or in one of tabulate's formats."""
        if (name := check_format(format)) == "csv":
            return as_csv([self.record(row) for row in self])
        return as_table([self.cells(row) for row in self], name, self.text_columns)

    def __str__(self) -> str:
        return self.to_table()

    def _repr_html_(self) -> str:
        return self.to_table("html")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

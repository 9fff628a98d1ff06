"""Measured rows as a table, with what each verdict means."""

import html
import itertools
import math
from collections.abc import Callable
from typing import ClassVar, TypeVar

from commgames.core.errors import shorten
from commgames.core.numbers import show_params
from commgames.core.plain import answer_text
from commgames.measure.answers import AnswerRow
from commgames.measure.rows import Row
from commgames.measure.verdicts import CONSISTENT
from commgames.report.text.formats import as_table
from commgames.report.text.tables import WIDTH, Table, wrap

MeasuredRow = TypeVar("MeasuredRow", bound=Row)


class Results(Table[MeasuredRow]):
    text_columns = (
        "verdict",
        "game",
        "protocol",
        "distribution",
        "params",
        "interval",
        "by answer",
    )
    varies: ClassVar[str] = "protocol"  # or "distribution": what tells the rows of a section apart

    @property
    def consistent(self) -> bool:
        return all(row.verdict == CONSISTENT for row in self)

    def cells(self, row: Row) -> dict[str, str]:
        split = (
            "{true answer}: {errors} of {trials} ({interval})".format_map(_answer_cells(each))
            for each in row.by_answer or ()
        )
        return {
            "verdict": row.verdict,
            "game": row.game,
            "distribution": row.distribution,
            "protocol": row.protocol,
            "params": show_params(row.params),
            "trials": f"{row.trials:,}",
            **figures(row),
            "floor at": floor_error(row),
            "mean": f"{row.bits_mean:,.1f}",
            "interval": f"{row.error_low:.2g} to {row.error_high:.2g}",
            **({"by answer": "; ".join(split)} if any(each.by_answer for each in self) else {}),
        }

    def __str__(self) -> str:
        groups = itertools.groupby(self, self.section_of)
        return "\n\n".join(_section(list(rows), self.varies, self.reason_of) for _, rows in groups)

    def reason_of(self, row: MeasuredRow) -> str:
        mean = f" It sent {row.bits_mean:,.1f} bits on average."
        floor = f" The floor is taken at error {floor_error(row)}."
        elsewhere = row.floor_error not in (None, row.claimed_error)
        return row.reason + mean * (row.bits_mean != row.bits_max) + floor * elsewhere

    def section_of(self, row: Row) -> tuple[object, ...]:
        return row.game, row.seed, row.distribution if self.varies == "protocol" else row.protocol

    def _repr_html_(self) -> str:
        lines = (f"{row.protocol} on {row.distribution}: {row.reason}" for row in self)
        reasons = "".join(f"<li>{html.escape(line)}</li>" for line in lines)
        return f"{self.to_table('html')}<ul>{reasons}</ul>"


class ByDistribution(Results[MeasuredRow]):
    """A table for each protocol, with a row for each distribution."""

    varies = "distribution"


def floor_error(row: Row) -> str:
    return "-" if row.floor_error is None else f"{row.floor_error:.3g}"


def figures(row: Row) -> dict[str, str]:
    """The numbers that every table of results has. The error has the digits the trials support."""
    return {
        "bits": f"{row.bits_max:,}",
        "floor": "-" if row.floor_bits is None else f"{row.floor_bits:,.1f}",
        "ratio": "-" if row.ratio is None else f"{row.ratio:,.{2 if row.ratio < 100 else 0}f}",
        "rounds": str(row.rounds_max),
        "error": _error(row),
        "claim": "none" if row.claimed_error is None else f"{row.claimed_error:.3g}",
    }


def _error(row: Row | AnswerRow) -> str:
    spread = (row.error_high - row.error_low) / 2
    if not spread:  # every pair was tried
        return f"{row.error:.3g}"
    digits = 1 - math.floor(math.log10(spread))
    return f"{row.error:.{digits}f}" if row.errors else "0"


def _answer_cells(row: AnswerRow) -> dict[str, str]:
    return {
        "true answer": "all others" if row.answer is None else shorten(answer_text(row.answer), 20),
        "trials": f"{row.trials:,}",
        "errors": f"{row.errors:,}",
        "error": _error(row),
        "interval": f"{row.error_low:.2g} to {row.error_high:.2g}",
    }


def _section(rows: list[MeasuredRow], varies: str, reason_of: Callable[[MeasuredRow], str]) -> str:
    """Rows of one game. What they share goes in the title, and what differs names the rows."""
    first = rows[0]
    shared = {k: v for k, v in first.params.items() if all(r.params.get(k) == v for r in rows)}
    subject = f"by {first.protocol}" if varies == "distribution" else f"on {first.distribution}"
    title = f"{first.game} {subject}: {show_params(shared)}{', ' * bool(shared)}seed {first.seed}"
    cells = [{"verdict": r.verdict, varies: getattr(r, varies), **figures(r)} for r in rows]
    table = as_table(cells, "simple", Results.text_columns)
    if len(table.partition("\n")[0]) > WIDTH:  # long names give way: the reasons repeat them
        room = max(len(cell[varies]) for cell in cells) - len(table.partition("\n")[0]) + WIDTH
        for cell in cells:
            cell[varies] = (
                cell[varies] if len(cell[varies]) <= room else cell[varies][: room - 1] + "…"
            )
        table = as_table(cells, "simple", Results.text_columns)
    lines = [wrap(title), table, ""]
    if split := [
        {varies: shorten(getattr(row, varies), 26), **_answer_cells(each)}
        for row in rows
        for each in row.by_answer or ()
    ]:
        lines += [as_table(split, "simple", (varies, "true answer", "interval")), ""]
    for row in filter(reason_of, rows):
        own = show_params({k: v for k, v in row.params.items() if k not in shared})
        name = getattr(row, varies) + (f" ({own})" if own else "")
        lines.append(wrap(f"{name}: {reason_of(row)}", rest="  "))
    return "\n".join(lines).rstrip()

"""Measured rows as a table, with what each verdict means."""

import html
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, TypeVar

from commgames.core.errors import shorten
from commgames.core.numbers import show_params
from commgames.core.plain import answer_text
from commgames.measure.answers import AnswerRow
from commgames.measure.rows import Row
from commgames.measure.verdicts import CONSISTENT
from commgames.report.text.explanations import explanations, headline, numbers_of_namesakes
from commgames.report.text.formats import as_table
from commgames.report.text.tables import WIDTH, Table, wrap

_LEGEND = "bits: the most that a trial sent. floor: the fewest possible. ratio: bits / floor."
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
        tables = [_section(list(rows), self.varies) for _, rows in groups]
        told = "\n".join(wrap(line, rest="  ") for line in self.conclusions())
        return "\n\n".join(filter(None, [*tables, told, "\n".join(_legend(self))]))

    def conclusions(self) -> list[str]:
        return [headline(self), *explanations(self)] if self else []

    def section_of(self, row: Row) -> tuple[object, ...]:
        return row.game, row.seed, row.distribution if self.varies == "protocol" else row.protocol

    def _repr_html_(self) -> str:
        told = "".join(f"<p>{html.escape(line)}</p>" for line in self.conclusions())
        return f"{self.to_table('html')}{told}"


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


def _legend(rows: Sequence[Row]) -> Iterator[str]:
    if any(row.floor_bits is not None for row in rows):
        yield _LEGEND
        if any(row.floor_bits is None and row.verdict == CONSISTENT for row in rows):
            yield "A floor of - means that none is known for these inputs and this many rounds."


def _section(rows: list[MeasuredRow], varies: str) -> str:
    """Rows of one game. What they share goes in the title, and what differs names the rows."""
    first, shared = rows[0], agreed_params(rows)
    subject = f"by {first.protocol}" if varies == "distribution" else f"on {first.distribution}"
    title = f"{first.game} {subject}: {show_params(shared)}{', ' * bool(shared)}seed {first.seed}"
    numbers = numbers_of_namesakes([(row.protocol, row.distribution) for row in rows])
    named = [(row, getattr(row, varies), number) for row, number in zip(rows, numbers, strict=True)]
    cells = [{"verdict": r.verdict, varies: name + n, **figures(r)} for r, name, n in named]
    table = as_table(cells, "simple", Results.text_columns)
    if len(table.partition("\n")[0]) > WIDTH:  # long names give way: the reasons repeat them
        room = max(len(cell[varies]) for cell in cells) - len(table.partition("\n")[0]) + WIDTH
        for cell, (_, name, number) in zip(cells, named, strict=True):
            if len(cell[varies]) > room:
                cell[varies] = f"{name[: room - 1 - len(number)]}…{number}"
        table = as_table(cells, "simple", Results.text_columns)
    lines = [wrap(title), table, ""]
    if split := [
        {varies: shorten(name, 26 - len(number)) + number, **_answer_cells(each)}
        for row, name, number in named
        for each in row.by_answer or ()
    ]:
        lines += [as_table(split, "simple", (varies, "true answer", "interval")), ""]
    for row, name, number in named:
        if own := {key: value for key, value in row.params.items() if key not in shared}:
            lines.append(wrap(f"{name}{number} has {show_params(own)}", rest="  "))
    return "\n".join(lines).rstrip()


def agreed_params(rows: Sequence[Row]) -> dict[str, Any]:
    """The parameters that have one value in all the rows that have them."""
    merged = {name: value for row in rows for name, value in row.params.items()}
    return {k: v for k, v in merged.items() if all(row.params.get(k, v) == v for row in rows)}

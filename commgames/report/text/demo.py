"""What `demo` prints: one screen that tells what the framework is for."""

import html
import math
from collections.abc import Sequence

from commgames.core.numbers import counted, show_params
from commgames.measure.rows import Row
from commgames.measure.verdicts import CONSISTENT
from commgames.report.text.explanations import MEANINGS
from commgames.report.text.formats import as_table
from commgames.report.text.results import Results
from commgames.report.text.tables import wrap

_SIZES = ("n", "k", "m", "s")
_OPENING = "Alice and Bob each hold half of a problem. How many bits must they send to solve it?"
_NEXT = "Next: `commgames list`, `commgames run equality`, `commgames audit FILE.py:CLASS`."


class Story(Results[Row]):
    """A game that has no row among the `better` ones is played best by its published protocol."""

    def __init__(
        self,
        published: Sequence[Row],
        audits: Sequence[Results[Row]],
        better: Sequence[Row],
        cheat: Row,
    ) -> None:
        self._sketches = [row for audit in audits for row in audit]
        left_out = {name: why for audit in audits for name, why in audit.left_out.items()}
        super().__init__([*published, *self._sketches, *better], left_out)
        best = {row.game: row for row in better}
        self._games = [(row, best.get(row.game, row)) for row in published]
        self._cheat = cheat

    def __str__(self) -> str:
        paragraphs = [*map(_sketch, self._sketches), _cheat(self._cheat), _NEXT]
        return "\n\n".join([self._first_part(), *map(wrap, paragraphs)])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def _first_part(self) -> str:
        published, best = (_column(rows) for rows in zip(*self._games, strict=True))
        cells = [
            {
                "game": first.game,
                "size": show_params({k: v for k, v in first.params.items() if k in _SIZES}),
                "error": f"{first.claimed_error:g}",
                "published: name, bits": published[place],
                "best: name, bits": best[place],
                "floor": _floor(first, second),
            }
            for place, (first, second) in enumerate(self._games)
        ]
        text_columns = [name for name in cells[0] if name not in ("error", "floor")]
        kept = f"Each protocol kept to its allowed error in {counted(self[0].trials, 'trial')}."
        failed = (row for row in self if row.verdict != CONSISTENT)
        failures = [f"{row.protocol} {MEANINGS[row.verdict]}. {row.reason}" for row in failed]
        floor = (
            "The floor is a lower bound: at that error, no protocol can send fewer bits (in one "
            "message, or for greater-than in any number)."
        )
        return "\n".join(
            [
                _OPENING,
                "",
                as_table(cells, "simple", text_columns),
                "",
                wrap(" ".join([*(failures or [kept]), floor])),
            ]
        )


def _column(rows: Sequence[Row]) -> list[str]:
    names = max(len(row.protocol) for row in rows)
    digits = max(len(f"{row.bits_max:,}") for row in rows)
    return [f"{row.protocol:{names}} {row.bits_max:{digits},}" for row in rows]


def _floor(*rows: Row) -> str:
    """One that holds for all these rows."""
    return f"{math.floor(min(row.floor_bits or 0 for row in rows)):,}"


def _sketch(row: Row) -> str:
    name = getattr(row, "algorithm", row.protocol)
    return (
        "A sketch is a protocol too: Alice feeds it her input, and sends its memory to Bob. "
        f"Holding {row.params['k']:,} keys at error {row.claimed_error:g}, the filter {name} plays "
        f"{row.game} in {row.bits_max:,} bits. By the floor, no filter can do that in fewer "
        f"than {_floor(row)}."
    )


def _cheat(row: Row) -> str:
    outcome = "It is caught" if row.verdict != CONSISTENT else "It is not caught"
    return (
        f"Now a cheat. Bob wants one of Alice's {row.params['n']:,} bits, and she slips him all of "
        f"them in a global variable. {outcome}, with the verdict {row.verdict}. {row.reason}"
    )

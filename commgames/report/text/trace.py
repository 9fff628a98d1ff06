"""One trial as text."""

from typing import Any

from commgames.core.bits import Bits
from commgames.core.engine import Message
from commgames.core.errors import shorten
from commgames.core.numbers import counted, show_params
from commgames.measure.traces import Trace
from commgames.report.text.formats import as_table, check_format, printable
from commgames.report.text.tables import WIDTH, Table, wrap
from commgames.report.text.trace_values import (
    answer_line,
    comparison,
    input_text,
    message_bits,
    message_decimal,
)

_LEAST_BITS = 12  # the room that the bits keep beside a long decimal


class Messages(Table[Message]):
    text_columns = ("sender", "label", "value", "decimal")

    def record(self, row: Message) -> dict[str, Any]:
        fields = {name: getattr(row, name) for name in ("round", "sender", "width", "label")}
        return {**fields, "value": str(Bits(row.value, row.width))}

    def cells(self, row: Message) -> dict[str, str]:
        return {
            "round": str(row.round),
            "sender": shorten(row.sender, 14),
            "width": str(row.width),
            "label": shorten(row.label, 24),
        }

    def to_table(self, format: str = "simple") -> str:
        """The bits and the decimals share the room that the other columns leave."""
        if not self or (name := check_format(format)) == "csv":
            return super().to_table(format)
        cells = [self.cells(row) for row in self]
        taken = sum(max(len(k) + 2, *(len(cell[k]) for cell in cells)) + 2 for k in cells[0])
        room = WIDTH - taken - 2
        decimals = [message_decimal(row, min(40, room - _LEAST_BITS)) for row in self]
        room -= max(len("decimal") + 2, *map(len, decimals))
        has_decimals = any(decimals)
        for cell, row, decimal in zip(cells, self, decimals, strict=True):
            cell["value"] = message_bits(row, room)
            if has_decimals:
                cell["decimal"] = decimal
        return as_table(cells, name, self.text_columns)


def trace_text(trace: Trace) -> str:
    result = f"{'right' if trace.correct else 'wrong'}: {answer_line(trace, 60)}"
    result = f"faulty: {trace.fault}" if trace.fault else result
    title = f"{trace.game} on {trace.distribution} by {trace.protocol}"
    settings = [show_params(trace.params), f"seed {trace.seed}", f"trial {trace.trial}"]
    names = {party: printable(shorten(party, 20)) for party in trace.inputs}
    indent = max(8, *map(len, names.values()))
    return "\n".join(
        [
            wrap(f"{result} ({counted(trace.bits, 'bit')} in {counted(trace.rounds, 'round')})"),
            *[wrap(f"Hint: {trace.hint}")] * bool(trace.hint),
            wrap(f"{title}: {', '.join(filter(None, settings))}"),
            "",
            *(
                f"{name:>{indent}}: {input_text(trace, party, WIDTH - indent - 2)}"
                for party, name in names.items()
            ),
            *filter(None, [wrap(comparison(trace), first=" " * (indent + 2))]),
            "",
            str(Messages(trace.messages)) or "No bits were sent.",
        ]
    )


class PrintedTrace(Trace):
    __str__ = trace_text

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

"""One trial as text."""

import json
from typing import Any

from commgames.core.bits import Bits
from commgames.core.engine import Message
from commgames.core.errors import shorten
from commgames.core.numbers import show_params
from commgames.core.plain import plain
from commgames.measure.traces import Trace
from commgames.report.text.formats import printable
from commgames.report.text.tables import Table, wrap


class Messages(Table[Message]):
    text_columns = ("sender", "label", "value")

    def record(self, row: Message) -> dict[str, Any]:
        fields = {name: getattr(row, name) for name in ("round", "sender", "width", "label")}
        return {**fields, "value": str(Bits(row.value, row.width))}

    def cells(self, row: Message) -> dict[str, str]:
        record = self.record(row) | {"label": shorten(row.label, 24)}
        return {name: shorten(str(value), 44) for name, value in record.items()}


def trace_text(trace: Trace) -> str:
    answer = f"{trace.answerer.capitalize()} answers {shorten(json.dumps(plain(trace.answer)))}"
    result = f"{'right' if trace.correct else 'wrong'}: {answer}"
    result = f"faulty: {trace.fault}" if trace.fault else result
    rounds = f"{trace.rounds} round{'s' * (trace.rounds != 1)}"
    title = f"{trace.game} on {trace.distribution} by {trace.protocol}"
    lines = [
        wrap(f"{result} ({trace.bits:,} bits in {rounds})"),
        wrap(f"{title}: {show_params(trace.params)}, seed {trace.seed}, trial {trace.trial}"),
        "",
    ]
    for party, own in trace.inputs.items():
        text = own if isinstance(own, str) else json.dumps(own)
        lines.append(f"{party:>8}: {printable(shorten(text, 88))}")
    return "\n".join([*lines, "", str(Messages(trace.messages)) or "No bits were sent."])


class PrintedTrace(Trace):
    __str__ = trace_text

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

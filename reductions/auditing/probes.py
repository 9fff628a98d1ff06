"""The cell probes that a row measured, beside the task's shapes."""

from collections.abc import Mapping, Sequence

from commgames.core.bounds import Shape
from commgames.core.numbers import counted
from commgames.report.text.tables import wrap
from reductions.tasks.update_time import shape_lines


def probes_text(details: Mapping[str, float], state_bits: int, shapes: Sequence[Shape]) -> str:
    t, cells = (int(details[f"{name}_max"]) for name in ("cells_per_update", "state_cells"))
    sent = details["cells_sent_mean"]
    outcome = (
        "Alice had to send every cell, so the compression saved none."
        if sent == cells
        else f"Alice sent {sent:,.1f} cells on average."
    )
    measured = (
        f"cell probes: An update probes up to t = {t:,} of S = {counted(cells, 'cell')}, in a "
        f"state of {state_bits:,} bits. {outcome} The lower bounds below have no constant, so they "
        "give no verdict."
    )
    return "\n".join([wrap(measured, rest="  "), *(f"  {line}" for line in shape_lines(shapes))])

"""One trial as a message diagram: a lifeline for each party, and an arrow for each round."""

import itertools
import json
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from commgames.core.engine import Message
from commgames.core.errors import InputError
from commgames.core.numbers import show_params
from commgames.core.plain import plain
from commgames.measure.traces import Trace
from commgames.report.plots.style import colour, literal, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIRST, _LAST = 8, 4  # the rounds that a long conversation keeps
_ON_WHITE: dict[str, Any] = {"facecolor": "white", "edgecolor": "none", "pad": 1}


def plot_trace(trace: Trace, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the messages of what `trace` returns. Without `ax` the axes are new."""
    if not isinstance(trace, Trace):
        raise InputError("a diagram takes what `trace` returns")
    parties = list(trace.inputs)
    if refereed := trace.answerer not in parties:
        parties.insert(1, trace.answerer)
    rounds = [list(sends) for _, sends in itertools.groupby(trace.messages, lambda m: m.round)]
    hidden = rounds[_FIRST:-_LAST] if len(rounds) > _FIRST + _LAST + 2 else []
    shown = [*rounds[:_FIRST], [], *rounds[-_LAST:]] if hidden else rounds
    depth, right = max(1, len(shown)) + 0.6, len(parties) - 1
    ax = ax or new_axes(1.75 + 0.36 * depth)
    ax.set(xlim=(-0.14 * right, 1.14 * right), ylim=(depth + 1.5, -0.7))
    ax.set_axis_off()
    for x, name in enumerate(parties):
        ax.plot([x, x], [0, depth], color="#888888", lw=1, zorder=1)
        if x % -(-len(parties) // 6) == 0:
            words = literal(name.capitalize(), 12, 1)
            ax.text(x, -0.1, words, ha="center", va="bottom", weight="bold")
    for y, sends in enumerate(shown, 1):
        if refereed:
            for _, own in itertools.groupby(sends, lambda message: message.sender):
                _arrow(ax, y, list(own), parties, end=1)
        elif sends:
            _arrow(ax, y, sends, parties)
        else:
            bits = sum(message.width for sends in hidden for message in sends)
            words = f"⋮  {len(hidden):,} more rounds, {_count(bits, 'bit')}  ⋮"
            ax.text(right / 2, y - 0.2, words, ha="center", va="center", size=9, bbox=_ON_WHITE)
    ax.text(right / 2, depth + 0.3, _ending(trace), ha="center", va="top", size=9)
    title = literal(f"{trace.game} by {trace.protocol}")
    settings = literal(f"{show_params(trace.params)}, seed {trace.seed}, trial {trace.trial}")
    ax.set_title(f"{title}\n{settings}", fontsize="medium")
    return ax


def _arrow(
    ax: "Axes", y: int, sends: Sequence[Message], parties: Sequence[str], end: int | None = None
) -> None:
    """Without an `end`, each party sends to the next, and the last to the first."""
    start, right = parties.index(sends[0].sender), len(parties) - 1
    refereed, end = end is not None, (start + 1) % len(parties) if end is None else end
    look = {"arrowstyle": "-|>", "color": colour(start), "shrinkA": 0, "shrinkB": 0, "lw": 1.2}
    ax.annotate("", (end, y), (start, y), arrowprops=look)
    ax.text(-0.04 * right, y, str(sends[0].round), ha="right", va="center", size=8, color="#555555")
    widths = Counter[str]()
    for message in sends:
        widths[message.label] += message.width
    parts = [f"{label or 'unlabelled'} ({width:,})" for label, width in widths.items()]
    detail = ", ".join(parts) if len(parts) > 1 else sends[0].label
    words = _count(widths.total(), "bit") + f": {detail}" * bool(detail)
    # Between close lifelines the words are wider than the arrow, so they run towards the middle.
    side = "center" if abs(end - start) == right else "left" if 2 * start < right else "right"
    x = {"center": right / 2, "left": start + 0.01 * right, "right": end - 0.01 * right}[side]
    room = 54 if side == "center" else 32
    if refereed:  # two arrows share the line, so each keeps its words to its own half
        side, x, room = "center", (start + end) / 2, 28
    words = literal(words, room, 1)
    ax.text(x, y - 0.16, words, ha=side, va="bottom", size=9, bbox=_ON_WHITE, zorder=2)


def _count(number: int, unit: str) -> str:
    return f"{number:,} {unit}{'s' * (number != 1)}"


def _ending(trace: Trace) -> str:
    answer = f"{trace.answerer.capitalize()} answers {json.dumps(plain(trace.answer))}"
    result = f"{answer}, which is {'right' if trace.correct else 'wrong'}"
    result = f"faulty: {trace.fault}" if trace.fault else result
    return (
        f"{literal(result, 64, 1)}\n{_count(trace.bits, 'bit')} in {_count(trace.rounds, 'round')}"
    )

"""One trial as a diagram: the inputs, an arrow for each round, and the answer."""

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from commgames.core.engine import Message
from commgames.core.errors import InputError, shorten
from commgames.core.numbers import counted, show_params
from commgames.measure.traces import Trace
from commgames.report.plots.settings import settings_for
from commgames.report.plots.style import colour, literal, new_axes, shown
from commgames.report.text import trace_values as values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIRST, _LAST = 8, 4  # the rounds that a long conversation keeps
_MOST_INPUTS, _MOST_LEVEL_NAMES = 8, 5
_ROW, _LINE = 0.52, 0.34  # a round in inches, and a line of text in rounds
_ROOM = 70  # characters across the figure
_VALUES: dict[str, Any] = {"family": "monospace", "size": 8}


def plot_trace(trace: Trace, *, ax: "Axes | None" = None) -> "Axes":
    """Draw what `trace` returns. Without `ax` the axes are new, and a notebook shows them."""
    if not isinstance(trace, Trace):
        raise InputError("a diagram takes what `trace` returns")
    with settings_for(ax):
        return _draw(trace, ax) if ax else shown(_draw(trace, None))


def _draw(trace: Trace, ax: "Axes | None") -> "Axes":
    rounds = [list(sends) for _, sends in itertools.groupby(trace.messages, lambda m: m.round)]
    hidden = rounds[_FIRST:-_LAST] if len(rounds) > _FIRST + _LAST + 2 else []
    rounds = [*rounds[:_FIRST], [], *rounds[-_LAST:]] if hidden else rounds
    parties, receivers = _parties(trace, rounds)
    inputs, ending = _inputs(trace), _ending(trace)
    depth, right = max(1, len(rounds)) + 0.7, max(1, len(parties) - 1)
    upright = len(parties) > _MOST_LEVEL_NAMES
    top = -(1.8 if upright else 0.8) - _LINE * len(inputs)
    bottom = depth + 0.3 + _LINE * (ending.count("\n") + 1)
    ax = ax or new_axes(0.65 + _ROW * (bottom - top))
    ax.set(xlim=(-0.14 * right, 1.14 * right), ylim=(bottom, top))
    ax.set_axis_off()
    for x, name in enumerate(parties):
        ax.plot([x, x], [0, depth], color="#888888", lw=1, zorder=1)
        look: dict[str, Any] = {"rotation": 90, "size": 8} if upright else {}
        words = literal(name.capitalize(), 12, 1)
        ax.text(x, -0.1, words, ha="center", va="bottom", weight="bold", **look)
    for line, words in enumerate(inputs):
        ax.text(-0.14 * right, top + _LINE * (line + 0.4), words, va="top", **_VALUES)
    for y, sends in enumerate(rounds, 1):
        for sender, own in itertools.groupby(sends, lambda message: message.sender):
            _arrow(ax, y, list(own), parties.index(sender), parties.index(receivers[sender]), right)
        if sends:
            number = str(sends[0].round)
            ax.text(-0.04 * right, y, number, ha="right", va="center", size=8, alpha=0.7)
        else:
            bits = sum(message.width for sends in hidden for message in sends)
            words = f"⋮  {len(hidden):,} more rounds, {counted(bits, 'bit')}  ⋮"
            ax.text(right / 2, y, words, ha="center", va="center", size=9, bbox=_backing(ax))
    ax.text(right / 2, depth + 0.2, ending, ha="center", va="top", size=9)
    title = literal(f"{trace.game} by {trace.protocol}")
    settings = [show_params(trace.params), f"seed {trace.seed}", f"trial {trace.trial}"]
    ax.set_title(f"{title}\n{literal(', '.join(filter(None, settings)))}", fontsize="medium")
    return ax


def _parties(trace: Trace, rounds: Sequence[list[Message]]) -> tuple[list[str], dict[str, str]]:
    """The parties that get a line, and who hears each: the referee, or the next in the ring."""
    players = list(trace.inputs)
    if trace.answerer not in players:
        return [players[0], trace.answerer, *players[1:]], dict.fromkeys(players, trace.answerer)
    receivers = dict(zip(players, [*players[1:], players[0]], strict=True))
    senders = {sends[0].sender for sends in rounds if sends}
    busy = {players[0], players[-1], trace.answerer, *senders, *map(receivers.get, senders)}
    return [p for p in players if p in busy or len(players) <= _FIRST + _LAST], receivers


def _inputs(trace: Trace) -> list[str]:
    """One under the other, so that they can be compared."""
    players = list(trace.inputs)
    listed = (
        players if len(players) <= _MOST_INPUTS else [*players[: _MOST_INPUTS - 2], players[-1]]
    )
    names = [f"{shorten(party.capitalize(), 12)} has" for party in listed]
    indent = max(map(len, names)) + 1
    lines = [
        name.ljust(indent) + values.input_text(trace, party, _ROOM + 4 - indent)
        for name, party in zip(names, listed, strict=True)
    ]
    if listed != players:
        lines.insert(-1, f"... {len(players) - len(listed):,} more players")
    return [literal(line, 2 * _ROOM, 1) for line in [*lines, values.comparison(trace)] if line]


def _arrow(ax: "Axes", y: int, sends: Sequence[Message], start: int, end: int, right: int) -> None:
    """Above it are the length and the labels, and below it the values."""
    look = {"arrowstyle": "-|>", "color": colour(start), "shrinkA": 0, "shrinkB": 0, "lw": 1.2}
    ax.annotate("", (end, y), (start, y), arrowprops=look)
    widths = Counter[str]()
    for message in sends:
        widths[message.label] += message.width
    parts = [f"{label or 'unlabelled'} ({width:,})" for label, width in widths.items()]
    detail = ", ".join(parts) if len(parts) > 1 else sends[0].label
    heading = counted(widths.total(), "bit") + f": {detail}" * bool(detail)
    if right <= 2:  # the words fit along the arrow, which may share its row with another
        side, x, room = "center", (start + end) / 2, 28 * abs(end - start) * 2 // right
    elif start + end < right:  # they are wider than the arrow, so they run towards the middle
        side, x, room = "left", min(start, end) + 0.01 * right, 32
    else:
        side, x, room = "right", max(start, end) - 0.01 * right, 32
    place: dict[str, Any] = {"ha": side, "bbox": _backing(ax), "zorder": 2}
    ax.text(x, y - 0.1, literal(heading, room, 1), va="bottom", size=9, **place)
    ax.text(x, y + 0.13, literal(_values(sends, room), room, 1), va="top", **_VALUES, **place)


def _values(sends: Sequence[Message], room: int) -> str:
    """One send in bits and in decimal. Several in decimal alone, as many as fit."""
    if len(sends) == 1:
        [only] = sends
        bits, decimal = values.message_bits(only, room), values.message_decimal(only, room)
        both = f"{bits} = {decimal}"
        return bits if decimal in ("", bits) else both if len(both) <= room else decimal
    each = max(room // len(sends) - 2, min(24, room - 12))
    texts = [values.message_decimal(m, each) or values.message_bits(m, each) for m in sends[:room]]
    for count in range(len(texts), 0, -1):
        rest = [f"{len(sends) - count:,} more"] * (count < len(sends))
        if len(words := "; ".join(texts[:count] + rest)) <= room:
            break
    return words


def _backing(ax: "Axes") -> dict[str, Any]:
    """Words hide the lines that they cross."""
    return {"facecolor": ax.figure.get_facecolor(), "edgecolor": "none", "pad": 0.5}


def _ending(trace: Trace) -> str:
    result = f"{values.answer_line(trace, 80)}, which is {'right' if trace.correct else 'wrong'}"
    result = f"faulty: {trace.fault}" if trace.fault else result
    cost = f"{counted(trace.bits, 'bit')} in {counted(trace.rounds, 'round')}"
    return f"{literal(result, _ROOM, 3)}\n{cost}"

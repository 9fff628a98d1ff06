"""The scale, limits and ticks of an axis, chosen from the values on it."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Side = Literal["x", "y"]
_MOST_TICKS = 8
_TINY = 1e-30  # a smaller error is drawn next to 0


def parameter_scale(ax: "Axes", values: Iterable[float]) -> None:
    """A grid that is nearer to geometric than to arithmetic gets a logarithmic axis."""
    from matplotlib.ticker import MaxNLocator

    xs = sorted(set(values))
    pairs = list(itertools.pairwise(xs))
    geometric = xs[0] > 0 and (
        xs[-1] / xs[0] >= 16
        if len(xs) < 3
        else _unevenness([math.log(b / a) for a, b in pairs])
        < _unevenness([b - a for a, b in pairs])
    )
    powers = xs[0] > 0 and all(math.log2(x).is_integer() for x in xs)
    if not geometric:
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=all(x.is_integer() for x in xs)))
        return
    ax.set_xscale("log", base=2 if powers else 10)
    if powers:
        ticks = xs[:: math.ceil(len(xs) / _MOST_TICKS)]
        plain = xs[0] >= 1 and xs[-1] < 2**10
        labels = [f"{x:g}" if plain else f"$2^{{{math.log2(x):.0f}}}$" for x in ticks]
        _ticks(ax, "x", ticks, labels)
    else:
        _decimal_ticks(ax, "x", *ax.get_xlim())


def _unevenness(steps: Sequence[float]) -> float:
    return max(steps) / max(min(steps), 1e-300)


def bits_scale(ax: "Axes", bits: Sequence[float], curves: Iterable[float]) -> None:
    """A curve under one bit does not stretch a logarithmic axis."""
    shown = [*bits, *(value for value in curves if value >= 1)]
    low, high = min(shown), max(*shown, 1)
    if high < 40 * max(low, 1):
        ax.set(yscale="linear", ylim=(0, high * 1.08))
        ax.yaxis.set_major_formatter(lambda y, _: f"{y:,.10g}")
    elif low == 0:
        _log_with_zero(ax, "y", 1, high * 1.6)
    else:
        ax.set(yscale="log", ylim=(low / 2.5, high * 1.6))
        _decimal_ticks(ax, "y", *ax.get_ylim())


def error_scale(ax: "Axes", side: Side, rates: Iterable[float], highest: float) -> None:
    """`rates` are errors, claims and upper limits. Unlike a plain log axis, this one has a 0."""
    least = min((rate for rate in rates if rate > 0), default=highest)
    if highest > 50 * least:
        start = 10.0 ** math.floor(math.log10(max(least, _TINY)))
        _log_with_zero(ax, side, start, min(1.0, highest * 2))
    else:
        ax.set(**{f"{side}scale": "linear", f"{side}lim": (-0.025 * highest, 1.05 * highest)})
        ax.locator_params(side, nbins=6)


def _log_with_zero(ax: "Axes", side: Side, start: float, end: float) -> None:
    """Linear from 0 to `start`, and logarithmic from there on."""
    powers = range(round(math.log10(start)), math.floor(math.log10(end)) + 1)
    stride = math.ceil(len(powers) / (_MOST_TICKS - 1))
    getattr(ax, f"set_{side}scale")("symlog", linthresh=start, linscale=0.7 * stride)
    ax.set(**{f"{side}lim": (-0.2 * start, end)})
    kept = powers[::stride]
    _ticks(ax, side, [0, *(10.0**p for p in kept)], ["0", *(f"$10^{{{p}}}$" for p in kept)])


def _decimal_ticks(ax: "Axes", side: Side, low: float, high: float) -> None:
    """Over a few powers of ten, 1, 2 and 5 times each. Over more, the powers themselves."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = [t for p in powers for m in (1, 2, 5) if low <= (t := m * 10.0**p) <= high]
    if 2 <= len(ticks) <= (_MOST_TICKS if side == "y" else 6) and high < 1e6:
        _ticks(ax, side, ticks, [f"{tick:,g}" for tick in ticks])


def _ticks(ax: "Axes", side: Side, ticks: Sequence[float], labels: Sequence[str]) -> None:
    axis = ax.xaxis if side == "x" else ax.yaxis
    axis.set_ticks(ticks, labels)
    axis.set_ticks([], minor=True)

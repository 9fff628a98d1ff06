"""Floors in plots. Each is named by its model, since it binds only the protocols in that model."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from commgames.core.bounds import Floor
from commgames.core.numbers import counted
from commgames.measure.verdicts import applying, floor_at
from commgames.report.plots.grouping import Chart, families, grouped, size_of
from commgames.report.plots.style import colour, ink_of
from commgames.sweeps.curves.series import Series
from commgames.sweeps.results.ledger import Account, SweepRow

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOOKS: dict[str, dict[str, Any]] = {
    "zero-error": {"label": "floor, one way with no error", "linestyle": (0, (1, 1))},
    "one-way": {"label": "floor, one way", "linestyle": "solid"},
    "any-rounds": {"label": "floor, any rounds", "linestyle": "dashdot"},
}
_DASHES = ((5, 1), (3, 1, 1, 1, 1, 1), (2, 2), (7, 3))  # for a number of rounds
_SAND = "#DDCC77"  # what is merely uncertain must not look like what is ruled out


def _looks(floors: Iterable[Floor]) -> dict[str, dict[str, Any]]:
    """How to draw each model of these floors, the narrowest first."""
    looks = {}
    for floor in sorted(floors, key=lambda f: (f.model != "zero-error", _most_rounds(f))):
        rounds = floor.rounds or 0
        looks[floor.model] = _LOOKS.get(floor.model) or {
            "label": f"floor, {counted(rounds, 'round')}",
            "linestyle": (0, _DASHES[rounds % len(_DASHES)]),
        }
    return looks


def _most_rounds(floor: Floor) -> float:
    return math.inf if floor.model == "any-rounds" else floor.rounds or 0


def _looks_in(lines: Sequence[Series]) -> dict[str, dict[str, Any]]:
    return _looks(floor for _, account in _points(lines) for floor in account.floors)


def model_of(row: SweepRow, account: Account) -> str | None:
    """The narrowest model that the row vouches for and that has a floor."""
    return next(iter(_looks(applying(account.floors, account.tally(), row.floor_error))), None)


def _points(lines: Sequence[Series]) -> list[tuple[SweepRow, Account]]:
    return [point for line in lines for point in zip(line.rows, line.accounts, strict=True)]


def rounds_note(line: Series, lines: Sequence[Series]) -> str:
    """Marks a line that a floor for fewer rounds in the same plot does not bind."""
    models = {model_of(*point) for point in _points(lines)}
    if not models - {None, "any-rounds"} or all(a.tally().one_way for a in line.accounts):
        return ""
    least, most = min(r.rounds_max for r in line.rows), max(r.rounds_max for r in line.rows)
    if most < 2:
        return " (not one way)"
    if least == most == line.fixed.get("rounds") and "rounds" not in Chart("bits", lines).shared:
        return ""  # its name says so already
    return f" ({most} rounds)" if least == most else f" ({least} to {most} rounds)"


def _floors(account: Account, errors: Sequence[float]) -> list[float]:
    tally, claim = account.tally(), account.label.subject.claimed_error
    return [floor_at(account.floors, error, tally, claim) or 0.0 for error in errors]


def _along(lines: Sequence[Series], model: str) -> dict[float, Any]:
    """At each x, the lines' lowest floor: at the interval's top, in the row, and at its bottom."""
    found: dict[float, Any] = {}
    for line in lines:
        for row, account in zip(line.rows, line.accounts, strict=True):
            if model_of(row, account) == model:
                x, own = float(row.params[line.axis]), row.floor_bits or 0.0
                low, high = _floors(account, [row.error_high, row.error_low])
                # Towards error 0 a floor on the longest run soars, and would paint over the plot.
                soars = any(f.longest and f.model == model for f in account.floors)
                floors = [min(low, own), own, own if soars else high]
                found[x] = np.minimum(found.get(x, floors), floors)
    return dict(sorted(found.items()))


def floors_along_axis(ax: "Axes", lines: Sequence[Series]) -> Iterator[float]:
    """Draw the floors against the parameter, and yield the values that must stay in view."""
    groups, banded, ruled_out = families(lines), False, dict[float, float]()
    for model, look in _looks_in(lines).items():
        curves = [(group, curve) for group in groups if (curve := _along(group, model))]
        for number, (group, curve) in enumerate(curves):
            low, middle, high = np.array(list(curve.values())).T
            ink = colour(lines.index(group[0])) if len(groups) > 1 else ink_of(ax)
            style = look | {"label": None} if number else look
            xs = list(curve)
            ax.plot(xs, middle, color=ink, lw=1, marker="_" * (len(xs) == 1), ms=14, **style)
            if model == "zero-error":  # these lines claim no error, so no other floor matters
                low = middle
            else:
                label = None if banded else "floor over the error's interval"
                _fill(ax, xs, low, high, color=_SAND, alpha=0.3, label=label)
                banded = True
            ruled_out |= {x: min(b, ruled_out.get(x, b)) for x, b in zip(xs, low, strict=True)}
            yield from middle
    if xs := sorted(ruled_out):
        _shade(ax, xs, [ruled_out[x] for x in xs])


def floors_against_error(ax: "Axes", lines: Sequence[Series]) -> Iterator[float]:
    """Draw the floors across the axis, whose scale is set, and yield the values to keep in view."""
    scale, (left, right) = ax.xaxis.get_transform(), ax.get_xlim()
    ends = scale.transform(np.array([max(0, left), min(1, right)]))
    errors = scale.inverted().transform(np.linspace(ends[0], ends[1], 100)).clip(0, 1).tolist()
    for model, look in _looks_in(lines).items():
        accounts = [account for row, account in _points(lines) if model_of(row, account) == model]
        if sizes := grouped(accounts, size_of):
            if model == "zero-error":  # it holds at 0 alone, so it is a point and not a curve
                top = min(_floors(own[0], [0])[0] for own in sizes)
                ax.plot([0], [top], "_", color=ink_of(ax), ms=14, mew=2, label=look["label"])
                yield top
                continue
            bits = np.min([_floors(own[0], errors) for own in sizes], axis=0)
            label = look["label"] + f" (lowest of {len(sizes)} sizes)" * (len(sizes) > 1)
            ax.plot(errors, bits, color=ink_of(ax), lw=1, **(look | {"label": label}))
            _shade(ax, errors, bits.tolist())
            # A floor that shoots up towards error 0 must not squash the points.
            sent = max(row.bits_max for line in lines for row in line.rows)
            yield min(bits[0], max(1.3 * sent, bits[len(bits) // 5]))


def _shade(ax: "Axes", xs: Sequence[float], tops: Sequence[float]) -> None:
    _fill(ax, xs, 0, tops, color=ink_of(ax), alpha=0.09, zorder=0, gid="below-floor")


def _fill(ax: "Axes", xs: Sequence[float], low: Any, high: Any, **look: Any) -> None:
    if len(xs) > 1:
        ax.fill_between(xs, low, high, lw=0, **look)
    else:  # a region with no width would not show
        ax.vlines(xs, low, high, lw=14, **look)

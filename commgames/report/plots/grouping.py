"""Which plots a study gives, and which lines go into each."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from commgames.core.numbers import show_value
from commgames.sweeps.curves.series import Series, find_series
from commgames.sweeps.results.ledger import Account, SweepRow

KINDS = ("bits", "tradeoff", "error")
MOST_LINES = 8
T = TypeVar("T")


@dataclass(frozen=True)
class Chart:
    """The lines of one plot, which are all of one game."""

    kind: str
    lines: Sequence[Series]

    @property
    def first(self) -> SweepRow:
        return self.lines[0].rows[0]

    @property
    def subject(self) -> str:
        if self.kind == "tradeoff":
            return "bits against error"
        return f"{self.kind} against {self.lines[0].axis}"

    @property
    def shared(self) -> dict[str, Any]:
        """The parameters that the experiment gives one value throughout the plot."""
        return common([line.fixed for line in self.lines])

    @property
    def title(self) -> str:
        params = _settings(self.shared)
        return f"{self.first.game} on {self.first.distribution}" + f", {params}" * bool(params)

    def names(self) -> list[str]:
        """For each line, its protocol and whatever else tells it from the others."""
        rows, shared = [line.rows[0] for line in self.lines], self.shared
        one_reduction = len({row.extra.get("reduction") for row in rows}) == 1
        names = []
        for line, row in zip(self.lines, rows, strict=True):
            rivals = [other for other in rows if other.protocol == row.protocol]
            own = {name: value for name, value in line.fixed.items() if name not in shared}
            if any(other.seed != row.seed for other in rivals):
                own["seed"] = row.seed
            if any(other.source != row.source for other in rivals):
                own["source"] = row.source[:6]
            name = row.extra.get("algorithm", row.protocol) if one_reduction else row.protocol
            names.append(f"{name}, {_settings(own)}" if own else str(name))
        return names


def brief(value: object) -> str:
    """A parameter's value in few digits, so unlike `show_value` it may round."""
    shown = show_value(value)
    return f"{value:g}" if isinstance(value, float) and "^" not in shown else shown


def _settings(params: dict[str, Any]) -> str:
    return " ".join(f"{name}={brief(value)}" for name, value in params.items())


def grouped(items: Iterable[T], key: Callable[[T], Any]) -> list[list[T]]:
    groups: dict[str, list[T]] = {}
    for item in items:
        groups.setdefault(json.dumps(key(item), sort_keys=True), []).append(item)
    return list(groups.values())


def common(mappings: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The items on which all those that have the key agree."""
    merged = {name: value for mapping in mappings for name, value in mapping.items()}
    return {k: v for k, v in merged.items() if all(m.get(k, v) == v for m in mappings)}


def size_of(account: Account) -> dict[str, Any]:
    return account.label.subject.game_params


def families(lines: Sequence[Series]) -> list[list[Series]]:
    """The lines that play the same game at each value of the axis, and so share their floors."""
    found: list[tuple[dict[Any, Any], list[Series]]] = []
    for line in lines:
        points = zip(line.rows, line.accounts, strict=True)
        sizes = {row.params[line.axis]: size_of(account) for row, account in points}
        sizes[None] = {k: v for k, v in size_of(line.accounts[0]).items() if k in line.fixed}
        for known, members in found:
            if all(known.get(x, size) == size for x, size in sizes.items() if x is not None) and (
                all(s.get(k, v) == v for s in known.values() for k, v in sizes[None].items())
            ):
                known |= sizes
                members.append(line)
                break
        else:
            found.append((sizes, [line]))
    return [members for _, members in found]


def tradeoffs(rows: Sequence[SweepRow], accounts: Sequence[Account]) -> list[list[Series]]:
    """For each size of one game, the lines along which the error varies, and the other points.

    Where δ is swept at no size, the last of the sizes with the most rows stands for all.
    """
    series = find_series(rows, accounts)
    lines = [line for line in series if line.axis == "delta"]
    sound = [(r, a) for r, a in zip(rows, accounts, strict=True) if r.verdict != "faulty"]
    fullest = sorted(grouped((account for _, account in sound), size_of), key=len)[-1:]
    sizes = [size_of(own[0]) for own in [line.accounts for line in lines] or fullest]
    drawn = {row.id for line in lines for row in line.rows}
    for line in series:
        one_size = len(grouped(line.accounts, size_of)) == 1 and size_of(line.accounts[0]) in sizes
        if one_size and drawn.isdisjoint(row.id for row in line.rows):
            lines.append(line)
            drawn |= {row.id for row in line.rows}
    for row, account in sound:
        if row.id not in drawn and size_of(account) in sizes:
            chosen = {name for grid in account.label.grids for name in grid}
            fixed = {k: v for k, v in row.params.items() if k in chosen}
            lines.append(Series("", fixed, [row], [account]))
    return grouped(lines, lambda line: size_of(line.accounts[0]))


def find_charts(rows: Sequence[SweepRow], accounts: Sequence[Account]) -> Iterator[Chart]:
    """Each chart has one family of lines, and no more of them than can be told apart."""
    points = zip(rows, accounts, strict=True)
    for group in grouped(points, lambda point: (point[0].game, point[0].distribution)):
        own = [row for row, _ in group], [account for _, account in group]
        for along in grouped(find_series(*own), lambda line: line.axis):
            for lines in (part for family in families(along) for part in _parts(family)):
                yield from (Chart("bits", lines), Chart("error", lines))
        for family in tradeoffs(*own):
            yield from (Chart("tradeoff", lines) for lines in _parts(family))


def _parts(lines: list[Series]) -> list[list[Series]]:
    groups = grouped(lines, lambda line: line.fixed) if len(lines) > MOST_LINES else [lines]
    if len(groups) == len(lines):
        groups = [lines]
    return [g[i : i + MOST_LINES] for g in groups for i in range(0, len(g), MOST_LINES)]

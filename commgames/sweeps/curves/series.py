"""Curves: the rows that differ in one parameter alone."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

from commgames.core.numbers import show_params
from commgames.sweeps.curves.shapes import FASTER, Fit, fit_shape, variables
from commgames.sweeps.results.ledger import Account, SweepRow


@dataclass(frozen=True)
class Series:
    """Rows in the order of `axis`, each with its account. `fixed` has the other parameters."""

    axis: str
    fixed: dict[str, Any]
    rows: Sequence[SweepRow]
    accounts: Sequence[Account]

    @property
    def name(self) -> str:
        row = self.rows[0]
        fixed = show_params(self.fixed)
        return f"{row.game} by {row.protocol} on {row.distribution}" + (
            f", {fixed}" if fixed else ""
        )

    def fits(self) -> Iterator[Fit]:
        """One for each stated shape that mentions the axis, or else for each of the game's."""
        params = [{**a.label.subject.game_params, **a.label.subject.params} for a in self.accounts]
        bits = [row.bits_max for row in self.rows]
        stated = list(dict.fromkeys(shape for a in self.accounts for shape in a.label.shapes))
        for shape in stated or self._game_shapes(params[0].keys()):
            fit = (
                fit_shape(self.name, self.axis, shape, params, bits)
                if self.axis in variables(shape)
                else None
            )
            if fit and fit.verdict == FASTER and not stated:  # nobody claimed to meet it
                reason = f"{fit.reason} That is the game's bound, which it does not claim to meet."
                yield replace(fit, verdict="above the game's bound", reason=reason)
            elif fit:
                yield fit

    def _game_shapes(self, known: Set[str]) -> list[str]:
        """Those for the protocol's number of rounds. An audit's parameters are not its game's."""
        game, rounds = self.accounts[0].game, max(row.rounds_max for row in self.rows)
        if game is None or self.rows[0].extra:
            return []
        models = {1: ["one-way"], 2: ["two rounds", "r rounds"]}.get(
            rounds, ["r rounds", "any rounds"]
        )
        fitting = (s for s in game.shapes if s.model.partition(",")[0] in models)
        return [shape.formula for shape in fitting if variables(shape.formula) <= known]


def find_series(rows: Sequence[SweepRow], accounts: Sequence[Account]) -> list[Series]:
    """Every curve of two or more points, along the axes of the grids. Faulty rows are left out."""
    groups: defaultdict[str, dict[str, tuple[SweepRow, Account]]] = defaultdict(dict)
    for row, account in zip(rows, accounts, strict=True):
        what = [row.game, row.protocol, row.distribution, row.seed, row.source]
        for axis, fixed in _places(row, account) if row.verdict != "faulty" else ():
            key = json.dumps([axis, fixed, *what, account.label.isolate], sort_keys=True)
            groups[key][row.id] = row, account
    # Two grids can give one curve, as when one of them spells out a default. The longer stands.
    kept, covered = set(), defaultdict[tuple[str, str], list[Set[str]]](list)
    for key, members in sorted(groups.items(), key=lambda group: -len(group[1])):
        axis = json.loads(key)[0]
        longer = covered[axis, next(iter(members))]
        if len(members) > 1 and not any(members.keys() <= ids for ids in longer):
            kept.add(key)
            for point in members:
                covered[axis, point].append(members.keys())
    return [_series(key, members.values()) for key, members in groups.items() if key in kept]


def _places(row: SweepRow, account: Account) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each axis through a point, with the other parameters of its grid."""
    for grid in account.label.grids:
        chosen = {name: row.params[name] for name in grid if name in row.params}
        for axis, value in chosen.items():
            # No plot or fit can hold a number past the largest double.
            if type(value) is float or (type(value) is int and value.bit_length() < 1024):
                yield axis, {name: v for name, v in chosen.items() if name != axis}


def _series(key: str, members: Iterable[tuple[SweepRow, Account]]) -> Series:
    axis, fixed, *_ = json.loads(key)
    ordered = sorted(members, key=lambda member: member[0].params[axis])
    return Series(axis, fixed, *map(list, zip(*ordered, strict=True)))

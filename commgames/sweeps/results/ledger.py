"""What is known about each point, from any number of files, and the rows that follow from it."""

import bisect
import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from commgames.catalogue.registry import entries
from commgames.core.bounds import Floor
from commgames.core.errors import InputError
from commgames.core.game import Game, floors_of
from commgames.measure.rows import Row, make_row
from commgames.measure.trials import Tally
from commgames.sweeps.results.blocks import Blocks
from commgames.sweeps.experiment.points import Label
from commgames.sweeps.results.records import Record
from commgames.sweeps.results.stopping import spent

MENDED = "passed in one run, but in another"


@dataclass(frozen=True, kw_only=True)
class SweepRow(Row):
    """`extra` has the fields of an audit's row, where the point is one."""

    id: str
    source: str
    sequential: bool
    extra: dict[str, Any]


@dataclass
class Account:
    """One point."""

    id: str
    label: Label
    blocks: Blocks = field(default_factory=Blocks)
    sequential: bool = False
    hangs: dict[int, float] = field(default_factory=dict)  # the longest timeout of each such trial
    last: Record | None = None

    def tally(self) -> Tally:
        return self.blocks.total()

    @functools.cached_property
    def game(self) -> Game | None:
        """None for a user's game."""
        subject = self.label.subject
        if self.label.floors is not None:
            return None
        games = {entry.name: entry.target for entry in entries("game")}
        if subject.game not in games:
            raise InputError(f"the results are of the game {subject.game}, which is not installed")
        game: Game = games[subject.game].build(subject.game_params)
        return game

    @functools.cached_property
    def floors(self) -> Sequence[Floor]:
        if self.game is None:
            return [_stepped(table) for table in self.label.floors or ()]
        return floors_of(self.game, self.label.subject.distribution, self.label.subject.params)

    def row(self, alpha: float) -> SweepRow:
        label, tally = self.label, self.tally()
        alpha = spent(alpha, tally.trials) if self.sequential else alpha
        kinds = {"total": tally.totals, "largest": tally.largest}
        counts = {
            name: kinds.get(spec[0], {}).get(spec[-1], 0)
            for name, spec in label.counts.items()
            if spec
        }
        row = make_row(label.subject, self.floors, tally, alpha)
        for trial in self.blocks.mended()[:1]:
            _, fault = self.blocks.faulty[trial][1].fault or (trial, "")
            remark = f" Trial {trial} {MENDED} {fault}."
            row = replace(row, reason=row.reason + remark)
        return SweepRow(
            **vars(row),
            id=self.id,
            source=label.source,
            sequential=self.sequential,
            extra={**label.fields, **counts},
        )


def _stepped(table: Mapping[str, Any]) -> Floor:
    """Between two tabulated errors it is the floor at the larger one, which is never too high."""
    errors, bits = table.get("errors", []), [*table.get("bits", []), 0.0]
    return Floor(
        table.get("model", ""),
        lambda error: bits[bisect.bisect_left(errors, error)],
        longest=bool(table.get("longest")),
    )


class Ledger(dict[str, Account]):
    def add(self, record: Record) -> None:
        account = self.setdefault(record.id, Account(record.id, record.label))
        account.label, account.last = record.label.after(account.label), record
        account.sequential |= record.sequential
        account.blocks.add(range(record.start, record.stop), record.tally)
        if record.tally.fault and record.timeout:
            trial = record.tally.fault[0]
            account.hangs[trial] = max(record.timeout, account.hangs.get(trial, 0))

    def extend(self, records: Iterable[Record]) -> None:
        for record in records:
            self.add(record)

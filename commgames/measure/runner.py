"""From a protocol to its rows. A claim is about the worst input, so it is tested on all at hand."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from commgames.core.errors import InputError
from commgames.core.mistakes import Mistake
from commgames.measure.hints import Played, with_hint
from commgames.measure.instances import Instances
from commgames.measure.jobs import tally_all
from commgames.measure.lines import judge_lines
from commgames.measure.rows import Row, make_row, overspent
from commgames.measure.setup import Drawn, Options, Setup
from commgames.measure.subject import subject_of
from commgames.measure.trials import Tally
from commgames.measure.verdicts import CONSISTENT, VERDICTS, Finding
from commgames.processes.worker import Workers

_NOTABLY = 1.1  # equal floors differ a little, as each is taken at its own row's error


@dataclass
class Runner:
    """`alpha` is the false-alarm budget of one protocol on one distribution or instance file."""

    options: Options
    alpha: float
    workers: Workers
    advance: Callable[[int], None]
    left_out: dict[str, str] = field(default_factory=dict)

    def row(self, setup: Setup, others: Sequence[Drawn] = ()) -> Row:
        """The figures are the setup's own, but a worse verdict on other inputs becomes its own."""
        subject = subject_of(setup, self.options.seed)
        tally = tally_all(setup, self.options, self.workers, self.advance)
        further, elsewhere = Finding(), list[Played]()
        if isinstance(setup.inputs, Instances):
            more = functools.partial(tally_all, setup, self.options, self.workers, lambda _: None)
            further = judge_lines(setup.inputs, subject.claimed_error, tally, self.alpha, more)
        elif not tally.fault:
            further = self._judge_others(setup, others, tally, elsewhere)
        row = make_row(subject, setup.floors, tally, self.alpha, further)
        own = make_row(subject, setup.floors, tally, self.alpha) if elsewhere else row
        return self.hinted(row, Played(setup, tally, own), *elsewhere)

    def hinted(self, row: Row, *played: Played) -> Row:
        return with_hint(row, played, self.options, self.workers)

    def row_for_each(self, setup: Setup, others: Sequence[Drawn]) -> list[Row]:
        rows = [self.row(setup)]
        for other, tally in self._play_others(setup, others):
            row = make_row(subject_of(other, self.options.seed), other.floors, tally, self.alpha)
            rows.append(self.hinted(row, Played(other, tally, row)))
        return rows

    def _play_others(self, setup: Setup, others: Sequence[Drawn]) -> Iterator[tuple[Setup, Tally]]:
        """Nobody asked for these by name, so one that the game cannot supply is no error."""
        for drawn in (each for each in others if each.name != setup.distribution):
            try:
                other = replace(setup, inputs=drawn)
                tally = tally_all(other, self.options, self.workers, self.advance)
            except Mistake:
                raise
            except InputError as error:
                self.left_out[drawn.title] = str(error)
            else:
                yield other, tally

    def _judge_others(
        self, setup: Setup, others: Sequence[Drawn], own: Tally, played: list[Played]
    ) -> Finding:
        """What it plays is added to `played`."""
        subject, rows = subject_of(setup, self.options.seed), []
        # The row's own reason has the remarks that hold on every distribution.
        bare = replace(subject, remark="", stated_bits=None, stated_rounds=None)
        excess = ""
        for other, tally in self._play_others(setup, others):
            named = replace(bare, distribution=other.distribution)
            rows.append(make_row(named, other.floors, tally, self.alpha))
            played.append(Played(other, tally, rows[-1]))
            if not overspent(subject, own):
                excess = excess or overspent(subject, tally, f"On {other.distribution} it")
            if tally.fault:  # nothing is worse, and each hang costs a whole timeout
                break
        if not rows:
            return Finding()
        failures = ", ".join(
            f"{row.errors:,} on {row.distribution}"
            + f" ({row.verdict})" * (row.verdict != CONSISTENT)
            for row in rows
        )
        worst = min(rows, key=lambda row: (VERDICTS.index(row.verdict), -row.errors))
        reason = (
            f"On the distribution {worst.distribution}, {worst.reason[0].lower()}{worst.reason[1:]}"
            f" The figures here are for {setup.distribution}: to see those for "
            f"{worst.distribution}, or to trace a trial, add `--distribution {worst.distribution}`."
        )
        if also := [r.distribution for r in rows if r is not worst and r.verdict != CONSISTENT]:
            reason += f" It is not consistent on {' or '.join(also)} either."
        note = f"Failures in as many trials of each other distribution: {failures}."
        claim = subject.claimed_error
        if worst.verdict == CONSISTENT and claim is not None and worst.error <= claim:
            names = ", ".join(row.distribution for row in rows)
            note = f"It is consistent on the game's other distributions too: {names}."
        hardest = max(rows, key=lambda row: row.floor_bits or 0)
        here = make_row(bare, setup.floors, own, self.alpha).floor_bits or 0
        if (hardest.floor_bits or 0) > max(1, _NOTABLY * here):
            note += (
                f" The floor is higher on {hardest.distribution}: {hardest.floor_bits:,.1f} bits."
            )
        return Finding(worst.verdict, reason + excess, note + excess)

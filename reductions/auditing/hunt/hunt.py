"""The order of the hunt: explore cheap scenarios, follow the leads, and then the costly ones."""

import contextlib
import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence

from commgames.core.coins import Coins
from reductions.auditing.budget import OutOfTime
from reductions.auditing.checks.check import Check, DoesNotApply, Family
from reductions.auditing.drafting.target import Target
from reductions.auditing.hunt.effort import Run, cost_of, plan
from reductions.auditing.hunt.following import Follower
from reductions.auditing.hunt.inspector import FaultFound, Inspector
from reductions.auditing.hunt.record import Record
from reductions.auditing.hunt.shares import judge_shares
from reductions.auditing.scenarios.runner import Outcome, Runner
from reductions.auditing.scenarios.scenario import Scenario

# Each round explores the runs up to a rank, and then follows the leads. With each of the two goes
# the share of the time budget by which it ends. The rest is for witnesses and the reductions.
_ROUNDS = ((60_000, 0.3, 0.42), (400_000, 0.52, 0.6), (math.inf, 0.66, 0.72))
_FOLLOWING, _LEAST_FOLLOWING = 1_500_000, 60_000  # the effort for following, in each round


class Hunt:
    """A false alarm has probability at most `alpha`. `effort` is 1 in a default audit."""

    def __init__(
        self,
        checks: Sequence[Check],
        target: Target,
        runner: Runner,
        seed: int,
        alpha: float,
        effort: float,
    ) -> None:
        self.target, self.records = target, {check.name: Record(check) for check in checks}
        self.alpha = alpha / 2  # for confirmations; the other half is for a sampler's shares
        self.allowance = max(_LEAST_FOLLOWING, int(_FOLLOWING * effort))
        self.effort, self.faulted = effort, False
        self._runner, self._runs = runner, list[Run]()
        self._inspector = Inspector(target, runner, coins := Coins(seed).fork("hunt"))
        for name, record in self.records.items():
            try:
                offered = list(record.check.families(target))
                record.families = [each for each in offered if isinstance(each, Family)]
                record.remarks = [each for each in offered if isinstance(each, str)]
            except DoesNotApply as why:
                record.skipped = str(why)
            runs = plan(record.check, record.families, target, effort, coins.generator(name))
            if record.check.also == "distribution":
                runs = [
                    run._replace(rank=max(run.rank, _ROUNDS[0][0])) for run in runs if not run.draw
                ]
            record.unplanned = len(record.families) - len({run.family for run in runs})
            record.planned, self._runs = len(runs), self._runs + runs
        self._runs.sort(key=lambda run: run.rank)
        self.cost = sum(cost_of(run.family, target) for run in self._runs)

    def run(self, progress: Callable[[str, int], None]) -> None:
        """`progress` is told what is being done, and how much of `cost` was just done."""
        follower = Follower(self._inspector, self.records, self.alpha, self.allowance)
        began, budget = time.monotonic(), self._runner.budget
        try:
            for rank, explore_until, follow_until in _ROUNDS:
                with self._until(budget.at(explore_until, began)):
                    self._explore(rank, progress)
                with self._until(budget.at(follow_until, began)):
                    follower.follow(progress)
        except FaultFound:
            self.faulted = True

    @contextlib.contextmanager
    def _until(self, moment: float) -> Iterator[None]:
        self._runner.until = moment
        try:
            with contextlib.suppress(OutOfTime):
                yield
        finally:
            self._runner.until = math.inf

    def _explore(self, rank: float, progress: Callable[[str, int], None]) -> None:
        inspector = self._inspector

        def wanted(run: Run) -> bool:
            record = self.records[run.check.name]
            return not (record.settled or (record.too_slow and run.family.may == "be slow"))

        def explore(run: Run) -> tuple[Scenario, Outcome, Outcome] | None:
            if not wanted(run) or run.check.also == "distribution":
                return None
            scenario = inspector.draw(self.records[run.check.name], run.family, run.draw)
            outcome = twin = inspector.play(scenario, run.family)
            if run.check.also == "loss" and any(mark.wrong for mark in outcome.marks):
                twin = inspector.play(scenario.unbroken(), run.family)
            return scenario, outcome, twin

        due = list(itertools.takewhile(lambda run: run.rank <= rank, self._runs))
        with contextlib.closing(self._runner.map(explore, due)) as results:
            for run, result in zip(due, results, strict=True):
                record = self.records[run.check.name]
                progress(run.check.name, cost_of(run.family, self.target))
                if wanted(run) and result:
                    self._take_in(record, run.family, *result)
                elif wanted(run):
                    judge_shares(inspector, record, run.family, self.effort, self.alpha)
                record.explored += 1
                del self._runs[0]

    def _take_in(
        self, record: Record, family: Family, scenario: Scenario, outcome: Outcome, twin: Outcome
    ) -> None:
        if not self._inspector.answered(record, family, scenario, outcome):
            return
        for mark, other in zip(outcome.marks, twin.marks or outcome.marks, strict=True):
            lead = record.lead(family, mark.ask.label, self.target.delta, outcome.cost)
            lead.add(mark)
            self._inspector.look_at(record, lead, scenario, mark)
            if len(mark.wrong) > len(other.wrong):
                record.lead(family, mark.ask.label, None, outcome.cost).add(mark, other)

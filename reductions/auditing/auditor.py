"""The one way through an audit: hunt, play the reductions, shrink the failures, report."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from commgames.core.errors import InputError
from commgames.core.mistakes import shown
from commgames.measure.setup import Options
from commgames.measure.verdicts import CONSISTENT, Finding
from commgames.processes.worker import Workers
from commgames.report.progress import ProgressBar
from reductions.auditing.budget import Budget, OutOfTime
from reductions.auditing.checks import CHECKS
from reductions.auditing.checks.check import Check
from reductions.auditing.evidence import failure_of
from reductions.auditing.hunt.hunt import Hunt
from reductions.auditing.hunt.results import left_out_of, result_of
from reductions.auditing.planning import Case, Plan
from reductions.auditing.report import Audit, AuditRow, CheckResult, badness
from reductions.auditing.rows import audit_row
from reductions.auditing.scenarios.runner import Runner
from reductions.auditing.targeting import aim
from reductions.auditing.timing import seconds_for
from reductions.auditing.trials import Played, Trials, play_rows, result_of_rows, unplayed_row
from reductions.auditing.witnesses.failures import Failure
from reductions.auditing.witnesses.folder import WitnessFolder
from reductions.auditing.witnesses.shrinking import shrink
from reductions.auditing.witnesses.witness import Witness
from reductions.plugins.configuration import Configuration
from reductions.plugins.terms import Terms
from reductions.tasks.trying import monotony

_SHRINKING, _LESSER_SHRINKING = 800_000, 100_000  # the effort for the first witness, and others
_SHRINK_UNTIL = 0.8  # of the time budget
_UNASKED_SHARE = 0.05  # of the timeout: the most for a long trial of a reduction that nobody named
_TRIAL_COST = 2000  # for the progress bar

Work = list[tuple[Case, Options]]


@dataclass(frozen=True)
class Auditor:
    """`effort` is 1 in a default audit. The hunt and each row may each spend `alpha`."""

    plan: Plan
    trials: Sequence[int]  # for each case
    options: Options
    alpha: float
    effort: float
    budget: Budget
    budget_for_rows: Budget
    workers: Workers
    folder: WitnessFolder | None
    bar: ProgressBar

    def run(self) -> Audit:
        work, refused = self._buildable()
        target, runner = aim(self.plan, self._runner)
        work, unaffordable = self._affordable(work, target.loops_over_weights)
        hunt = Hunt(self._wanted(), target, runner, self.options.seed, self.alpha, self.effort)
        self.bar.total = hunt.cost + _TRIAL_COST * sum(options.trials for _, options in work)
        with runner.jobs():
            hunt.run(self.bar.advance_on)
        checks = self._checks(hunt, runner)
        hung = any(each.finding and each.finding.failure.slow for each in hunt.records.values())
        if self.options.jobs > 1:  # the jobs start processes of their own
            self.workers.close()
        trials = play_rows(
            work,
            self.alpha,
            self.workers,
            self.budget_for_rows,
            lambda label, done: self.bar.advance_on(label, _TRIAL_COST * done),
            hung,
        )
        rows = self._rows(trials, min(checks, key=badness), work[0][0])
        checks.append(result_of_rows(trials, self.alpha))
        notes = (*_notes(hunt, trials, self.budget), *(self.folder.notes if self.folder else ()))
        audit = Audit(replace(row, checks=tuple(checks), notes=notes) for row in rows)
        audit.left_out = self.plan.left_out | refused | unaffordable | trials.left_out
        if unexplored := left_out_of(hunt):
            audit.left_out["scenarios"] = f"{self.budget} had no time for {unexplored}"
        audit.task, audit.params = target.task.name, _shown(target.plugin)
        return audit

    def _wanted(self) -> list[Check]:
        narrow, why = self.plan.narrow, "a reduction was named"
        return [
            each.left_out(why) if narrow and not each.for_reductions else each for each in CHECKS
        ]

    def _runner(self, plugin: Configuration, terms: Terms) -> Runner:
        return Runner(
            plugin, terms, self.options, self.workers, self.budget, lambda: self.bar.advance(0)
        )

    def _buildable(self) -> tuple[Work, dict[str, str]]:
        """Leave out the reductions whose parameters the constructor refuses, unless that is all."""
        sized = zip(self.plan.cases, self.trials, strict=True)
        work = [(case, self.options.but(trials=trials)) for case, trials in sized]
        cases, refused = {case.adapter.reduction.name: case for case, _ in work}, {}
        for name, case in cases.items() if len(cases) > 1 else ():
            with contextlib.suppress(OutOfTime):
                if why := self._runner(case.adapter.plugin, case.referee.terms).unbuildable():
                    refused[name] = f"the constructor {why}"
        kept = [each for each in work if each[0].adapter.reduction.name not in refused]
        return (kept, refused) if kept else (work, {})

    def _affordable(self, work: Work, loops_over_weights: bool) -> tuple[Work, dict[str, str]]:
        """Leave out the reductions in which an honest but slow class would seem to hang."""
        limit, left_out = self.options.timeout * (1 if self.plan.narrow else _UNASKED_SHARE), {}
        for case in (case for case, _ in work if case.main):
            reduction = case.adapter.reduction
            if reduction.heavy and loops_over_weights:
                left_out[reduction.name] = (
                    "it needs large weights, and an update takes time in proportion to its weight"
                )
            elif reduction.long_trials and (updates := reduction.updates):
                timed = self._runner(case.adapter.plugin, case.referee.terms)
                if (seconds := seconds_for(timed, updates, limit)) > limit:
                    left_out[reduction.name] = (
                        f"the {updates:,} updates of one trial would take about {seconds:,.0f} s. "
                        f"To run it, name it and give a --timeout of {2 * seconds:.0f} or more"
                    )
        if kept := [each for each in work if each[0].adapter.reduction.name not in left_out]:
            return kept, left_out
        name, why = next(iter(left_out.items()))
        algorithm = work[0][0].adapter.plugin.algorithm
        raise InputError(f"cannot audit {algorithm.name} by {name}: {why}")

    def _checks(self, hunt: Hunt, runner: Runner) -> list[CheckResult]:
        """The worst finding gets the most shrinking."""
        _excuse_queries(hunt)
        lines = {name: result_of(each, hunt) for name, each in hunt.records.items()}
        failed = [(name, each.finding) for name, each in hunt.records.items() if each.finding]
        failed.sort(key=lambda pair: badness(pair[1]))
        for place, (name, finding) in enumerate(failed):
            self.bar.advance_on("shrinking a failure", 0)
            runner.until = self.budget.at(_SHRINK_UNTIL) + 2
            effort = _LESSER_SHRINKING if place else _SHRINKING
            origin = {"check": name, "seed": self.options.seed}
            witness = self._witness(
                finding.verdict, finding.reason, finding.failure, runner, effort, origin
            )
            example = _example(finding.failure) if hunt.target.task.origin else ""
            lines[name] = replace(lines[name], witness=witness, reason=lines[name].reason + example)
        return list(lines.values())

    def _with_witness(self, played: Played) -> Played:
        case, row = played.case, played.row
        if row.verdict == CONSISTENT or self.folder is None:
            return played
        runner = Runner(case.adapter.plugin, case.referee.terms, self.options, self.workers)
        failure, trial = failure_of(case, row, played.tally, runner, played.options, self.workers)
        if failure is None:
            return played
        runner.until = self.budget_for_rows.at(1) + 2
        origin = {"reduction": row.reduction, "distribution": row.distribution, "seed": row.seed}
        witness = self._witness(
            row.verdict, row.reason, failure, runner, _LESSER_SHRINKING, {**origin, "trial": trial}
        )
        return replace(played, row=replace(row, witness=witness))

    def _rows(self, trials: Trials, found: CheckResult, first: Case) -> list[AuditRow]:
        """A failure of the algorithm alone shows in every row that has no worse one of its own."""
        seed, rows = self.options.seed, []
        worst = min(trials.played, key=lambda each: badness(each.row), default=None)
        for place, played in enumerate(trials.played):
            own = not found.verdict or badness(played.row) < badness(found)
            if own or played is worst:
                trials.played[place] = played = self._with_witness(played)
            further = Finding(found.verdict or CONSISTENT, found.reason)
            rows.append(
                played.row
                if own
                else _taking(audit_row(played.case, seed, played.tally, self.alpha, further), found)
            )
        if not rows:
            trials.left_out.pop(next(iter(trials.left_out)))  # the row itself says so
            row = unplayed_row(first, seed, self.alpha)
            rows.append(_taking(row, found) if found.verdict else row)
        return rows

    def _witness(
        self,
        verdict: str,
        reason: str,
        failure: Failure,
        runner: Runner,
        effort: int,
        origin: Mapping[str, Any],
    ) -> str | None:
        if self.folder is None:
            return None
        plugin, shrunk = runner.plugin, shrink(failure, runner, effort)
        name, task = plugin.algorithm.name, plugin.task
        witness = Witness(name, verdict, reason, task.name, task, plugin.values, shrunk, origin)
        return self.folder.save(witness)


def _excuse_queries(hunt: Hunt) -> None:
    """A query may tidy a sketch up. Where one errs too often anyway, that is not what breaks it."""
    found = [(each, each.finding) for each in hunt.records.values() if each.finding]
    if any(finding.failure.kind == "wrong-answer" for _, finding in found):
        for record, finding in found:
            if finding.failure.kind == "query":
                record.finding = replace(finding, verdict="claim-refuted")


def _example(failure: Failure) -> str:
    """With a user's task, the two values show at a glance if it is the task that is wrong."""
    if failure.cause:
        return ""
    return (
        f" One reply was {shown(failure.actual)}, where the task gives {shown(failure.expected)}."
    )


def _taking(row: AuditRow, found: CheckResult) -> AuditRow:
    return replace(
        row, verdict=found.verdict or row.verdict, reason=found.reason, witness=found.witness
    )


def _shown(plugin: Configuration) -> dict[str, Any]:
    hidden = () if plugin.algorithm.promises else ("delta",)
    return {k: v for k, v in plugin.values.items() if v is not None and k not in hidden}


def _notes(hunt: Hunt, trials: Trials, budget: Budget) -> tuple[str, ...]:
    target, notes = hunt.target, []
    if target.plugin.claim is None:
        notes.append("It states no `delta`, so it is held to the usual failure probability of 1/3.")
    if target.has("one_sided") and not target.task.has_sides:
        notes.append(f"`one_sided` has no meaning for {target.task.name}, so it was not tested.")
    notes += filter(None, [monotony(target.task)])
    notes += [each.note for each in hunt.records.values() if each.note]
    if hunt.effort < 1:
        share = f"{100 * hunt.effort:.3g}%"
        notes.append(f"With fewer trials, the checks took about {share} of their usual effort.")
    if unexplored := left_out_of(hunt):
        notes.append(f"The budget left out these scenarios: {unexplored}.")
        slow = "The task's own methods run for every query. If they are slow, lower its `full`."
        notes += [slow] * bool(target.task.origin)
    if trials.out_of_time:
        notes.append(f"The budget left out {', '.join(trials.left_out) or 'all trials'}.")
    if budget.abandoned is not None:
        notes.append(
            f"A call{budget.abandoned} had not returned when the budget ended. It may hang."
        )
    return tuple(notes)

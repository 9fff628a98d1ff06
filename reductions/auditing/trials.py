"""The reductions' rows: playing their trials within the budget, and summing them up in one line."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from commgames.core.numbers import counted
from commgames.measure.jobs import tally_all
from commgames.measure.setup import Options
from commgames.measure.statistics import detectable_error
from commgames.measure.trials import Tally
from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.processes.time_limit import is_hang
from commgames.processes.worker import Workers
from reductions.auditing import report
from reductions.auditing.budget import Budget
from reductions.auditing.drafting.target import USUAL_DELTA
from reductions.auditing.planning import Case
from reductions.auditing.report import AuditRow, CheckResult
from reductions.auditing.rows import audit_row, subject_of_case


@dataclass(frozen=True)
class Played:
    """`row` is judged by its own trials alone."""

    case: Case
    options: Options
    tally: Tally
    row: AuditRow


@dataclass
class Trials:
    """`left_out` says why a row is missing or has fewer trials than were planned."""

    played: list[Played] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)


def play_rows(
    work: Sequence[tuple[Case, Options]],
    alpha: float,
    workers: Workers,
    budget: Budget,
    progress: Callable[[str, int], None],
    hung: bool = False,
) -> Trials:
    """The rows share the time that is left. After a hang, each would only wait for the timeout."""
    trials = Trials()
    for place, (case, options) in enumerate(work):
        name = f"{case.adapter.reduction.name} on {case.setup.distribution}"
        if hung or (budget.spent and trials.played):
            trials.left_out[name] = "the algorithm hung before it" if hung else f"{budget} ran out"
            continue
        now, share = time.monotonic(), options.trials / sum(o.trials for _, o in work[place:])
        timeout = budget.wait(options.timeout)
        tally = tally_all(
            case.setup,
            options.but(timeout=timeout),
            workers,
            lambda done, name=name: progress(name, done),  # type: ignore[misc]
            until=now + share * (budget.at(1) - now) if budget.seconds < math.inf else math.inf,
        )
        stuck = tally.fault is not None and is_hang(tally.fault[1])
        if stuck and timeout < options.timeout:
            trials.left_out[name] = f"{budget} ran out"
            continue
        if tally.trials < options.trials and not tally.fault:
            missing = (
                f"{options.trials - tally.trials:,} of the {options.trials:,} trials of {name}"
            )
            trials.left_out[missing] = f"{budget} ran out"
        hung = stuck
        trials.played.append(
            Played(case, options, tally, audit_row(case, options.seed, tally, alpha))
        )
    return trials


def unplayed_row(case: Case, seed: int, alpha: float) -> AuditRow:
    """An audit has at least one row, since the rows carry its verdict."""
    row = audit_row(case, seed, Tally(fault=(0, "")), alpha)
    return replace(row, verdict=CONSISTENT, reason="No trial of it ended in time.")


def result_of_rows(trials: Trials, alpha: float) -> CheckResult:
    name = "reductions"
    if not trials.played:
        return CheckResult(check=name, result=report.NOT_RUN, tried="-")
    tested = []
    for each in trials.played:
        promises = subject_of_case(each.case, 0, USUAL_DELTA).promises
        claim, count = promises[0].claim(each.tally), each.tally.trials
        power = detectable_error(claim.rate, count, alpha / len(promises))
        tested.append((claim.failures / max(1, count), claim.rate, power, each.row))
    error, rate, _, row = max(tested, key=lambda test: test[0] - test[1])
    worst = min((each.row for each in trials.played), key=lambda row: VERDICTS.index(row.verdict))
    failed, floors = worst.verdict != CONSISTENT, any(e.row.floor_bits for e in trials.played)
    result = report.NO_CLAIM if rate >= 1 and not floors else report.PASSED
    powers = [power for _, same, power, _ in tested if power and same == rate]
    return CheckResult(
        check=name,
        result=report.FAILED if failed else report.UNFINISHED if trials.left_out else result,
        tried=counted(len(trials.played), "row")
        + (", against floors" if floors else ", with no floor"),
        streams=sum(each.tally.trials for each in trials.played),
        worst_error=error,
        worst_case=f"{row.reduction} on {row.distribution}",
        claim=rate,
        detectable=None if failed else min(powers, default=None),
        verdict=worst.verdict if failed else None,
        reason=worst.reason if failed else "",
        witness=worst.witness,
    )

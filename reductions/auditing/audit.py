"""`audit`, as a Python function and as an assertion."""

import os
import tempfile
from collections.abc import Mapping
from typing import Any

from commgames.core.parameters import Parameter
from commgames.measure.planning import Name, Names
from commgames.measure.setup import Options
from commgames.measure.statistics import ALPHA
from commgames.processes.worker import Workers
from commgames.report.progress import ProgressBar
from reductions.auditing.auditor import Auditor
from reductions.auditing.budget import DEFAULT_SECONDS, Budget
from reductions.auditing.loading import load_algorithm
from reductions.auditing.planning import plan_audit
from reductions.auditing.report import Audit
from reductions.auditing.witnesses.folder import WitnessFolder

_MAIN_TRIALS, _OTHER_TRIALS = 500, 200
_BUDGET = Parameter("budget", float, low=0.001)


def audit(
    algorithm: Name,
    reduction: Names | None = None,
    *,
    distribution: str | None = None,
    via: Names = (),
    params: Mapping[str, Any] | None = None,
    trials: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    timeout: float = 60,
    isolate: bool = True,
    witnesses: str | os.PathLike[str] | None = "witnesses",
    progress: bool = True,
    budget: float | None = None,
) -> Audit:
    """Hunt for a streaming algorithm's faults, and hold it to the floors. See docs/audits.md."""
    main = _MAIN_TRIALS if trials is None else trials
    options = Options(trials=main, seed=seed, jobs=jobs, timeout=timeout, isolate=isolate)
    other, effort = (
        _OTHER_TRIALS if trials is None else options.trials,
        options.trials / _MAIN_TRIALS,
    )
    seconds = DEFAULT_SECONDS * max(1, effort) if budget is None else _BUDGET.convert(budget)
    # Trials that are asked for by number are all played, unless a budget is asked for too.
    for_hunt = Budget(seconds)
    for_rows = Budget() if budget is None and trials is not None else for_hunt
    with Workers() as workers, ProgressBar(1, progress, lines=True) as bar:
        loaded = load_algorithm(algorithm, options, workers)
        plan = plan_audit(
            loaded,
            reduction,
            distribution=distribution,
            via=via,
            params=params,
            timeout=options.timeout,
        )
        return Auditor(
            plan,
            [
                options.trials if case.main and not case.adapter.reduction.long_trials else other
                for case in plan.cases
            ],
            options,
            ALPHA / (len(plan.cases) + 1),
            effort,
            for_hunt,
            for_rows,
            workers,
            None if witnesses is None else WitnessFolder(witnesses),
            bar,
        ).run()


def assert_audit(algorithm: Name, reduction: Names | None = None, **options: Any) -> Audit:
    """Raise AssertionError with the report unless every row is consistent. For test suites.

    It takes the options of `audit`. By default witnesses go to a temporary folder.
    """
    __tracebackhide__ = True
    folder = os.path.join(tempfile.gettempdir(), "commgames-witnesses")
    report = audit(algorithm, reduction, **{"progress": False, "witnesses": folder, **options})
    if not report.consistent:
        raise AssertionError(str(report))
    return report

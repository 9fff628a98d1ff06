"""`sweep` and `load_results`, as Python functions. docs/experiments.md describes them."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

from commgames.core.errors import InputError
from commgames.core.plain import plain
from commgames.core.textfiles import files_in
from commgames.measure.setup import Options
from commgames.measure.statistics import ALPHA
from commgames.report.progress import ProgressBar
from commgames.report.study import Study
from commgames.sweeps.experiment.loading import Source, load_experiment
from commgames.sweeps.experiment.points import Point
from commgames.sweeps.results.ledger import Account, Ledger
from commgames.sweeps.results.records import Record
from commgames.sweeps.results.result_file import File, ResultFile, read_records
from commgames.sweeps.running import executors
from commgames.sweeps.running.scheduling import complete

_TORN = "it was cut short, so its trials count as not yet run"


def sweep(
    experiment: Source,
    out: File | None = None,
    *,
    trials: int | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    isolate: bool | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    encoding: str | None = None,
    progress: bool = True,
) -> Study:
    """Run the trials of an experiment that `out` lacks, add them to it, and return all its rows."""
    jobs = Options(jobs=jobs).jobs
    if scheduler is not None and jobs > 1:
        raise InputError("give a number of jobs or a scheduler, not both")
    overrides = {"trials": trials, "seed": seed, "timeout": timeout, "isolate": isolate}
    with files_in(encoding):
        loaded = load_experiment(experiment, overrides)
    ledger, torn = Ledger(), list[str]()
    points = loaded.points.values()
    with contextlib.ExitStack() as stack:
        file = None if out is None else stack.enter_context(ResultFile(out))
        ledger.extend(r for r in (file.records(torn) if file else ()) if r.id in loaded.points)

        def save(record: Record) -> None:
            if file:
                file.append(record)

        for point in (point for point in points if point.id in ledger):
            _relabel(point, ledger[point.id], save)
        executor = stack.enter_context(
            executors.local(jobs) if scheduler is None else executors.cluster(scheduler)
        )
        bar = stack.enter_context(ProgressBar(len(points), progress))

        def advance(point: Point, finished: int) -> None:
            bar.label = point.label.subject.protocol
            bar.advance(finished)

        complete(points, ledger, ALPHA / len(points), executor, save, advance)
    return Study(
        (ledger[point.id] for point in points), loaded.left_out | dict.fromkeys(torn, _TORN)
    )


def _relabel(point: Point, account: Account, save: Callable[[Record], None]) -> None:
    """A new shape or grid needs no new trials, so a block is recorded again to carry it."""
    before, account.label = account.label, point.label.after(account.label)
    if account.last and plain(before) != plain(account.label):
        save(replace(account.last, label=account.label))


def load_results(*files: File) -> Study:
    """The rows in result files, with each trial counted once. Nothing that they name is run."""
    ledger, torn = Ledger(), list[str]()
    for file in files:
        ledger.extend(read_records(file, torn))
    if not ledger:
        raise InputError(f"there are no results in {', '.join(map(str, files)) or 'no files'}")
    return Study(ledger.values(), dict.fromkeys(torn, _TORN))

"""The two audits in `commgames demo`."""

from commgames.measure.setup import Options
from commgames.processes.worker import Workers
from commgames.report.progress import ProgressBar
from reductions.auditing.budget import Budget
from reductions.auditing.loading import installed, load_algorithm
from reductions.auditing.planning import plan_audit
from reductions.auditing.report import Audit
from reductions.auditing.trials import play_rows


def _row(name: str, reduction: str, options: Options, alpha: float, progress: bool) -> Audit:
    with Workers() as workers, ProgressBar(options.trials, progress) as bar:
        case = plan_audit(load_algorithm(name, options, workers), reduction).cases[0]
        trials = play_rows([(case, options)], alpha, workers, Budget(), bar.advance_on)
    return Audit(played.row for played in trials.played)


def _filter(options: Options, alpha: float, progress: bool) -> Audit:
    name = "rbloom" if installed("rbloom") else "exact-membership"
    rows = _row(name, "sparse-indexing-to-membership", options, alpha, progress)
    if name != "rbloom":
        rows.left_out["rbloom"] = f"it is not installed, so {name} stands in"
    return rows


def _sampler(options: Options, alpha: float, progress: bool) -> Audit:
    return _row("l0-sampler", "universal-relation-to-sample", options, alpha, progress)


ROWS = (_filter, _sampler)

"""The sketch in `commgames demo`."""

from commgames.measure.setup import Options
from commgames.processes.worker import Workers
from commgames.report.progress import ProgressBar
from reductions.auditing.budget import Budget
from reductions.auditing.loading import installed, load_algorithm
from reductions.auditing.planning import plan_audit
from reductions.auditing.report import Audit
from reductions.auditing.trials import play_rows


def sketch(options: Options, alpha: float, progress: bool) -> Audit:
    """A Bloom filter as a protocol for sparse indexing."""
    name = "rbloom" if installed("rbloom") else "bloom-filter"
    with Workers() as workers, ProgressBar(options.trials, progress) as bar:
        algorithm = load_algorithm(name, options, workers)
        case = plan_audit(algorithm, "sparse-indexing-to-membership").cases[0]
        trials = play_rows([(case, options)], alpha, workers, Budget(), bar.advance_on)
    return Audit(played.row for played in trials.played)


ROWS = (sketch,)

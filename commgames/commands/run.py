"""`run`: measuring the protocols of a game."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from commgames.core.errors import InputError
from commgames.core.textfiles import files_in
from commgames.measure.every_pair import EveryPair
from commgames.measure.exhaustive import exhaust, trials_for
from commgames.measure.given import Given
from commgames.measure.instances import Instances, Source
from commgames.measure.planning import Givens, Names, Plan, plan
from commgames.measure.rows import Row
from commgames.measure.runner import Runner
from commgames.measure.setup import Options
from commgames.measure.statistics import ALPHA
from commgames.processes.worker import Workers
from commgames.report.output_file import Output
from commgames.report.plots.matrix_picture import check_drawable
from commgames.report.plots.style import PLOT_FORMATS
from commgames.report.progress import ProgressBar
from commgames.report.text.exhaustive import Exhausted
from commgames.report.text.results import ByDistribution, Results
from commgames.sweeps.results.result_file import File

Params = Mapping[str, Any] | None


def run(
    game: Given,
    protocol: Givens | None = None,
    *,
    distribution: str | None = None,
    via: Names = (),
    params: Params = None,
    instances: Source | None = None,
    trials: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    timeout: float = 60,
    isolate: bool = False,
    by_answer: bool = False,
    exhaustive: bool = False,
    picture: File | None = None,
    encoding: str | None = None,
    progress: bool = True,
) -> Results[Row]:
    """Measure protocols for a game, all of them by default, and give each a verdict.

    With no `distribution`, a row's figures are for the game's first and its verdict is for all.
    With "all", each distribution has a row. `by_answer` adds the error for each true answer.
    `exhaustive` tries every pair of inputs, and so does `picture`, which draws the rectangles.
    """
    target = None if picture is None else Output(picture, PLOT_FORMATS)
    options = Options(
        trials=1000 if trials is None else trials,
        seed=seed,
        jobs=jobs,
        timeout=timeout,
        isolate=isolate,
    )
    with files_in(encoding):
        planned = plan(
            game,
            protocol,
            distribution=distribution,
            via=via,
            params=params or {},
            instances=instances,
            exhaustive=exhaustive or bool(target),
            with_others=True,
            timeout=options.timeout,
        )
    if by_answer:
        planned = replace(planned, setups=[replace(s, by_answer=True) for s in planned.setups])
    left_out = planned.left_out
    if isinstance(inputs := planned.setups[0].inputs, EveryPair):
        options = options.but(trials=trials_for(len(inputs.inputs), trials and options.trials))
        return _try_every_pair(planned, inputs, options, target, progress)
    if isinstance(inputs, Instances):
        count = len(inputs.inputs)
        if trials is None:  # every instance equally often
            options = options.but(trials=count * math.ceil(options.trials / count))
        elif options.trials < count:
            left_out[f"{count - options.trials:,} of the {count:,} instances"] = "too few trials"
    return measure(planned, options, ALPHA, progress)


def _try_every_pair(
    planned: Plan, pairs: EveryPair, options: Options, target: Output | None, progress: bool
) -> Exhausted:
    setups, played = planned.setups, []
    if target and len(setups) > 1:
        raise InputError("a picture shows one protocol: name one with --protocol")
    if target:
        check_drawable(setups[0].game.name, pairs.table)
    with Workers() as workers, ProgressBar(len(setups) * options.trials, progress) as bar:
        runner = Runner(options, ALPHA / len(setups), workers, bar.advance)
        for setup in setups:
            bar.label = setup.protocol.title
            played.append(exhaust(runner, setup))
    results = Exhausted(setups[0].game, played, planned.left_out)
    if target:
        results.picture().write(target)
    return results


def measure(planned: Plan, options: Options, budget: float, progress: bool) -> Results[Row]:
    """Every protocol has an equal share of the false-alarm `budget` on every distribution."""
    shares, rows = len(planned.setups) * (1 + len(planned.others)), []
    with Workers() as workers, ProgressBar(shares * options.trials, progress) as bar:
        runner = Runner(options, budget / shares, workers, bar.advance)
        for setup in planned.setups:
            bar.label = setup.protocol.title
            if planned.row_for_each:
                rows += runner.row_for_each(setup, planned.others)
            else:
                rows.append(runner.row(setup, planned.others))
    kind = ByDistribution if planned.row_for_each else Results
    return kind(rows, planned.left_out | runner.left_out)

"""The commands as Python functions. docs/reference.md describes their arguments."""

import functools
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from commgames.catalogue.registry import KINDS, entries, find_entry
from commgames.core.errors import InputError, as_bad_input, unknown
from commgames.core.parameters import Parameter
from commgames.measure.every_pair import EveryPair
from commgames.measure.exhaustive import exhaust, trials_for
from commgames.measure.floors import game_floors
from commgames.measure.instances import Instances, Source
from commgames.measure.planning import Name, Names, Plan, check_names, plan
from commgames.measure.rows import Row
from commgames.measure.runner import Runner
from commgames.measure.setup import Options
from commgames.measure.statistics import ALPHA
from commgames.measure.traces import make_trace
from commgames.processes.worker import Workers
from commgames.report.exhausted import Exhausted
from commgames.report.figures import PLOT_FORMATS
from commgames.report.outputs import Output
from commgames.report.pictures import check_drawable
from commgames.report.progress import ProgressBar
from commgames.report.tables import ByDistribution, Floors, Results
from commgames.report.text import Entries, PrintedCard, PrintedTrace
from commgames.sweeps.result_file import File

Params = Mapping[str, Any] | None


def run(
    game: Name,
    protocol: Names | None = None,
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


def trace(
    game: Name,
    protocol: Name,
    *,
    trial: int = 0,
    distribution: str | None = None,
    via: Names = (),
    params: Params = None,
    instances: Source | None = None,
    seed: int = 0,
    timeout: float = 60,
    isolate: bool = False,
    exhaustive: bool = False,
) -> PrintedTrace:
    """Replay one trial of `run`, with its inputs and every message."""
    number = Parameter("trial", int, low=0, high=10**12).convert(trial)
    options = Options(seed=seed, timeout=timeout, isolate=isolate)
    [setup] = plan(
        game,
        [protocol],
        distribution=distribution,
        via=via,
        params=params or {},
        instances=instances,
        exhaustive=exhaustive,
        timeout=options.timeout,
    ).setups
    with Workers() as workers:
        return PrintedTrace(**vars(make_trace(setup, options, number, workers)))


@as_bad_input("the game")
def floor(
    game: Name, *, error: float, distribution: str | None = None, params: Params = None
) -> Floors:
    """The floors of a game at this error, or for a task the least size of any sketch."""
    error = Parameter("error", float, low=0, high=1).convert(error)
    entry = find_entry(game, ("game", "task"))
    floors = entry.floors or functools.partial(game_floors, entry.target)
    return Floors(**vars(floors(error, distribution, params or {})))


def list_entries(kind: str | None = None) -> Entries:
    """The catalogue, or one kind of entry in it."""
    if kind is not None and kind.removesuffix("s") not in KINDS:
        raise unknown("kind", kind, KINDS)
    return Entries(entries(kind and kind.removesuffix("s")))


@as_bad_input("describing it")
def show(name: Name, *, params: Params = None) -> PrintedCard:
    """The parameters, source, claim and bounds of a catalogue entry or of the user's own class."""
    entry = find_entry(name)
    asked = _Recorded(params or {})
    card = entry.describe(asked)
    check_names(params or {}, asked.looked_for)
    return PrintedCard(**vars(card))


class _Recorded(dict[str, Any]):
    """Parameters that remember which names were looked for, and so which exist."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        super().__init__(given)
        self.looked_for: list[str] = []

    def __contains__(self, name: object) -> bool:
        self.looked_for.append(str(name))
        return super().__contains__(name)

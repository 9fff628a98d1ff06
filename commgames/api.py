"""The commands as Python functions. docs/reference.md describes their arguments."""

import functools
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from commgames.catalogue.registry import KINDS, entries, find_entry
from commgames.core.errors import as_bad_input, unknown
from commgames.core.parameters import Parameter
from commgames.measure.floors import game_floors
from commgames.measure.instances import Instances, Source
from commgames.measure.planning import Name, Names, Plan, check_names, plan
from commgames.measure.rows import Row
from commgames.measure.runner import Runner
from commgames.measure.setup import Options
from commgames.measure.statistics import ALPHA
from commgames.measure.traces import make_trace
from commgames.processes.worker import Workers
from commgames.report.progress import ProgressBar
from commgames.report.tables import ByDistribution, Floors, Results
from commgames.report.text import Entries, PrintedCard, PrintedTrace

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
    progress: bool = True,
) -> Results[Row]:
    """Measure protocols for a game, all of them by default, and give each a verdict.

    With no `distribution`, a row's figures are for the game's first and its verdict is for all.
    With "all", each distribution has a row. `by_answer` adds the error for each true answer.
    """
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
        with_others=True,
        timeout=options.timeout,
    )
    if by_answer:
        planned = replace(planned, setups=[replace(s, by_answer=True) for s in planned.setups])
    left_out = planned.left_out
    if isinstance(inputs := planned.setups[0].inputs, Instances):
        count = len(inputs.inputs)
        if trials is None:  # every instance equally often
            options = options.but(trials=count * math.ceil(options.trials / count))
        elif options.trials < count:
            left_out[f"{count - options.trials:,} of the {count:,} instances"] = "too few trials"
    return measure(planned, options, ALPHA, progress)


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

"""How small any sketch for a task can be: the floors that its reductions carry over."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from commgames.core.bounds import Floor
from commgames.core.errors import InputError
from commgames.core.game import floors_of
from commgames.core.mistakes import Mistake
from commgames.core.numbers import counted, show_params, show_value
from commgames.core.parameters import Parameter
from commgames.measure.floors import Answer, FloorRow
from commgames.measure.planning import check_names
from commgames.measure.setup import Options
from commgames.measure.trials import play
from commgames.processes.worker import Workers
from reductions.adapters.detailed import DetailedReduction
from reductions.auditing.planning import cases_of, chain, reductions_for
from reductions.plugins.algorithm import PASSES, examine
from reductions.plugins.configuration import MAX_WEIGHT
from reductions.streams import MODELS, Model, Stream, allows
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.exact import solver_for

_TRIALS_FOR_LENGTH = 8


@dataclass(frozen=True)
class Sketches:
    """All sketches for a task that fail a query with probability at most `error`."""

    task: DetailedTask
    error: float
    model: Model
    passes: int
    sizes: Mapping[str, Any]  # what the user chose for the task
    given: Mapping[str, Any]  # and for the reductions

    @property
    def max_weight(self) -> float:
        return float(self.given.get("max_weight", math.inf))


def task_floors(
    cls: type[DetailedTask], error: float, distribution: str | None, params: Mapping[str, Any]
) -> Answer:
    """A row for each floor of a reduction or of the task itself, the highest first."""
    if distribution is not None:
        raise InputError(f"{cls.name} is a task, and its reductions choose the distribution")
    classes = reductions_for(cls)
    sketches = _sketches(cls, classes, error, params)
    rows, left_out = list[FloorRow](), {}
    for each in classes:
        try:
            rows += _best_row(each, sketches)
        except Mistake:
            raise
        except InputError as reason:
            left_out[each.name] = str(reason)
    rows = sorted([*rows, *_own_rows(sketches)], key=lambda row: -row.floor_bits)
    return Answer(rows, _conclusions(rows, sketches), left_out)


def _sketches(
    cls: type[DetailedTask],
    classes: list[type[DetailedReduction]],
    error: float,
    params: Mapping[str, Any],
) -> Sketches:
    declared = [item for each in classes for item in each.parameters.items()]
    options = {name: each for name, each in declared if name not in cls.parameters}
    common = {
        "max_weight": MAX_WEIGHT,
        "passes": PASSES,
        "model": Parameter("model", str),
        "delta": DetailedReduction.declared("delta"),
    }
    options |= {name: each for name, each in common.items() if name not in cls.parameters}
    check_names(params, [*cls.parameters, *options])
    given = {name: options[name].convert(params[name]) for name in params.keys() & options.keys()}
    if given.pop("delta", error) != error:
        raise InputError("give the failure probability with --error, or `error=` in Python")
    if (model := given.pop("model", cls.model)) not in MODELS:
        raise InputError(f"model must be one of {', '.join(MODELS)}, not {model!r}")
    sizes = {name: params[name] for name in params.keys() & cls.parameters.keys()}
    if "n" in sizes and cls.length_follows_n:
        defaults = {name: each.default for name, each in cls.parameters.items()}
        sizes = _in_universe(cls, defaults, cls.parameters["n"].convert(sizes["n"])) | sizes
    return Sketches(cls.build(sizes), error, model, given.pop("passes", 1), sizes, given)


def _in_universe(cls: type[DetailedTask], params: Mapping[str, Any], n: int) -> dict[str, Any]:
    """The parameters of the same task with n items."""
    length = {"length": params["length"] - params["n"] + n} if cls.length_follows_n else {}
    return {**params, "n": n, **length}


def _build(
    cls: type[DetailedReduction], sketches: Sketches
) -> tuple[DetailedReduction, Mapping[str, Any]]:
    """The reduction, and the parameters that were chosen for it and its game's distributions.

    A sketch serves a smaller universe and lighter streams too, so a reduction may take those.
    """
    task, given = sketches.task, {**sketches.given, "delta": sketches.error}
    if cls.origin:  # it may size the task by its own parameters, as in an audit
        return cls.build(given := {**sketches.sizes, **given}), given
    if "max_weight" in given.keys() & cls.parameters.keys():
        most = cls.parameters["max_weight"].high or math.inf
        given["max_weight"] = min(given["max_weight"], most)
    wanted = _in_universe(type(task), task.params, int(min(task.n, cls.parameters["n"].high or 0)))
    chosen = {name: value for name, value in wanted.items() if value is not None} | given
    chosen |= {**cls.strongest(chosen), **given}
    reduction = cls.build(chosen)
    own = reduction.task.params
    wanted = _in_universe(type(task), wanted, min(own["n"], task.n))
    if differing := {name: value for name, value in own.items() if value != wanted[name]}:
        raise InputError(f"it is for {show_params(differing)}")
    return reduction, chosen


def _best_row(cls: type[DetailedReduction], sketches: Sketches) -> list[FloorRow]:
    """The row for the highest floor of the reduction's game, or none."""
    if cls.needs:
        raise InputError(f"it is only for sketches with `{cls.needs[0]}`")
    if not allows(sketches.model, cls.model):
        raise InputError(f"its streams are {cls.model}")
    if sketches.passes > 1 and not cls.multi_pass:
        raise InputError("its game is one-way, so it says nothing about several passes")
    reduction, chosen = _build(cls, sketches)
    game, loss = reduction.game, min(1.0, reduction.loss(sketches.error))
    for outer in reversed(chain(cls.via, game, reduction.params)):
        game, loss = outer.game, min(1.0, outer.loss(loss))
    rounds = sketches.passes * len(game.parties) - 1
    usable = [
        (bits, floor, name)
        for name in cls.distributions or game.distributions
        for floor in floors_of(game, name, chosen)
        if floor.applies(rounds=rounds, one_way=sketches.passes == 1, exact=not loss)
        and (bits := _state_bits(floor, loss, reduction, rounds)) > 0
    ]
    if not usable:
        return []
    bits, floor, name = max(usable, key=lambda each: each[0])
    if cls.origin:
        updates, weight = played_stream(reduction, name)
    else:  # its weights are 1 or −1, unless it keeps within `max_weight` by itself
        updates = reduction.updates or 0
        weight = 0 if "max_weight" in cls.parameters else updates
    if weight > sketches.max_weight:
        raise InputError(f"its streams may reach a weight of {weight:,}, which is past max_weight")
    # The task's parameters come first, and their values win.
    params = {**reduction.task.params, **reduction.params, **reduction.task.params}
    params |= {"passes": sketches.passes} if sketches.passes > 1 else {}
    task = sketches.task
    return [
        FloorRow(
            game=game.name,
            distribution=name,
            params={k: v for k, v in params.items() if v is not None and k != "delta"},
            error=sketches.error,
            model=floor.model,
            floor_bits=bits,
            formula=floor.formula,
            source=reduction.source or floor.source,
            longest=True,
            task=task.name,
            reduction=cls.name,
            streams=cls.model,
            stream_length=task.longest if task.length_follows_n else updates,
        )
    ]


def _own_rows(sketches: Sketches) -> list[FloorRow]:
    task = sketches.task
    if sketches.passes > 1 or (task.longest or 0) > sketches.max_weight:
        return []
    return [
        FloorRow(
            game=None,
            distribution=None,
            params=task.params,
            error=sketches.error,
            model=floor.model,
            floor_bits=bits,
            formula=floor.formula,
            source=floor.source,
            longest=True,
            task=task.name,
            streams="insert-only",
            stream_length=task.longest,
        )
        for floor in task.state_floors()
        if (bits := floor.at(sketches.error))
    ]


def _state_bits(floor: Floor, loss: float, reduction: DetailedReduction, rounds: int) -> float:
    """The least B for which states of up to B bits can make up the floor.

    A 1 and then zeros pad any such state to B + 1 bits, which needs no length in front. A floor on
    the longest message has allowed for that already.
    """
    handovers = 1 if reduction.game._charges_busiest else rounds
    besides = reduction.side_bits + (reduction.may_give_up and handovers > 1)
    padding = not (floor.longest and handovers == 1 and not besides)
    return (floor.at(loss) - besides) / handovers - padding


def played_stream(reduction: DetailedReduction, distribution: str | None) -> tuple[int, int]:
    """The most updates, and the most weight in them, in a few trials with the exact solver.

    A user's reduction is tested first.
    """
    # The solver makes no claim, since a reduction may be tuned to δ.
    solver = replace(examine("exact", solver_for(type(reduction.task))), fixed={})
    cls, params = type(reduction), {k: v for k, v in reduction.params.items() if v is not None}
    cases = cases_of(cls, solver, cls.via, distribution, params)
    if cases[0].adapter.adaptive and reduction.delta:
        raise InputError("its stream depends on the sketch's replies, which no claim covers")
    with Workers() as workers:
        streams = [
            Stream.joined(note for note in trial.outcome.notes if isinstance(note, Stream))
            for case in cases
            for trial in play(case.setup, Options(), range(_TRIALS_FOR_LENGTH), workers)
        ]
    return max(map(len, streams)), max(sum(np.abs(each.weights).tolist()) for each in streams)


def _conclusions(rows: list[FloorRow], sketches: Sketches) -> list[str]:
    """A sentence on the highest floor, and on the highest for each narrower kind of stream."""
    task, passes = sketches.task, f"{sketches.passes} passes" if sketches.passes > 1 else "one pass"

    def about(params: Mapping[str, Any]) -> str:
        sizes = show_params({k: params[k] for k in task.parameters if params.get(k) is not None})
        return f"{task.name} at {sizes}, with error {sketches.error:g} in {passes},"

    if not rows:
        return [f"For {about(task.params)} no floor is known."]
    sentences, widest = list[str](), len(MODELS)
    for row in rows:
        if MODELS.index(row.streams) < widest:
            widest = MODELS.index(row.streams)
            streams = f"{row.streams} streams of {counted(row.stream_length or 0, 'update')}"
            if weight := row.params.get("max_weight") if widest else None:
                streams += f" and ‖x‖₁ up to {show_value(weight)}"
            who = f"A sketch for {about(row.params if task.origin else task.params)}"
            who = "It" if sentences and not task.origin else who
            sentences.append(f"{who} needs {row.floor_bits:,.1f} bits or more to take {streams}.")
    return sentences

"""From an algorithm to the rows of its audit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from commgames.catalogue.registry import entries, find
from commgames.core.errors import InputError, as_bad_input, unknown
from commgames.core.game import Game, floors_of
from commgames.core.mistakes import Mistake
from commgames.core.parameters import fill
from commgames.core.reduction import GameReduction
from commgames.measure.planning import Name, Names, check_names, compose, listed
from commgames.measure.setup import Options, Setup, choose_distribution
from commgames.measure.trials import play
from commgames.measure.vetting import vet_games
from commgames.processes.worker import Workers
from reductions.adapters.adapter import Adapter
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.direct import Direct, configure_alone, direct
from reductions.adapters.insertions import Insertions
from reductions.adapters.own import beside, detailed_reduction
from reductions.adapters.reduction import StreamReduction
from reductions.algorithms.base import Reference
from reductions.auditing.referee import Referee
from reductions.auditing.scrutiny import Scrutiny
from reductions.auditing.vetting import vet
from reductions.plugins.algorithm import PASSES, Algorithm, examine
from reductions.plugins.configuration import MAX_WEIGHT
from reductions.plugins.terms import Terms
from reductions.streams import MODELS, Model, allows
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.exact import solver_for
from reductions.tasks.trying import try_out

_TRIALS_FOR_TERMS = 20


@dataclass(frozen=True)
class Case:
    """One row of an audit."""

    adapter: Adapter
    setup: Setup
    via: Sequence[GameReduction]
    main: bool  # the first distribution of its reduction
    referee: Referee


@dataclass(frozen=True)
class Plan:
    """`left_out` has the reason for each reduction that cannot run. `model` is for the checks.

    It is `narrow` if the user named reductions for a task of the catalogue. The checks then try
    only what those rely on, at their parameters.
    """

    cases: list[Case]
    left_out: dict[str, str]
    model: Model
    params: Mapping[str, Any]
    narrow: bool


def reductions_for(task: type[DetailedTask]) -> list[type[DetailedReduction]]:
    """The catalogue's, or for a user's task those that are defined beside it."""
    if task.origin:
        return beside(task.origin)
    return [entry.target for entry in entries("reduction") if entry.facts.get("task") == task.name]


def find_reduction(name: Name) -> type[DetailedReduction]:
    return detailed_reduction(find("reduction", name, StreamReduction))


@as_bad_input("setting up the audit")
def plan_audit(
    algorithm: Algorithm,
    reductions: Names | None = None,
    *,
    distribution: str | None = None,
    via: Names = (),
    params: Mapping[str, Any] | None = None,
    timeout: float = 60,
) -> Plan:
    params = params or {}
    task, model = algorithm.task, _model_for(algorithm)
    fallback = direct(task, model)
    named = [
        fallback if name == fallback.name else find_reduction(name) for name in listed(reductions)
    ]
    outer = [find("reduction", name, GameReduction) for name in listed(via)]
    classes = named or reductions_for(algorithm.task)
    _check_params(algorithm, classes or [fallback], outer, params)
    cases: list[Case] = []
    left_out: dict[str, str] = {}

    def attempt(cls: type[DetailedReduction]) -> None:
        try:
            if not named and allows(algorithm.model, cls.model) and not allows(model, cls.model):
                raise InputError(f'{algorithm.name} does not state `model = "{cls.model}"`')
            games = [*outer, *cls.via]
            cases.extend(cases_of(cls, algorithm, games, distribution, params, timeout))
        except Mistake:
            raise
        except InputError as error:
            left_out[cls.name] = str(error)

    for cls in classes:
        attempt(cls)
    if not (cases or named or outer):
        for cls in classes:  # a size past a reduction's limit is refused, not tested another way
            fill(cls.name, cls.parameters, {k: v for k, v in params.items() if k != "max_weight"})
    if not (named or outer) and all(case.adapter.reduction.heavy for case in cases):
        attempt(fallback)  # the heavy ones may yet be left out
    if not cases or (named and left_out):
        reasons = "; ".join(f"{name}: {reason}" for name, reason in left_out.items())
        raise InputError(f"cannot audit {algorithm.name} by {reasons}")
    narrow = bool(named) and fallback not in named and not task.origin
    return Plan(cases, left_out, model, params, narrow)


def _model_for(algorithm: Algorithm) -> Model:
    """A class that takes weights but states no model gets what the task's reductions would give."""
    # Those that are there for some of the algorithms say nothing about what is usual.
    known = [] if algorithm.task.origin else reductions_for(algorithm.task)
    used = [cls.model for cls in known if not (issubclass(cls, Insertions) or cls.heavy)]
    widest = max(used, key=MODELS.index) if used and not algorithm.states_model else MODELS[-1]
    return min(widest, algorithm.model, algorithm.task.model, key=MODELS.index)


def cases_of(
    cls: type[DetailedReduction],
    algorithm: Algorithm,
    via: Sequence[type[GameReduction]],
    distribution: str | None,
    params: Mapping[str, Any],
    timeout: float = 60,
) -> list[Case]:
    """A case for each distribution. The first is one with a floor, where there is such a one."""
    if issubclass(cls, Direct):
        cls = cls.within(Terms.of(configure_alone(algorithm, params), cls.model))
    reduction = cls.build({**algorithm.preferences(), **params})
    adapter = (cls.adapter or Adapter)(reduction, algorithm, params)
    if isinstance(algorithm.target, type) and issubclass(algorithm.target, Reference):
        algorithm.target(**adapter.plugin.arguments(seed=0))  # it refuses what it cannot take
    try_out(reduction.task, timeout)
    if cls.origin and vet(reduction, params, timeout) and adapter.plugin.claim != 0:
        vars(adapter)["adaptive"] = True
    if via and cls.distributions:
        raise InputError(f"it works only on {cls.distributions[0]}, so no game can come before it")
    outer = chain(via, adapter.game, params)
    protocol = compose(outer, adapter)
    game = protocol.game
    names = [*(cls.distributions or game.distributions)]
    names.sort(key=lambda name: not floors_of(game, name))
    if distribution is not None and distribution not in names:
        raise unknown("distribution", distribution, names)
    own = Scrutiny(reduction) if cls.origin else None
    referee, cases = Referee(Terms.of(adapter.plugin), own), list[Case]()
    for name in [distribution] if distribution else names:
        tuning = cls.strongest(reduction.params) if game.distributions[name].parameters else {}
        setup = Setup(protocol, choose_distribution(game, name, {**tuning, **params}), referee)
        cases.append(Case(adapter, setup, outer, not cases, referee))
    vet_games(cases[0].setup, timeout)
    _check_terms(cases)
    return cases


def _check_terms(cases: Sequence[Case]) -> None:
    """A reduction whose streams break a promise cannot hold the algorithm to its floor.

    A few trials with the exact solver show that. The referee judges no later stream that does.
    """
    terms, reduction = cases[0].referee.terms, cases[0].adapter.reduction
    bounded = terms.max_weight < MAX_WEIGHT.default and "max_weight" not in reduction.parameters
    for case in cases if terms.static or bounded else ():
        exact = with_exact_solver(case)
        for trial in play(exact, Options(), range(_TRIALS_FOR_TERMS), Workers()) if exact else ():
            if broken := case.referee.broken_promise(trial.outcome.notes):  # type: ignore[arg-type]
                raise InputError(f"its stream {broken}")


def with_exact_solver(case: Case) -> Setup | None:
    reduction = case.adapter.reduction
    solver = replace(examine("exact", solver_for(type(reduction.task))), fixed={})
    try:
        adapter = type(case.adapter)(reduction, solver, {})
    except InputError:
        return None
    return replace(case.setup, protocol=compose(case.via, adapter))


def chain(
    via: Sequence[type[GameReduction]], last: Game, params: Mapping[str, Any]
) -> list[GameReduction]:
    """Reductions between games, outermost first, sized backwards from the game that they end in."""
    built: list[GameReduction] = []
    for cls in reversed(via):
        built.insert(0, cls.onto(built[0].game if built else last, params))
    return built


def _check_params(
    algorithm: Algorithm,
    classes: Sequence[type[DetailedReduction]],
    outer: Sequence[type[GameReduction]],
    params: Mapping[str, Any],
) -> None:
    """A name or a value that nothing takes is a mistake, and no reason to leave a reduction out."""
    if "seed" in params:
        raise InputError("the algorithm's seed is new in each trial: fix them all with --seed")
    owners: list[Any] = [*classes, *outer, *(each for cls in classes for each in cls.via)]
    owners += [each for cls in classes for each in cls.game_class().distributions.values()]
    declared = [each for owner in owners for each in owner.parameters.values()]
    task = algorithm.task.parameters
    declared += [task[name] for name in task.keys() - {each.name for each in declared}]
    declared += [MAX_WEIGHT]
    declared += [PASSES] if "next_pass" in algorithm.methods else []
    check_names(
        params, sorted({each.name for each in declared} | algorithm.parameters.keys() - {"seed"})
    )
    for name, value in params.items():
        refusals = []
        for each in (same := [each for each in declared if each.name == name]):
            try:
                each.convert(value)
            except InputError as error:
                refusals.append(error)
        if same and len(refusals) == len(same):
            raise refusals[0]

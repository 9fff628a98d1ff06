"""From the names and parameters that a user gives to what will run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from commgames.catalogue.registry import entries, find, protocols_for
from commgames.core.assembled import Assembled
from commgames.core.diagnosis.taken_names import check_constructor, check_names_are_free
from commgames.core.errors import InputError, as_bad_input, unknown
from commgames.core.game import Game
from commgames.core.listing import unlisted
from commgames.core.loading import is_reference
from commgames.core.misspelling import misspelt_claim
from commgames.core.mistakes import Mistake
from commgames.core.parameters import Parameter
from commgames.core.protocol import Protocol
from commgames.core.reduction import Composed, GameReduction
from commgames.measure.every_pair import every_pair
from commgames.measure.given import Given, class_of, given_game, given_protocol, with_own
from commgames.measure.instances import Instances, Source, load_instances
from commgames.measure.setup import Drawn, Setup, choose_distribution
from commgames.measure.vetting import vet_games

T = TypeVar("T")
Name = str | type
Names = Name | Sequence[Name]
Givens = Given | Sequence[Given]

# These two are limits, so a protocol that has no such parameter still has to keep within them.
_DELTA = Parameter("delta", float, low=0, high=1)
ROUNDS = Parameter("rounds", int, low=1)


@dataclass(frozen=True)
class Plan:
    """Each setup also runs on the `others`. With `row_for_each`, they get rows of their own."""

    setups: list[Setup]
    left_out: dict[str, str] = field(default_factory=dict)
    others: Sequence[Drawn] = ()
    row_for_each: bool = False


def listed(names: Givens | None) -> list[Any]:
    return [] if names is None else list(names) if isinstance(names, list | tuple) else [names]


def check_names(given: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for name in given:
        if name not in known:
            raise unknown("parameter", name, known)


@as_bad_input("setting up the game and the protocol")
def plan(
    game_name: Given,
    protocols: Givens | None,
    *,
    distribution: str | None,
    via: Names,
    params: Mapping[str, Any],
    instances: Source | None,
    exhaustive: bool = False,
    with_others: bool = False,
    timeout: float = 60,
) -> Plan:
    """With no protocol named, those that cannot run are left out instead of being an error.

    `with_others` adds the game's other distributions, if none is named or the name is "all".
    """
    game_class = find("game", class_of(game_name), Game)
    ready = given_game(game_name, game_class, [] if via else listed(protocols))
    sizes = with_own(ready or game_class, params)
    row_for_each = with_others and distribution == "all" and "all" not in game_class.distributions
    inputs: Drawn | Instances
    if exhaustive:
        if not (distribution is None and instances is None):
            raise InputError("give only one of --exhaustive, --distribution and --instances")
        game = ready or game_class.build(params)
        inputs = every_pair(game)
    elif instances is None:
        game = ready or game_class.build(params)
        inputs = choose_distribution(game, None if row_for_each else distribution, params)
    elif distribution is None:
        check_names_are_free(game_class, also=["infer"])
        game, inputs = load_instances(instances, game_class, sizes)
    else:
        raise InputError("give a distribution or instances, not both")

    reductions, target = reduce_along(
        [find("reduction", n, GameReduction) for n in listed(via)], game, params
    )
    named = [_find_protocol(class_of(name), type(target)) for name in listed(protocols)]
    classes = named or protocols_for(type(target))
    if not classes:
        raise InputError(f"no protocol is known for {target.name}: name one as file.py:Class")
    owners: list[Any] = [game, *reductions, *classes]
    known = [name for owner in owners for name in owner.parameters]
    known += [*(inputs.params if isinstance(inputs, Drawn) else ()), "delta", "rounds"]
    wanted = with_others and isinstance(inputs, Drawn) and (row_for_each or distribution is None)
    rest = list(game.distributions.values())[1:] if wanted else []
    check_names(params, [*known, *(name for other in rest for name in other.parameters)])
    limits = {p.name: p.convert(params[p.name]) for p in (_DELTA, ROUNDS) if p.name in params}

    setups, left_out = [], {}
    for cls, given in zip(classes, listed(protocols) or classes, strict=True):
        check_names_are_free(cls)
        if not named:  # a malformed value is the user's mistake, and no reason to leave one out
            for name in (cls.parameters.keys() & params.keys()) - limits.keys():
                cls.parameters[name].convert(params[name])
        try:
            free = isinstance(inputs, Drawn) and not reductions
            sizes_itself = free and issubclass(cls, Assembled) and cls.fits(game_class)
            if isinstance(given, Protocol):
                protocol = given_protocol(given, target, params)
            else:
                check_constructor(cls)
                protocol = cls.sized(sizes) if sizes_itself else cls.build(params, target)  # type: ignore[attr-defined]
            _check_limits(protocol, limits)
            setups.append(_setup(reductions, protocol, inputs, distribution, params))
        except InputError as error:
            if named or isinstance(error, Mistake):
                raise
            left_out[cls.name] = str(error)
    if not setups:
        raise InputError(f"no protocol can run: {'; '.join(dict.fromkeys(left_out.values()))}")
    # The protocols share their reductions, whose test depends only on who answers.
    for setup in {setup.protocol.answerer: setup for setup in reversed(setups)}.values():
        vet_games(setup, timeout)
    others = []
    for other in rest:
        for name in (other.parameters.keys() & params.keys()).difference(known):
            other.parameters[name].convert(params[name])  # a malformed value, as above
        try:
            others.append(replace(choose_distribution(game, other.name, params), checked=True))
        except InputError as error:
            left_out[Drawn(other.name).title] = str(error)
    return Plan(setups, left_out, others, row_for_each)


def _setup(
    reductions: Sequence[GameReduction],
    protocol: Protocol,
    inputs: Drawn | Instances,
    distribution: str | None,
    params: Mapping[str, Any],
) -> Setup:
    if not isinstance(protocol, Assembled):
        return Setup(compose(reductions, protocol), inputs)
    if protocol.works_on and reductions:
        raise InputError(f"it works only on {protocol.works_on[0]}, so no game can come before it")
    if protocol.works_on and isinstance(inputs, Drawn) and distribution in (None, "all"):
        inputs = choose_distribution(protocol.game, protocol.works_on[0], params)
    return Setup(compose(reductions, protocol), inputs, protocol.referee)


def reduce_along(
    classes: Iterable[type[GameReduction]], game: Game, params: Mapping[str, Any]
) -> tuple[list[GameReduction], Game]:
    """The reductions, each built on the target of the one before, and the last target."""
    reductions = []
    for cls in classes:
        reductions.append(cls.build(params, game))
        game = reductions[-1].target
    return reductions, game


def compose(reductions: Sequence[GameReduction], protocol: Protocol) -> Protocol:
    for reduction in reversed(reductions):
        protocol = Composed(reduction, protocol)
    return protocol


def _find_protocol(name: Name, game: type[Game]) -> type[Protocol]:
    if not isinstance(name, str) or is_reference(name):
        return find("protocol", name, Protocol)
    classes = {cls.name: cls for cls in protocols_for(game, by_name=True)}
    if name in classes:
        return classes[name]
    if name == "optimal":
        raise unlisted(game)
    if any(e.name == name and issubclass(e.target, GameReduction) for e in entries("reduction")):
        raise InputError(f"{name} wraps a protocol: write --via {name}")
    raise unknown(f"protocol for {game.name}:", name, classes)


def _check_limits(protocol: Protocol, limits: Mapping[str, Any]) -> None:
    rounds, claim = protocol.rounds, protocol.claimed_error
    if "rounds" in limits and (rounds is None or rounds > limits["rounds"]):
        takes = "states no limit on its rounds" if rounds is None else f"takes {rounds} rounds"
        raise InputError(f"{protocol.name} {takes}, but rounds = {limits['rounds']}")
    # As with --via, a reduction's loss comes on top of the limit.
    passed_on = isinstance(protocol, Assembled) and "delta" in protocol.params
    if "delta" in limits and not passed_on and (claim is None or claim > limits["delta"]):
        claims = "makes no claim" if claim is None else f"claims the error {claim:g}"
        problem = f"{protocol.name} {claims}, but delta = {limits['delta']:g}"
        raise InputError(". ".join(filter(None, [problem, misspelt_claim(protocol)])))

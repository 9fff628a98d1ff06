"""What `show` says about a game, a protocol or a reduction."""

import inspect
import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from commgames.core.bounds import Floor, symbols
from commgames.core.game import Game, floors_of
from commgames.core.misspelling import misspelt_claim, misspelt_coins, misspelt_one_sided
from commgames.core.mistakes import loss_of, overrides
from commgames.core.numbers import show_value
from commgames.core.parameters import REQUIRED, Parameter
from commgames.core.plain import answer_text
from commgames.core.protocol import Protocol, one_sided_claim, symbol_of
from commgames.core.reduction import GameReduction
from commgames.core.refused_coins import NONE, PRIVATE, PUBLIC

_COINS = {
    PUBLIC: "public: it may use shared and private coins",
    PRIVATE: "private: the parties share none",
    NONE: "none: it is deterministic",
}


@dataclass(frozen=True)
class Card:
    """A description, and lines of facts under headings."""

    kind: str
    name: str
    description: str
    facts: dict[str, list[str]] = field(default_factory=dict)


def description(cls: type) -> str:
    """The class's own docstring, not an inherited one."""
    return inspect.cleandoc(vars(cls).get("__doc__") or "")


def card(kind: str, cls: Any, facts: Mapping[str, Iterable[str]]) -> Card:
    lines = {"source": [cls.source], **facts}
    kept = {heading: [line for line in group if line] for heading, group in lines.items()}
    return Card(kind, cls.name, description(cls), {h: group for h, group in kept.items() if group})


def parameter_lines(declared: Mapping[str, Parameter], values: Mapping[str, Any]) -> list[str]:
    lines = []
    for name, parameter in declared.items():
        value = parameter.convert(values[name]) if name in values else parameter.default
        line = name if value is REQUIRED or value is None else f"{name} = {show_value(value)}"
        line += f": {parameter.doc}" if parameter.doc else ""
        if parameter.low is not None and parameter.high is not None:
            line += f" ({show_value(parameter.low)} to {show_value(parameter.high)})"
        lines.append(line)
    return lines


def game_card(game: Game, protocols: Iterable[str]) -> Card:
    distributions, floors = [], list[str]()
    for name, distribution in game.distributions.items():
        extra = parameter_lines(distribution.parameters, {})
        distributions.append(" ".join([f"{name}: {distribution.doc}", *extra]))
        floors += _floor_lines(name, floors_of(game, name))
    facts = {
        "parameters": parameter_lines(game.parameters, game.params),
        "distributions": distributions,
        "floors": floors,
        "shapes": [f"{shape.model}: {shape} [{shape.source}]" for shape in game.shapes],
        "protocols": [", ".join(protocols)],
    }
    return card("game", game.__class__, facts)


def _floor_lines(distribution: str, floors: Iterable[Floor]) -> Iterator[str]:
    """Neighbours that differ only in their number of rounds share a line."""
    for _, group in itertools.groupby(floors, lambda f: (f.rounds is None and f, f.formula)):
        first, *rest = group
        model = f"{first.rounds} to {rest[-1].rounds} rounds" if rest else first.model
        yield f"{distribution}, {model}: {first.formula} [{first.source}]"


def protocol_card(protocol: Protocol, games: Iterable[str]) -> Card:
    claim, rounds = protocol.claimed_error, protocol.rounds
    sizes = ", ".join(f"{name} = {show_value(v)}" for name, v in protocol.game.params.items())
    messages = ", of simultaneous messages" * protocol._simultaneous
    facts = {
        "games": [", ".join(games)],
        "parameters": parameter_lines(protocol.parameters, protocol.params),
        "shown for": [f"{protocol.game.name}, {sizes}"],
        "rounds": [f"{rounds or 'not stated'}{messages}; {protocol.answerer.capitalize()} answers"],
        "coins": [_COINS[protocol._stated_coins], misspelt_coins(protocol)],
        "bits": _cost_lines(protocol),
        "error": [
            "not stated"
            if claim is None
            else f"at most {claim:g} on any input, {protocol.evidence}",
            *(f"0 where the true answer is {answer_text(a)}" for a in one_sided_claim(protocol)),
            misspelt_claim(protocol),
            misspelt_one_sided(protocol),
        ],
    }
    return card("protocol", protocol.__class__, facts)


def _cost_lines(protocol: Protocol) -> list[str]:
    if protocol.cost is None:
        return ["not stated"]
    lines = [f"{'exactly' if protocol.fixed_length else 'at most'} {protocol.cost}"]
    lines.append(f"= {protocol.stated_bits():,}, where")
    for name in symbols(str(protocol.cost)):
        owner = protocol if hasattr(protocol, name) else protocol.game
        definition = getattr(type(owner), name, None)
        doc = definition.__doc__ if hasattr(definition, "__get__") else None
        lines.append(
            f"{name} = {show_value(symbol_of(protocol, name))}" + (f": {doc}" if doc else "")
        )
    return lines


def loss_words(reduction: Any, base: type) -> str:
    """A user's reduction has no formula, so its loss is shown by an example."""
    if overrides(type(reduction), base, "loss") and getattr(reduction, "loss_formula", "δ") == "δ":
        return (
            f"{loss_of(reduction, 0):.3g} at δ = 0, and {loss_of(reduction, 0.01):.3g} at δ = 0.01"
        )
    return str(getattr(reduction, "loss_formula", "δ"))


def reduction_card(reduction: GameReduction) -> Card:
    facts = {
        "from": [reduction.game.name],
        "to": [reduction.target.name],
        "parameters": parameter_lines(reduction.parameters, reduction.params),
        "loss": [f"the game's error is at most {loss_words(reduction, GameReduction)}"],
    }
    return card("reduction", reduction.__class__, facts)

"""What one row measures, and how it is to be run."""

import functools
import math
import numbers
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from commgames.core.assembled import Assembled
from commgames.core.bounds import Floor
from commgames.core.coins import Coins, fresh_generator
from commgames.core.computed_floors import computed_floors
from commgames.core.errors import InputError, as_bad_input, explain, unknown
from commgames.core.game import Game, floors_of
from commgames.core.mistakes import Mistake, shown
from commgames.core.numbers import show_params
from commgames.core.parameters import Parametrised, fill, parameter
from commgames.core.protocol import Protocol, one_sided_claim
from commgames.core.simultaneous import REFEREE
from commgames.measure.every_pair import EveryPair
from commgames.measure.instances import Instances


@dataclass(frozen=True)
class Drawn:
    """One of a game's distributions, with its parameters.

    With `checked`, each draw must keep the game's promise, which it may not at every size.
    """

    name: str
    params: Mapping[str, Any] = field(default_factory=dict)
    checked: bool = False

    @property
    def title(self) -> str:
        return f"the distribution {self.name}"


def choose_distribution(game: Game, name: str | None, given: Mapping[str, Any]) -> Drawn:
    if not game.distributions:
        raise InputError(f"{game.name} has no @distribution, so it needs a file of instances")
    name = next(iter(game.distributions)) if name is None else name
    if name not in game.distributions:
        raise unknown(f"distribution of {game.name}:", name, game.distributions)
    return Drawn(name, fill(name, game.distributions[name].parameters, given))


def ask_game(name: str, method: Callable[..., Any], *arguments: Any) -> Any:
    """A game that fails says nothing about the protocol, so it is bad input and not a verdict."""
    try:
        return method(*arguments)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the game {name} raised {explain(error)}") from error


def show_inputs(game: Game, inputs: Sequence[Any], opening: str = "The") -> str:
    """An instance, for a message."""
    sizes = show_params(game.params)
    held = zip(game.parties, game.to_json(*inputs), strict=True)
    lines = [f"  {party.capitalize()} has {shown(own, 400)}" for party, own in held]
    if game._overrides("solve"):
        lines.append(f"  A right answer is {shown(game.solve(*inputs))}")
    return "\n".join([f"{opening} game is {game.name}{f', {sizes}' * bool(sizes)}:", *lines])


class Referee(typing.Protocol):
    """Reads the parties' notes on one trial."""

    def __call__(self, notes: Sequence[Any]) -> Mapping[str, int]:
        """Named counts, which the tally adds up."""
        ...

    def excuses(self, notes: Sequence[Any]) -> bool:
        """Whether the trial's fault is to count as a mere wrong answer."""
        ...

    def objection(self, notes: Sequence[Any], answer: Any, lost: bool) -> str | None:
        """What the trial shows to be wrong with the test itself. It is `lost` with no fault."""
        ...


@dataclass(frozen=True)
class Setup:
    """With `by_answer`, the trials are also tallied for each true answer."""

    protocol: Protocol
    inputs: Drawn | Instances
    referee: Referee | None = None
    by_answer: bool = False

    def __post_init__(self) -> None:
        protocol = self.protocol
        allowed = (REFEREE,) if protocol._simultaneous else self.game.answerers
        if protocol.answerer not in allowed:
            raise InputError(
                f"the answerer of {protocol.title} must be {' or '.join(map(repr, allowed))}, "
                f"not {protocol.answerer!r}"
            )
        if isinstance(protocol, Assembled) and self.distribution not in (
            protocol.works_on or [self.distribution]
        ):
            raise InputError(f"{protocol.title} works only on {' and '.join(protocol.works_on)}")
        with as_bad_input(f"the cost of {protocol.title}"):
            protocol.stated_bits()
        for name, most in (("claimed_error", 1), ("rounds", math.inf)):
            value: Any = getattr(protocol, name)
            if value is not None and not (
                isinstance(value, numbers.Real) and 0 <= float(value) <= most
            ):
                shown = "a method: add @property" if callable(value) else repr(value)
                raise InputError(f"{name} of {protocol.title} is not in [0, {most}], but {shown}")
        one_sided_claim(protocol)
        if self.by_answer and not self.game._overrides("solve"):
            raise InputError(
                f"{self.game.name} has no `solve`, so it has no true answer to split the trials by"
            )
        for floor in self.floors:  # a mistake in one must not cost the trials
            floor.at(0)
            floor.at(1)

    @property
    def game(self) -> Game:
        game: Game = self.protocol.game
        return game

    @property
    def distribution(self) -> str:
        return self.inputs.name

    @property
    def params(self) -> dict[str, Any]:
        drawn = self.inputs.params if isinstance(self.inputs, Drawn) else {}
        params = {**self.protocol.params, **drawn, **self.game.params}
        order = (*self.game.params, *drawn, *params)
        return {name: params[name] for name in order if params[name] is not None}

    @property
    def floors(self) -> Sequence[Floor]:
        drawn = self.inputs
        if isinstance(drawn, EveryPair):
            return computed_floors(self.game)
        return floors_of(self.game, drawn.name, drawn.params) if isinstance(drawn, Drawn) else ()

    def mistake(self, message: object, trial: int, inputs: Sequence[Any]) -> Mistake:
        """The message, with the trial's instance after its first line."""
        first, *rest = str(message).split("\n")
        where = f"In trial {trial} of {self.distribution}, the"
        return Mistake("\n".join([first, show_inputs(self.game, inputs, where), *rest]))

    def instance(self, trial: int, coins: Coins) -> tuple[Any, ...]:
        if isinstance(self.inputs, Instances):
            return self.inputs.inputs[trial % len(self.inputs.inputs)]
        inputs = tuple(self._draw(fresh_generator(coins), **self.inputs.params))
        # The default `check` checks nothing, and takes the inputs of only two parties.
        if self.inputs.checked and self.game._overrides("check"):
            try:
                self.game.check(*inputs)
            except InputError as error:
                raise InputError(f"its inputs break the game's promise: {error}") from None
        return inputs

    @functools.cached_property
    def _draw(self) -> Callable[..., Any]:
        method: Callable[..., Any] = getattr(
            self.game, self.game.distributions[self.distribution].method
        )
        return method


class Options(Parametrised):
    """How to run. The numbers depend on `trials` and `seed` alone."""

    trials: int = parameter(1000, low=1, high=10**12)
    seed: int = parameter(0, low=0, high=2**64 - 1)
    jobs: int = parameter(1, low=1, high=256)
    timeout: float = parameter(60, low=0.001)
    isolate: bool = False

    def but(self, **changes: Any) -> "Options":
        return Options(**{**self.params, **changes})

"""A protocol: one coroutine for each party, and what it claims about itself."""

import contextlib
import functools
import inspect
import sys
from collections.abc import Collection, Coroutine
from types import UnionType
from typing import Any, ClassVar

from commgames.core.bounds import evaluate
from commgames.core.channel import Channel
from commgames.core.diagnosis.awaits import Awaits, awaits_of
from commgames.core.diagnosis.taken_names import play_is_a_helper
from commgames.core.errors import InputError
from commgames.core.game import Game
from commgames.core.mistakes import line_of, overrides, shown
from commgames.core.parameters import Parametrised, displace
from commgames.core.plain import answer_text
from commgames.core.refused_coins import PUBLIC, STATEMENTS


def named_in(cls: type, name: str) -> Any:
    """What the class's own body says, as `game = G` or as `game: G`; or None."""
    if name in vars(cls):
        return vars(cls)[name]
    annotation = inspect.get_annotations(cls).get(name)
    if isinstance(annotation, str):  # a postponed one
        return eval(annotation, vars(sys.modules[cls.__module__]))
    return annotation


class ForGame(Parametrised):
    """Belongs to a game. The class says `game = G` or `game: G`; an instance holds the game."""

    game: Any
    plays: ClassVar[Any] = None  # a class of games, or a union of such classes

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if not isinstance(cls.plays, type | UnionType | Game | None):
            displace(cls, "plays")
        cls.plays = named_in(cls, "game") or cls.plays

    def __init__(self, game: Game | None = None, **given: Any) -> None:
        if game is None or isinstance(game, type | str):
            example = f"{self.name}({getattr(self.plays, '__name__', 'Equality')}())"
            raise InputError(f"an instance of {self.name} needs one of its game, as in {example}")
        if not self.fits(type(game)):
            raise InputError(f"{self.name} is not for the game {game.name}")
        vars(self)["game"] = game
        super().__init__(**given)

    @classmethod
    def fits(cls, game: type[Game]) -> bool:
        try:
            return issubclass(game, cls.plays)
        except TypeError:
            advice = "`game = Equality`"
            if isinstance(cls.plays, Game):
                advice = (
                    f"`game = {type(cls.plays).__name__}`. Give the size when you run it: with -p, "
                    f"or as in run({cls.plays!r}, {cls.__name__})"
                )
            raise InputError(
                f"{cls.name}{line_of(cls)} must name its game's class, as in {advice}"
            ) from None


class Protocol(ForGame):
    """Subclasses name their `game` and define the coroutines `alice` and `bob`.

    The other members are statements, which a subclass overrides with a value or a property.
    """

    cost: ClassVar[str | None] = (
        None  # the most bits, as a formula in its and the game's attributes
    )
    shape: ClassVar[str | None] = None  # how the bits grow, as a formula with no constant
    fixed_length: ClassVar[bool] = False  # whether every trial sends exactly that many
    _simultaneous: ClassVar[bool] = False  # whether a third party, the referee, answers
    _inspected = False  # whether this is a copy for a replay, whose parties leave clues

    @property
    def answerer(self) -> str:
        """The party whose return value is the answer."""
        return str(self.game.parties[-1])

    @property
    def rounds(self) -> int | None:
        """the most rounds that it takes"""
        return None

    @property
    def claimed_error(self) -> float | None:
        """The promised error on the worst input. Having a `delta` promises that."""
        return getattr(self, "delta", None)

    @property
    def never_wrong_on(self) -> Collection[Any]:
        """A one-sided claim: it never errs on an input whose true answer is one of these."""
        return ()

    @functools.cached_property
    def _stated_coins(self) -> str:
        """What `coins` states: "public", "private" or "none".

        A subclass may mean something else by that name, so this class does not take it, and any
        other value states nothing.
        """
        with contextlib.suppress(Exception):
            if isinstance(stated := getattr(self, "coins", None), str) and stated in STATEMENTS:
                return str(stated)
        return PUBLIC

    @property
    def evidence(self) -> str:
        """What the claim rests on: "proved", "calibrated" by experiment, or only "stated"."""
        return "stated"

    @property
    def title(self) -> str:
        return self.name

    def stated_bits(self) -> float | None:
        value_of = functools.partial(symbol_of, self)
        return None if self.cost is None else evaluate(str(self.cost), value_of)

    def play(self, party: str, own: Any, channel: Channel) -> Coroutine[Any, Any, Any]:
        return self._play_by_name(party, own, channel)

    def _play_by_name(self, party: str, own: Any, channel: Channel) -> Coroutine[Any, Any, Any]:
        return self.alice(own, channel) if party == "alice" else self.bob(own, channel)

    async def alice(self, x: Any, channel: Channel) -> Any:
        raise no_method(self, "alice")

    async def bob(self, y: Any, channel: Channel) -> Any:
        raise no_method(self, "bob")

    @functools.cached_property
    def _plays_by_name(self) -> bool:
        """Whether the engine calls `alice` and `bob`, and not `play`."""
        return not overrides(type(self), Protocol, "play") or play_is_a_helper(type(self))

    @property
    def _innermost(self) -> "Protocol":
        """The protocol itself, without the reductions that it is played through."""
        return self

    @functools.cached_property
    def _awaits(self) -> Awaits:
        return awaits_of(type(self._innermost))


def no_method(protocol: Protocol, method: str) -> Exception:
    return NotImplementedError(f"{protocol.name}{line_of(type(protocol))} has no method `{method}`")


def symbol_of(protocol: Protocol, name: str) -> Any:
    """The value of a variable in its `cost`."""
    return getattr(protocol if hasattr(protocol, name) else protocol.game, name)


def one_sided_claim(protocol: Protocol) -> list[Any]:
    """The answers in `never_wrong_on`, in an order that is the same in every process."""
    answers = protocol.never_wrong_on
    if not isinstance(answers, list | tuple | set | frozenset) or any(a is None for a in answers):
        given = "a method: add @property" if callable(answers) else shown(answers)
        raise InputError(
            f"never_wrong_on of {protocol.title} must list answers, as [True] does, but is {given}"
        )
    by_text = {answer_text(answer): answer for answer in answers}
    return [by_text[text] for text in sorted(by_text)]

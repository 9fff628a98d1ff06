"""Playing one game by means of a protocol for another."""

import bisect
import contextlib
import copy
import functools
import inspect
import math
import operator
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from commgames.core.channel import Channel, tell_referee
from commgames.core.coins import Coins
from commgames.core.diagnosis.advice import not_async
from commgames.core.errors import Fault, InputError
from commgames.core.game import Game
from commgames.core.loading import is_ours
from commgames.core.mistakes import Mistake, call, line_of, loss_of, overrides, sizes
from commgames.core.parameters import fill
from commgames.core.protocol import ForGame, Protocol, named_in
from commgames.core.refused_coins import refuse_coins
from commgames.core.simultaneous import REFEREE


class GameReduction(ForGame):
    """Each party maps its own input to one of the `target` game, and the answer is mapped back.

    A subclass says `game = G` and `target = H`. On an instance, `target` is built with the game's
    parameters, by name. See docs/reductions.md.
    """

    loss_formula = "δ"
    may_swap: ClassVar[bool] = False  # whether the target is the same game with x and y exchanged
    _target_class: ClassVar[Any] = None

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if (target := named_in(cls, "target")) is not None and not hasattr(target, "__get__"):
            cls._target_class = target
            if "target" in vars(cls):
                delattr(cls, "target")  # which uncovers the property

    if TYPE_CHECKING:
        target: Any
    else:

        @functools.cached_property
        def target(self):
            return self._built_target()

    def _built_target(self) -> Game:
        title, target = f"the reduction {self.name}", self._target_class
        if not (isinstance(target, type) and issubclass(target, Game)):
            example = "as in `target = Equality`"
            raise Mistake(f"{title}{line_of(type(self))} must name its target's class, {example}")
        own = sizes(title, self, "target_params", target)
        return target.build({**self.game.params, **self.params, **own})

    def target_params(self) -> Mapping[str, Any]:
        """Those of the target's parameters that do not follow by name."""
        return {}

    @classmethod
    def onto(cls, target: Game, given: Mapping[str, Any]) -> Self:
        """The reduction that ends in exactly this game. It searches for the game's n."""
        game: type[Game] = cls.plays
        cls.fits(type(target))  # which checks that it names a game

        def at(changes: Mapping[str, Any]) -> Any:
            return cls.build(given, game.build({**given, **target.params, **changes}))

        def reached(n: int) -> float:
            try:
                return float(at({"n": n}).target.n)
            except InputError as error:
                if isinstance(error, Mistake):
                    raise
                return math.inf if n > least else 0

        tries: list[Mapping[str, Any]] = [{}]
        if (size := game.parameters.get("n")) and "n" in target.parameters:
            least = int(size.low or 1)
            choices = range(least, int(min(size.high or 2**24, 2**62)) + 1)
            tries.append(
                {"n": least + bisect.bisect_left(choices, target.params["n"], key=reached)}
            )
        reduction: Self
        for changes in tries:
            try:
                end = (reduction := at(changes)).target
            except Mistake:
                raise
            except InputError:
                continue
            if not isinstance(end, type(target)):
                raise InputError(f"{cls.name} ends in {end.name}, not in {target.name}")
            if end.params == target.params:
                return reduction
        raise InputError(f"at no size does {cls.name} end in {target!r}: try another size, with -p")

    @property
    def answerers(self) -> tuple[str, ...]:
        """The parties that know enough to map the answer back."""
        return tuple(self.game.answerers)

    def alice(self, x: Any, coins: Coins) -> Any:
        raise NotImplementedError

    def bob(self, y: Any, coins: Coins) -> Any:
        raise NotImplementedError

    def answer(self, own: Any, reply: Any, coins: Coins) -> Any:
        """The answer in the game, from the answerer's input and the target's answer."""
        return reply

    def loss(self, error: float) -> float:
        """The worst-case error in this game, given the protocol's in the target game."""
        return error


class Crossed(NamedTuple):
    """For the referee: a party's input in a reduction's target, or the "reply" in it."""

    at: str  # the title of the composed protocol
    what: str
    value: Any


class Composed(Protocol):
    """A reduction and a protocol for its target, which together are a protocol.

    Where the wrong party would get the answer, each plays the other's role, if the target allows.
    The inner protocol's statement about its coins binds it alone, and not the reduction.
    """

    game: Game
    reduction: GameReduction
    inner: Protocol
    roles: Mapping[str, str]  # whom each party plays in the inner protocol, and the reverse

    def __init__(self, reduction: GameReduction, inner: Protocol) -> None:
        able = reduction.answerers
        if inner._simultaneous:
            if overrides(type(reduction), GameReduction, "answer"):
                raise InputError(
                    f"{reduction.name} maps the answer back with a party's input, and the referee "
                    f"of {inner.title} has none"
                )
            able = (REFEREE,)
        swapped = inner.answerer not in able
        roles = {"alice": "bob", "bob": "alice"} if swapped and reduction.may_swap else {}
        if roles.get(inner.answerer, inner.answerer) not in able:
            raise InputError(f"{reduction.name} cannot use an answer that {inner.answerer} gives")
        vars(self).update(
            reduction=reduction, inner=inner, roles=roles, _simultaneous=inner._simultaneous
        )
        super().__init__(reduction.game)

    @functools.cached_property
    def users(self) -> bool:
        """Whether the reduction is a user's."""
        return not is_ours(type(self.reduction).__module__)

    @functools.cached_property
    def _watched(self) -> bool:
        """Whether it, or one further in, is. An inner protocol may say so too."""
        return self.users or getattr(self.inner, "_watched", False)

    @property
    def _innermost(self) -> Protocol:
        return self.inner._innermost

    @property
    def title(self) -> str:
        return f"{self.inner.title} via {self.reduction.name}"

    @property
    def params(self) -> dict[str, Any]:
        return self.reduction.params | self.inner.params

    @property
    def answerer(self) -> str:
        return self.roles.get(self.inner.answerer, self.inner.answerer)

    @property
    def rounds(self) -> int | None:
        return self.inner.rounds

    @property
    def claimed_error(self) -> float | None:
        claim = self.inner.claimed_error
        return None if claim is None else loss_of(self.reduction, claim)

    @property
    def evidence(self) -> str:
        return self.inner.evidence

    def stated_bits(self) -> float | None:
        return self.inner.stated_bits()

    @functools.cached_property
    def _models(self) -> Mapping[str, Any]:
        """An input of each party's in the target game, which shows its types. It is no trial's."""
        if not self.users:
            return {}
        target = self.reduction.target
        with contextlib.suppress(Exception):
            first = next(iter(target.distributions.values()))
            defaults = fill(first.name, first.parameters, {})
            drawn = getattr(target, first.method)(np.random.default_rng(0), **defaults)
            return dict(zip(target.parties, drawn, strict=True))
        return {}

    def embedded(self, party: str, own: Any, coins: Coins) -> Any:
        """A party's input in the target game."""
        mapped = call(f"the reduction {self.reduction.name}", self.reduction, party, own, coins)
        return _like(self._models.get(party), mapped)

    async def play(self, party: str, own: Any, channel: Channel) -> Any:
        coins = channel.coins.fork(("reduction", self.title))
        has_input = not (self._simultaneous and party == REFEREE)
        mapped = self.embedded(party, own, coins) if has_input else None
        if self._watched:
            tell_referee(channel, Crossed(self.title, party, copy.deepcopy(mapped)))
        refuse_coins(channel, self.inner._stated_coins)
        inner, role = self.inner, self.roles.get(party, party)
        play = inner._play_by_name if inner._plays_by_name else inner.play
        if not inspect.isawaitable(playing := play(role, mapped, channel)):
            raise Fault(not_async(inner, role))
        reply = await playing
        if party != self.answerer or reply is None:
            return None
        if self._watched:
            tell_referee(channel, Crossed(self.title, "reply", reply))
        if not self.users:
            return self.reduction.answer(own, reply, coins)
        return call(
            f"the reduction {self.reduction.name}", self.reduction, "answer", own, reply, coins
        )


def _like(model: Any, value: Any) -> Any:
    """The value in the model's types, as far as nothing is lost: a list as an array, say."""
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if isinstance(model, np.ndarray):
            array = np.asarray(sorted(value) if isinstance(value, set | frozenset) else value)
            return same if np.array_equal(same := array.astype(model.dtype), array) else value
        if isinstance(model, tuple) and len(model) == len(value):
            parts = map(_like, model, value)
            return type(model)(*parts) if hasattr(model, "_fields") else tuple(parts)
        if type(model) is int:
            return operator.index(value)
    return value

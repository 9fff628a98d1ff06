"""A game or a protocol that is given as an instance, such as `Equality(n=6)`."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

from commgames.core.errors import InputError
from commgames.core.game import Game
from commgames.core.numbers import show_value
from commgames.core.parameters import Parametrised
from commgames.core.protocol import Protocol

Given = str | type | Parametrised


def class_of(given: Given) -> str | type:
    """Names and classes stay as they are."""
    return type(given) if isinstance(given, Parametrised) else given


def with_own(given: Given, params: Mapping[str, Any]) -> dict[str, Any]:
    """`params`, and an instance's own parameters. The two must not disagree."""
    if not isinstance(given, Parametrised):
        return dict(params)
    own = {name: getattr(given, name) for name in given.parameters}
    for name in (name for name in own if name in params):
        if (value := given.parameters[name].convert(params[name])) != own[name]:
            raise InputError(
                f"{name} is given twice: as {show_value(own[name])} in {given!r}, and as "
                f"{show_value(value)} in params. Give it in one place"
            )
    game = getattr(given, "game", None)
    params = with_own(game, params) if isinstance(game, Game) else params
    return {**params, **{name: value for name, value in own.items() if value is not None}}


def given_game(game: Given, cls: type[Game], protocols: Sequence[Given]) -> Game | None:
    """The instance to play, if it is given itself or inside a protocol."""
    inside = (each.game for each in protocols if isinstance(each, Protocol))
    return next((each for each in (game, *inside) if type(each) is cls), None)


def given_protocol(protocol: Protocol, game: Game, params: Mapping[str, Any]) -> Protocol:
    """The instance, which must be for just this game."""
    if (type(protocol.game), protocol.game.params) != (type(game), game.params):
        raise InputError(f"{protocol!r} was made for {protocol.game!r}, but is to play {game!r}")
    with_own(protocol, {name: v for name, v in params.items() if name in protocol.parameters})
    return copy.copy(protocol)

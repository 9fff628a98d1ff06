"""What the tests over the whole catalogue share."""

import itertools

import pytest

from commgames import InputError
from commgames.catalogue.registry import entries, protocols_for

GAMES = [entry.target for entry in entries("game")]
PAIRS = [
    pytest.param(game, protocol, id=f"{game.name}-{protocol.name}")
    for game in GAMES
    for protocol in protocols_for(game)
]
_ODD = {"n": 203, "m": 37, "k": 19, "s": 17}


def first_distribution(name):
    """Naming it spares a test the game's other distributions."""
    return next(iter(next(game for game in GAMES if game.name == name).distributions))


def _sizes(game):
    return {name: p for name, p in game.parameters.items() if type(p.default) is int}


def odd_size(game):
    return {name: _ODD.get(name, 3) for name in _sizes(game)}


def smallest_size(game, protocol=None):
    """The parameters with the least sum at which the game and the protocol exist."""
    ranges = [range(int(p.low), int(p.low) + 20) for p in _sizes(game).values()]
    for values in sorted(itertools.product(*ranges), key=sum):
        size = dict(zip(_sizes(game), values, strict=True))
        try:
            built = game(**size)
            if protocol:
                protocol(built)
        except InputError:
            continue
        return size
    raise AssertionError(f"{game.name} has no small size")

"""At any size, rounds and error, a floor is finite and under every protocol that we know."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from commgames import Floor, InputError
from commgames.catalogue.registry import protocols_for
from commgames.core.game import PackedGame, floors_of
from commgames.games import AugmentedIndexing, FirstMismatch, GreaterThan
from tests.games.catalogue import GAMES

ROUNDING = 1e-9
ERRORS = st.one_of(
    st.sampled_from([0, 5e-324, 1e-300, 1e-15, 0.01, 0.5, 1]),
    st.floats(0, 1),
    st.floats(-15, 0).map(lambda power: 10**power),
)


def sizes(cls, digits):
    """Each whole-number parameter has a uniform number of digits."""

    def within(low, high):
        tops = st.integers(0, digits).map(lambda k: int(min(high, low + 2**k)))
        return tops.flatmap(lambda top: st.integers(max(int(low), top // 2), top))

    whole = {name: p for name, p in cls.parameters.items() if type(p.default) is int}
    return st.fixed_dictionaries({name: within(p.low, p.high) for name, p in whole.items()})


def known_protocols(game, error, rounds):
    """(name, error, longest run, mean bits, rounds, one way) for protocols that suit the error."""
    for cls in protocols_for(type(game)):
        try:
            built = cls.build({"delta": error, "rounds": rounds}, game)
        except InputError:
            continue
        bits, turns = built.stated_bits(), built.rounds
        one_way = turns == len(game.parties) - 1 and built.answerer in (game.parties[-1], "referee")
        yield cls.name, built.claimed_error, bits, bits, turns, one_way
    yield "silence", 1, 0, 0, 0, True
    if isinstance(game, PackedGame) and len(game.parties) == 2:
        yield "all or nothing", error, game.input_bits, (1 - error) * game.input_bits, 1, True


def prefixes(game, distribution, error):
    """Alice sends her first k symbols. Where the answer lies beyond them, Bob guesses."""
    if distribution == "uniform-position" and isinstance(game, FirstMismatch | GreaterThan):
        width, guess = 1, 0.5 if isinstance(game, GreaterThan) else 0
    elif distribution == "uniform" and isinstance(game, AugmentedIndexing):
        width, guess = math.ceil(math.log2(game.m)), 1 / game.m
    else:
        return
    k = max(0, math.ceil(game.n * (1 - error / (1 - guess))))
    yield "a prefix", (1 - k / game.n) * (1 - guess), k * width, k * width, 1, True


def beaten(game, error, rounds):
    protocols, found = list(known_protocols(game, error, rounds)), []
    for name in game.distributions:
        for floor in floors_of(game, name):
            assert math.isfinite(floor.at(error))
            for known in [*protocols, *prefixes(game, name, error)]:
                title, claim, longest, mean, turns, one_way = known
                applies = floor.applies(rounds=turns, one_way=one_way, exact=claim == 0)
                bits = longest if floor.longest else mean
                if applies and floor.at(claim) > bits * (1 + ROUNDING) + ROUNDING:
                    found.append((name, floor.model, title))
    return found


@pytest.mark.parametrize(
    ("digits", "examples"), [(9, 12), pytest.param(20, 100, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("cls", GAMES, ids=lambda game: game.name)
def test_no_known_protocol_is_under_a_floor(cls, digits, examples):
    @settings(max_examples=examples)
    @given(sizes(cls, digits), ERRORS, st.integers(1, 9))
    def check(size, error, rounds):
        try:
            game = cls(**size)
        except InputError:
            assume(False)
        assert not beaten(game, error, rounds)

    check()


def test_a_floor_that_is_too_high_is_noticed():
    class Inflated(FirstMismatch):
        def floors(self, distribution):
            return [
                Floor("1-round", lambda error: self.n * (1 - error**2), longest=True),
                Floor("2-rounds", lambda error: (error < 1) * self.n / 2),
            ]

    found = beaten(Inflated(n=4096), 0.3, 2)
    assert ("uniform-position", "1-round", "a prefix") in found
    assert ("uniform-position", "2-rounds", "prefix-hashes") in found
    assert "send-all" not in [title for *_, title in found]

"""Tests that every protocol in the catalogue takes, for every game that it plays."""

import itertools

import pytest

import commgames
from commgames.measure.setup import Drawn, Options, Setup
from commgames.measure.trials import play
from commgames.processes.worker import Workers
from tests.games.catalogue import PAIRS, odd_size, smallest_size

pytestmark = pytest.mark.parametrize(("game", "protocol"), PAIRS)


@pytest.fixture(scope="module")
def workers():
    with Workers() as workers:
        yield workers


def trials(protocol, count, workers=None):
    setup = Setup(protocol, Drawn(next(iter(protocol.game.distributions))))
    return list(play(setup, Options(isolate=workers is not None), range(count), workers))


def test_it_states_its_rounds_bits_error_and_source(game, protocol):
    built = protocol(game())
    assert built.rounds >= 1
    assert built.stated_bits() >= 1
    assert 0 <= built.claimed_error < 0.5
    assert built.evidence in ("proved", "calibrated")
    assert protocol.__doc__


@pytest.mark.parametrize("delta", [0.9, 0.01, 1e-9])
def test_counted_bits_and_rounds_agree_with_the_formula(game, protocol, delta):
    for size in (smallest_size(game, protocol), odd_size(game), {}):
        built = protocol.build({"delta": delta}, game(**size))
        for trial in trials(built, 2):
            assert trial.outcome.fault is None
            assert len(trial.outcome.rounds) <= built.rounds
            assert trial.outcome.bits <= built.stated_bits()
            assert trial.outcome.bits == built.stated_bits() or not protocol.fixed_length


@pytest.mark.slow
def test_the_claim_holds_on_every_distribution_at_the_smallest_and_an_odd_size(game, protocol):
    sizes = (smallest_size(game, protocol), odd_size(game))
    for size, distribution in itertools.product(sizes, game.distributions):
        params = {**size, "delta": 0.1}
        [row] = commgames.run(game, protocol, distribution=distribution, params=params, trials=120)
        assert row.verdict == "consistent", row
        assert row.claimed_error <= 0.1


@pytest.mark.slow
def test_isolation_changes_nothing(game, protocol, workers):
    built = protocol(game(**odd_size(game)))
    for here, apart in zip(trials(built, 4), trials(built, 4, workers), strict=True):
        assert here.outcome.messages
        assert here.outcome.messages == apart.outcome.messages
        assert here.outcome.answer == apart.outcome.answer

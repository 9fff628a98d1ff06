"""The sign of a correlation: its law, and its floor against protocols whose error is known."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import log_ndtr, ndtr

import commgames
from commgames import InputError, Protocol
from commgames.games import CorrelationSign
from commgames.games.correlation_sign.floor import bits_for_coin


def error_of_greatest(bits, rho):
    """Alice names her greatest of 2^bits coordinates, and Bob goes by the sign of his own there."""
    top = np.linspace(-8, 8 + math.sqrt(2 * bits), 20_001)
    # log(−log Φ). Far out, −log Φ(x) is Φ(−x), which a double cannot hold.
    log_tail = np.where(top > 8, log_ndtr(-top), np.log(-log_ndtr(np.minimum(top, 8))))
    below = np.exp(-np.exp(np.minimum(bits * math.log(2) + log_tail, 700)))
    middles = (top[1:] + top[:-1]) / 2
    return float(np.diff(below) @ ndtr(-rho * middles / math.sqrt(1 - rho**2)))


@pytest.mark.parametrize(
    ("bits", "least"), [(1, 0.22), (2, 0.38), (4, 0.56), (50, 46 / 50), (400, 0.985), (2000, 0.996)]
)
def test_naming_the_greatest_coordinate_nearly_meets_the_floor_and_never_beats_it(bits, least):
    rhos = (0.001, 0.03, 0.1, 0.3, 0.6, 0.95)
    floors = [bits_for_coin(1, rho, error_of_greatest(bits, rho)) for rho in rhos]
    assert least * bits < max(floors) <= bits


def test_one_sign_for_each_level_never_errs_in_one_dimension_and_is_over_the_floor():
    for rho in (0.001, 0.3, 0.999):
        assert 0 < bits_for_coin(5, rho, math.acos(rho) / math.pi) <= 5
        assert CorrelationSign(n=1, levels=5, rho=rho).floors("normal")[0].at(0) <= 5


@pytest.mark.parametrize(
    ("levels", "rho", "g", "bits"),
    [
        (4, 0.287, 0.012, 76.0),
        (27, 0.33, 0.009, 389.1),
        (88, 0.311, 0.009, 1456.7),
        (134, 0.258, 0.001, 3631.5),
    ],
)
def test_reference_values(levels, rho, g, bits):
    [floor] = CorrelationSign(n=2**12, levels=levels, rho=rho, gap=0).floors("normal")
    assert floor.at(0.05 + g + 0.0006) < bits < floor.at(0.05 + g - 0.0006)  # g was rounded


def test_the_floor_is_finite_and_falls_with_the_error():
    game = CorrelationSign(n=2**24)
    [floor] = game.floors("normal")
    bits = [floor.at(error) for error in (0, 5e-324, 1e-300, 1e-9, 0.3, 0.5, 0.9, 1)]
    assert game.sign_error == 0
    assert bits == sorted(bits, reverse=True)
    assert math.inf > bits[0] == bits[2] > bits[4] > bits[5] == bits[7] == 0


def test_the_distribution_is_the_one_that_the_floor_is_proved_for():
    game, rng = CorrelationSign(n=500, levels=3, rho=0.6), np.random.default_rng(0)
    cases, noise, entries = np.zeros((3, 2)), [], []
    for x, (i, prefix, vector) in (game.normal(rng) for _ in range(300)):
        coin = np.sign(x[i] @ vector)
        cases[i, int(coin > 0)] += 1
        noise += [(vector - coin * 0.6 * x[i])[:100] / 0.8]
        entries += [x[:, :30].ravel()]
        assert np.array_equal(prefix, x[:i])
    assert stats.chisquare(cases.ravel()).pvalue > 0.0003
    assert min(stats.kstest(np.ravel(each), "norm").pvalue for each in (noise, entries)) > 0.0003


@pytest.mark.parametrize(("n", "rho", "gap"), [(16, 0.5, 0), (64, 0.3, 0.1), (100, 0.8, 0.7)])
def test_g0_bounds_how_often_the_opposite_of_the_coin_is_right(n, rho, gap):
    x, z = np.random.default_rng(0).standard_normal((2, 4000, n))
    y = rho * x + math.sqrt(1 - rho**2) * z
    cosines = (x * y).sum(axis=1) / np.linalg.norm(x, axis=1) / np.linalg.norm(y, axis=1)
    seen, bound = np.mean(cosines <= gap), CorrelationSign(n=n, rho=rho, gap=gap).sign_error
    assert seen < bound < 2 * math.sqrt(seen)


@pytest.mark.parametrize(
    ("y", "right"),
    [
        ([1, [0.5, 3]], [True]),
        ({"i": 0, "vector": [-1, 2]}, [False]),
        ([0, [-1, 9]], [False, True]),
        ([0, [0, 0]], [False, True]),
    ],
)
def test_the_right_answers(y, right):
    game = CorrelationSign(n=2, levels=2)
    inputs = game.from_json([[1, 0], [0, 1]], y)
    assert [answer for answer in (False, True) if game.judge(*inputs, answer)] == right


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        ([[1, 2]], [1, [1, 2]], "index is 1"),
        ([[1, 2]], [0, [1]], "must have n = 2"),
        ([[1, 2], [1]], [0, [1, 2]], "differ in length"),
        ([[1, "2"]], [0, [1, 2]], "list of numbers"),
        ([[1, 2]], [0, [1, 1e200]], "at most 1e100"),
        ([[1, 2]], 0, r"y must be \[i, vector]"),
        (3, [0, [1]], "list of vectors"),
    ],
)
def test_bad_input_is_refused(x, y, message):
    with pytest.raises(InputError, match=message):
        commgames.run("correlation-sign", "send-all", instances=[(x, y)])


def test_a_game_too_large_to_play_still_has_a_floor():
    params = {"n": 2**20, "levels": 134}
    assert commgames.floor("correlation-sign", error=0.05, params=params)[0].floor_bits > 2000
    with pytest.raises(InputError, match="too large to play"):
        commgames.run("correlation-sign", "send-all", params=params)


def test_random_hyperplanes_keeps_its_claim_at_the_edge_of_the_gap_with_little_to_spare():
    line, params = ([[1, 0]], [0, [0.301, math.sqrt(1 - 0.301**2)]]), {"gap": 0.3, "delta": 0.2}
    [row] = commgames.run(
        "correlation-sign", "random-hyperplanes", params=params, instances=[line], trials=400
    )
    assert row.verdict == "consistent"
    assert row.error > 0.12
    with pytest.raises(InputError, match="widen the gap"):
        commgames.run("correlation-sign", "random-hyperplanes", params={"gap": 0})


class Signs(Protocol):
    """Alice sends the signs of 5 coordinates of each vector, and claims far too much for that."""

    game = CorrelationSign
    claimed_error = 0.01

    async def alice(self, x, channel):
        channel.send_array((x[:, :5] > 0).astype(int))

    async def bob(self, y, channel):
        signs = 2.0 * (await channel.receive_array(5 * self.game.levels)).reshape(-1, 5) - 1
        return bool(signs[y.i] @ y.vector[:5] > 0)


def test_a_claim_under_the_floor_is_impossible_before_trials_can_refute_it():
    [row] = commgames.run(CorrelationSign, Signs, trials=5, seed=0)
    assert (row.verdict, row.bits_max) == ("claim-impossible", 40)

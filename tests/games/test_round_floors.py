"""The floors of first mismatch and greater-than: for r rounds, and on `log-uniform-gap`."""

import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest

import commgames
from commgames import Bits, Protocol
from commgames.games import FirstMismatch, GreaterThan
from commgames.games.first_mismatch import round_floor
from commgames.games.first_mismatch.gap import gap_bits

GAMES = ["first-mismatch", "greater-than"]


def in_rounds(game, rounds, error=0.01, n=2**16):
    params = {"n": n, "rounds": rounds}
    rows = commgames.floor(game, error=error, distribution="uniform-position", params=params)
    return max((row.floor_bits for row in rows if row.model != "any-rounds"), default=0)


def arrays(*values):
    return [np.array([value]) for value in values]


@pytest.mark.parametrize(
    ("game", "rounds", "n", "expected"),
    [
        ("first-mismatch", 2, 2**16, 438.5),
        ("first-mismatch", 3, 2**16, 80.1),
        ("first-mismatch", 2, 2**24, 7384.7),
        ("greater-than", 2, 2**16, 139.9),
        ("greater-than", 3, 2**16, 28.8),
        ("greater-than", 3, 2**24, 254.4),
    ],
)
def test_values(game, rounds, n, expected):
    assert in_rounds(game, rounds, n=n) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("choices", "m", "kappa", "last", "expected"),
    [
        (round_floor.first_mismatch_choices, [750], 6.3, 197, 448.0),
        (round_floor.first_mismatch_choices, [3247, 169], 6.58, 45, 92.5),
        (round_floor.greater_than_choices, [1459, 19], 6.14, 4, 147.7),
        (round_floor.greater_than_choices, [5097, 434, 25], 6.3, 4, 38.4),
    ],
)
def test_the_theorem_at_given_parameters(choices, m, kappa, last, expected):
    found = choices(2**16, arrays(*m), *arrays(kappa, last)).bits(0.01)
    assert found == pytest.approx(expected, abs=0.05)


def test_parameters_that_leave_no_room_for_m0_give_no_floor():
    assert round_floor.greater_than_choices(100, arrays(98, 2), *arrays(30.0, 3)).bits(0) == 0
    assert round_floor.greater_than_choices(100, arrays(30, 9), *arrays(30.0, 3)).bits(0) > 0


@pytest.mark.parametrize("rounds", [1, 2, 3, 8])
@pytest.mark.parametrize("bits", [0, 1, 7, 400])
def test_messages_whose_ends_are_free_are_allowed_for(bits, rounds):
    """These are all the ways to cut up to so many bits into that many messages."""
    count = sum(2**c * math.comb(c + rounds - 1, c) for c in range(bits + 1))
    assert bits - 1.001 < round_floor.longest_run(math.log2(count), rounds) <= bits


@pytest.mark.parametrize("error", [0, 1e-300, 1e-9, 0.3, 0.9, 0.999])
@pytest.mark.parametrize("n", [2, 9, 1024, 2**24])
def test_sending_a_prefix_does_not_beat_one_round(n, error):
    assert in_rounds("first-mismatch", 1, error, n) <= math.ceil((1 - error) * n)
    assert in_rounds("greater-than", 1, error, n) <= max(0, math.ceil((1 - 2 * error) * n))


@pytest.mark.parametrize("game", GAMES)
def test_it_falls_with_the_error_and_with_the_rounds(game):
    errors = [0, *np.geomspace(1e-12, 1, 60)]
    table = np.array([[in_rounds(game, r, error, 5000) for error in errors] for r in (1, 2, 3, 4)])
    assert np.all(np.diff(table, axis=0) <= 0)
    assert np.all(np.diff(table, axis=1) <= 1e-9)
    assert table[:, 0].min() > 0 == table[:, -1].max()


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.parametrize("rounds", [1, 2, 3])
def test_it_grows_as_the_rth_root(game, rounds):
    small, large = (in_rounds(game, rounds, n=n) for n in (2**21, 2**24))
    assert large / small == pytest.approx(8 ** (1 / rounds), rel=0.08)


def best_one_way_error(messages, n):
    """Of first mismatch on `uniform-position`, where string x has the message `messages[x]`."""
    x, y = np.meshgrid(np.arange(2**n), np.arange(2**n), indexing="ij")
    x, y = x[x != y], y[x != y]
    after = np.log2(x ^ y).astype(int)  # the positions after the first mismatch
    right = np.zeros((messages.max() + 1, 2**n, n))
    np.add.at(right, (messages[x], y, after), 0.5**after / (n * 2**n))
    return max(0.0, 1 - right.max(axis=2).sum())


def test_no_short_code_has_fewer_messages_than_the_theorem_asks():
    n, rng = 8, np.random.default_rng(0)
    strings = np.arange(2**n)
    codes = [strings >> cut for cut in range(n + 1)]
    codes += [rng.integers(2**k, size=2**n) for k in range(1, 7)]
    codes += [np.bitwise_count(strings) % k for k in (2, 3, 9)]
    floors = [in_rounds("first-mismatch", 1, best_one_way_error(code, n), n) for code in codes]
    for code, floor in zip(codes, floors, strict=True):
        assert floor <= max(0, math.log2(len(set(code))) - 1)
    assert max(floors) > 1


BOARD = {}


def leaking(game_class, bits, turns):
    """It sends so many zeros in so many rounds, and Bob reads Alice's string from a global."""

    class Leaking(Protocol):
        game = game_class

        async def talk(self, channel, first):
            for turn in range(turns):
                if turn % 2 == first:
                    channel.send(0, bits=bits // turns)
                else:
                    await channel.receive(bits=bits // turns)

        async def alice(self, x, channel):
            BOARD["x"] = x
            await self.talk(channel, 0)

        async def bob(self, y, channel):
            await self.talk(channel, 1)
            return self.game.solve(BOARD["x"], y)

    return Leaking


@pytest.mark.parametrize(
    ("game", "bits", "rounds", "distribution", "verdict"),
    [
        (FirstMismatch, 240, 2, "uniform-position", "below-floor"),
        (FirstMismatch, 240, 3, "uniform-position", "consistent"),
        (FirstMismatch, 36, 3, "uniform-position", "below-floor"),
        (FirstMismatch, 36, 12, "uniform-position", "consistent"),
        (GreaterThan, 60, 2, "uniform-position", "below-floor"),
        (GreaterThan, 60, 3, "uniform-position", "consistent"),
        (GreaterThan, 12, 3, "uniform-position", "below-floor"),
        (GreaterThan, 24, 12, "log-uniform-gap", "below-floor"),
        (GreaterThan, 36, 12, "log-uniform-gap", "consistent"),
        (FirstMismatch, 24, 12, "log-uniform-gap", "below-floor"),
    ],
)
def test_a_leak_is_caught_by_the_floor_for_its_rounds(game, bits, rounds, distribution, verdict):
    [row] = commgames.run(game, leaking(game, bits, rounds), distribution=distribution, trials=600)
    assert (row.verdict, row.errors, row.bits_max, row.rounds_max) == (verdict, 0, bits, rounds)
    # The only other floor that a protocol of several rounds meets is log n, for first mismatch.
    assert game is GreaterThan or bits > 16


def test_a_default_run_finds_it_and_names_the_higher_floor():
    [caught] = commgames.run(GreaterThan, leaking(GreaterThan, 30, 2), trials=300)
    assert (caught.verdict, caught.distribution) == ("below-floor", "prefix")
    assert "On the distribution uniform-position" in caught.reason
    [honest] = commgames.run("greater-than", "prefix-hashes", params={"rounds": 2}, trials=20)
    assert "The floor is higher on uniform-position: 152.0 bits" in honest.reason


@pytest.mark.parametrize("game", GAMES)
def test_the_value_for_any_rounds(game):
    [row] = commgames.floor(game, error=0.01, distribution="log-uniform-gap")
    assert (row.model, round(row.floor_bits, 1), row.longest) == ("any-rounds", 28.6, True)


@pytest.mark.parametrize("n", [4, 5, 10, 53, 2**24])
def test_it_is_just_under_the_one_with_the_exact_harmonic_number(n):
    harmonic = mpmath.harmonic(mpmath.mpf(2) ** n)
    exact = float(2 * mpmath.log(0.98 * 2 * (harmonic - 1) / mpmath.pi, 2) - 1)
    assert exact - 0.001 < gap_bits(n, 0.01) <= exact + 1e-12


def signed_chances(n):
    """The chance of each pair under `log-uniform-gap`, with the sign of x − y."""
    gaps = np.subtract.outer(np.arange(2**n), np.arange(2**n)).astype(float)
    signed = np.divide(1, gaps, where=gaps != 0, out=gaps * 0)
    return signed / np.abs(signed).sum()


@pytest.mark.parametrize("n", [4, 6, 9])
def test_the_exact_norm_gives_hardly_more_than_hilberts_inequality(n):
    exact = 2 * math.log2(1 / (2**n * np.linalg.norm(signed_chances(n), 2))) - 1
    assert gap_bits(n, 0) <= exact < gap_bits(n, 0) + 8 / 2 ** (n * 0.8)


def test_no_protocol_with_two_transcripts_beats_it():
    """Alice sends one bit, and Bob answers as well as he can. The other way round is its mirror."""
    signed, halves = signed_chances(4), np.arange(2**15)[:, None] >> np.arange(16) & 1
    advantage = (np.abs(halves @ signed) + np.abs((1 - halves) @ signed)).sum(axis=1).max()
    assert gap_bits(4, 0) > gap_bits(4, (1 - advantage) / 2) == 0


def test_the_gap_has_uniformly_many_digits_in_long_strings():
    game, rng = GreaterThan(n=4096), np.random.default_rng(0)
    pairs = [[Bits.from_array(s).value for s in game.log_uniform_gap(rng)] for _ in range(400)]
    digits = sorted(abs(x - y).bit_length() / 4096 for x, y in pairs)
    assert max(b - a for a, b in pairwise([0, *digits, 1])) < 0.04
    assert np.mean(digits) == pytest.approx(0.5, abs=0.05)

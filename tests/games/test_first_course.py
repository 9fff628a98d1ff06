"""The protocols for equality with private coins, `inner-product` and `gap-hamming`."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy import special, stats

import commgames
from commgames import Bits, Coins, InputError, Protocol
from commgames.coding.primes import is_prime
from commgames.games import Equality, GapHamming, InnerProduct
from commgames.games.equality.random_prime import RandomPrime
from commgames.games.equality.row_and_column import RowAndColumn
from commgames.games.fano import fano_bits
from commgames.games.gap_hamming.floor import least_entropy, least_mean_length
from commgames.games.gap_hamming.sampled_positions import SampledPositions, majority_error

NOTICE_BOARD = {}


def test_the_test_of_primality_is_exact():
    assert list(filter(is_prime, range(3000))) == list(sympy.primerange(3000))
    large = range(2**76 - 300, 2**76)
    assert list(filter(is_prime, large)) == list(filter(sympy.isprime, large)) != []
    assert not is_prime(318665857834031151167461)  # which passes with the first 12 bases
    with pytest.raises(ValueError, match="too large"):
        is_prime(2**82)


@pytest.mark.parametrize("n", [1, 6, 13, 27, 100, 440])
@pytest.mark.parametrize("delta", [1, 0.5, 0.1, 0.02])
def test_no_difference_has_too_many_of_the_primes_as_factors(n, delta):
    b = RandomPrime(Equality(n=n), delta=delta).prime_bits
    primes = list(sympy.sieve.primerange(2 ** (b - 1), 2**b))
    products = itertools.accumulate(primes, lambda a, b: a * b)
    assert len(list(itertools.takewhile(lambda d: d < 2**n, products))) <= delta * len(primes)


def test_the_primes_are_uniform():
    protocol = RandomPrime(Equality(n=16), delta=0.5)
    seen = Counter(protocol.prime(Coins(seed)) for seed in range(1000))
    assert sorted(seen) == list(sympy.primerange(64, 128))
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_the_worst_pair_makes_random_prime_err_within_its_claim():
    pair = ("0" * 27, str(Bits(67 * 71 * 73 * 79, 27)))
    options = {"instances": [pair], "params": {"delta": 0.5}, "trials": 300}
    [row] = commgames.run("equality", "random-prime", **options)
    assert row.verdict == "consistent"
    assert row.error_low < 4 / 13 < row.error_high


@pytest.mark.slow
@pytest.mark.parametrize("name", ["random-prime", "row-and-column"])
def test_the_largest_size_and_the_least_error_work(name):
    options = {"params": {"n": 2**24, "delta": 1e-15}, "trials": 2}
    assert [row.errors for row in commgames.run("equality", name, **options)] == [0]


def test_two_tables_agree_in_few_cells():
    protocol = RowAndColumn(Equality(n=12), delta=0.3)
    powers = np.array([protocol.powers(a) for a in range(protocol.p)], np.int64)
    strings = itertools.product((0, 1), repeat=12)
    lines = [protocol.coefficients(np.array(x, np.uint8)).astype(np.int64) for x in strings]
    tables = powers @ np.array(lines) @ powers.T % protocol.p
    for one in (0, 1234, 4095):
        agreement = np.delete(tables == tables[one], one, 0).mean((1, 2))
        assert 0 < agreement.max() <= 0.3


def test_row_and_column_grows_as_a_root():
    small, large = (RowAndColumn(Equality(n=n)).stated_bits() for n in (2**12, 2**20))
    assert 16 < large / small < 20


@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("game", ["inner-product", "gap-hamming"])
def test_the_smallest_sizes_run(game, n):
    assert commgames.run(game, params={"n": n}, trials=20).consistent


def test_the_gap_has_a_default_and_a_limit():
    assert (GapHamming(n=110).gap, GapHamming(n=110).params["gap"]) == (10, 10)
    with pytest.raises(InputError, match="gap must be at most n/2 = 4"):
        GapHamming(n=9, gap=5)


class Peeking(Protocol):
    game: InnerProduct | GapHamming
    width: int

    async def alice(self, x, channel):
        NOTICE_BOARD["x"] = x
        channel.send(0, bits=self.width)

    async def bob(self, y, channel):
        channel.send(0, bits=isinstance(self.game, InnerProduct))  # a reply does not help it
        return self.game.solve(NOTICE_BOARD["x"], y)


@pytest.mark.parametrize(("game", "width"), [("inner-product", 1015), ("gap-hamming", 30)])
def test_the_floor_catches_a_cheat(game, width):
    [row] = commgames.run(game, Peeking, params={"width": width}, trials=300)
    assert row.verdict == "below-floor"


def test_a_protocol_that_is_short_on_average_stays_over_the_mean_floor():
    """It sends x with probability 1 − 2δ, and otherwise Bob guesses."""
    mean, longest = InnerProduct().floors("uniform")
    for delta in (0.01, 0.2, 0.45):
        assert 0.999 < mean.at(delta) / (1024 * (1 - 2 * delta)) <= 1
        assert mean.at(delta) < longest.at(delta) < 1023


def test_the_distances_of_noisy_are_those_of_its_proof():
    game, rng = GapHamming(n=16, gap=1), np.random.default_rng(0)
    seen = Counter(int((x != y).sum()) for x, y in (game.noisy(rng) for _ in range(4000)))
    law = stats.binom.pmf(range(8), 16, 3 / 16)
    counts = [seen[d] for d in (*range(8), *range(16, 8, -1))]
    assert sum(counts) == 4000
    assert stats.chisquare(counts, np.tile(law / law.sum() * 2000, 2)).pvalue > 0.001


@pytest.mark.parametrize(("near", "noise"), [(0, 0.0), (1, 0.05), (2, 0.1), (3, 0.2), (3, 0.3)])
def test_no_message_has_less_entropy_than_the_floor_says(near, noise):
    n, rng = 7, np.random.default_rng(0)
    strings = np.array(list(itertools.product((0, 1), repeat=n)))
    distance = (strings[:, None] != strings).sum(-1)
    close = np.where(distance <= near, noise**distance * (1 - noise) ** (n - distance), 0)
    close /= 2 * close.sum()
    far, shares = close[:, ::-1], []
    messages = [np.arange(2**n) >> k for k in range(n)] + [strings.sum(1), strings.sum(1) > 3]
    for message in [*messages, *rng.integers(4, size=(20, 2**n))]:
        members = np.unique(message)[:, None] == message
        error = np.minimum(members @ close, members @ far).sum()
        entropy = special.entr(members.mean(1)).sum() / math.log(2)
        shares.append(least_entropy(n, near, noise, error) / entropy)
    assert 0 < max(shares) <= 1 + 1e-9
    assert noise or max(shares) == pytest.approx(1)  # one bit of x then settles it


def test_the_floor_pays_for_pairs_outside_the_promise():
    outside = stats.binom.sf(480, 1024, 448 / 1024)
    expected = 64 * fano_bits(1, 2, outside + (1 - outside) * 0.01)
    assert least_entropy(1024, 480, GapHamming().noise, 0.01) == pytest.approx(expected)


def test_a_geometric_length_has_the_most_entropy():
    assert least_mean_length(0) == 0
    assert least_mean_length(3) == pytest.approx(1)  # 2 bits in the length, and 1 in the string


@pytest.mark.parametrize(("n", "gap"), [(2, 1), (9, 1), (40, 3), (101, 10), (300, 100)])
@pytest.mark.parametrize("delta", [0.4, 0.01, 1e-15])
def test_the_sample_is_the_smallest_that_keeps_the_claim(n, gap, delta):
    game = GapHamming(n=n, gap=gap)

    def error(k):
        ways = (
            math.comb(game.near, j) * math.comb(n - game.near, k - j)
            for j in range(k // 2 + 1, k + 1)
        )
        return Fraction(sum(ways), math.comb(n, k))

    k = SampledPositions(game, delta=delta).samples
    assert error(k) <= delta
    assert k == 1 or error(k - 2) > delta * 0.999
    assert game.floors("noisy")[0].at(delta) <= k


@pytest.mark.slow
@pytest.mark.parametrize("k", [1, 10**5 + 1, 10**7 + 1, 15 * 10**6 + 1])
def test_the_tail_is_accurate_at_the_largest_size(k):
    n, near = 2**24, GapHamming(n=2**24).near
    expected = stats.hypergeom.sf(k // 2, n, near, k)
    assert majority_error(n, near, k) == pytest.approx(expected, rel=1e-6)

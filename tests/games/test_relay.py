"""The relay: its law, its floor against every small protocol, and what a trial is charged."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats
from scipy.special import rel_entr

import commgames
from commgames import InputError, Protocol
from commgames.games import Relay
from commgames.games.relay.floor import seen_shares, separation, strength

TINY = [(0.5, 0.5, 1.0), (0.3, 0.2, 1.5), (0.1, 0.1, 3.0), (0.5, 0.3, 0.2), (0.05, 0.02, 9.0)]


def law(n, t, a, q, k):
    """The chance of each t sets, as bit masks on t axes. It shares no code with the game."""
    item = np.zeros((2,) * t)
    for marks in itertools.product((0, 1), repeat=t):
        chance, share = (a if marks[0] else 1 - a), a
        for place in range(1, t):
            u, v = q * (1 + k * (1 - share)), q * (1 - k * share)
            rate = u if any(marks[:place]) else v
            chance, share = chance * (rate if marks[place] else 1 - rate), share + (1 - share) * v
        item[marks] = chance
    sets = item
    for _ in range(n - 1):
        sets = np.kron(sets, item)
    return sets


def least_error(n, t, messages, a, q, k):
    """At guessing the coin, over all protocols with so many messages on each link."""
    # Axis 0 has the protocols so far, axis 1 the last message, and the rest the sets to come.
    lead = (law(n, t, a, q, 0) - law(n, t, a, q, k))[None, None]
    for _ in range(t - 1):
        lead = lead.reshape(len(lead), -1, *lead.shape[3:])
        rules = np.array(list(itertools.product(range(messages), repeat=lead.shape[1])))
        lead = np.einsum("rsm,ps...->prm...", np.eye(messages)[rules], lead)
        lead = lead.reshape(-1, *lead.shape[2:])
    return 0.5 - np.abs(lead).sum(axis=(1, 2)).max() / 4


@pytest.mark.parametrize(
    ("n", "t", "messages", "nearest"),
    [(3, 2, 2, 0.6), (3, 2, 3, 0.75), (2, 3, 2, 0.38), (1, 3, 3, 0.55), (1, 4, 2, 0.26)],
)
def test_no_small_relay_has_fewer_messages_than_the_theorem_allows(n, t, messages, nearest):
    needed = [
        strength(*rates, t) * separation(least_error(n, t, messages, *rates))
        for rates in TINY
        if rates[2] * seen_shares(*rates, t)[-2] < 1
    ]
    assert nearest < max(needed) <= math.log2(messages)


def divergence(p, q):
    return rel_entr(p, q) + rel_entr(1 - p, 1 - q)


def plain_strength(a, q, k, t):
    """The statement's formulas as they stand, on one very fine grid."""
    c, c_prime = 0, 0
    for share in seen_shares(a, q, k, t)[:-1]:
        b = np.linspace(1e-12, 1 - 1e-12, 50_001)
        b = b[abs(b - share) > 1e-3]
        u, v = q * (1 + k * (1 - share)), q * (1 - k * share)
        y = b * u + (1 - b) * v
        w = (q + y) / 2
        then = w * b * u / y + (1 - w) * b * (1 - u) / (1 - y)
        gain = then * np.log(b / share) + (1 - then) * np.log((1 - b) / (1 - share))
        if gain.min() <= 0:
            return 0
        c += ((divergence(w, q) + divergence(w, y)) / (2 * gain)).max()
        c_prime += (divergence(w, y) / gain).max()
    return max(0, (1 - c_prime) / c)


@pytest.mark.parametrize("rates", [*TINY[:4], (0.088, 0.025, 2.24), (0.9, 0.01, 0.01)])
def test_the_maxima_are_never_too_low_and_lose_two_millionths_at_most(rates):
    plain = plain_strength(*rates, 3)
    assert plain * (1 - 3e-6) <= strength(*rates, 3) <= plain


@pytest.mark.parametrize(
    ("rates", "exact"),
    [
        ((1e-3, 1e-6, 999.999999), 204.992854),
        ((1e-6, 1e-9, 999_000), 721.571413),
        ((0.01, 1e-5, 99.9999999), 205.930543),
    ],
)
def test_the_maxima_are_found_where_new_items_are_very_rare(rates, exact):
    """They lie at a b near 0. `exact` comes from the statement's formulas, with 50 digits."""
    assert exact * (1 - 3e-6) <= strength(*rates, 2) <= exact


def test_there_is_no_floor_where_the_theorem_fails():
    assert plain_strength(0.5, 0.5, 1.9, 2) == 0
    assert not Relay(t=2, a=0.5, q=0.5, k=1.9).floors("balanced")


@pytest.mark.parametrize(
    ("epsilon", "n", "t", "rates", "g", "bits"),
    [
        (0.1, 2**32, 2, (0.088, 0.056, 5.65), 0, 45.8),
        (0.1, 2**32, 8, (0.088, 0.025, 2.24), 0, 75.0),
        (0.1, 2**32, 64, (0.072, 0.0033, 1.97), 0, 82.2),
        (0.1, 2**20, 64, (0.081, 0.004, 1.8), 0.0003, 73.8),
        (0.1, 2**16, 8, (0.12, 0.043, 1.78), 0.0008, 52.0),
        (0.1, 2**16, 2, (0.185, 0.145, 2.95), 0.0014, 28.3),
        (0.02, 2**32, 64, (0.1, 0.00527, 0.284), 0, 1680.6),
    ],
)
def test_reference_values(epsilon, n, t, rates, g, bits):
    """`bits` is the log of the number of messages, from which a free end takes 1."""
    sizes = dict(zip("aqk", rates, strict=True), n=n, t=t)
    ratio, small = (1 - epsilon) / (1 + epsilon), seen_shares(*rates, t)[-1] * n
    large = n * (1 - (1 - rates[0]) * (1 - rates[1]) ** (t - 1))
    highs = np.linspace(small / ratio, large, 41).round()
    games = [Relay(**sizes, low=math.ceil(ratio * high) - 1, high=high) for high in highs]
    best = min(games, key=lambda game: game.gap_error)
    assert best.gap_error == pytest.approx(g, abs=6e-5)
    assert best.floors("balanced")[0].at(0.01) == pytest.approx(bits - 1, abs=0.11)


def test_the_floor_is_finite_and_falls_with_the_error():
    game = Relay(n=2**40)
    [floor] = game.floors("balanced")
    bits = [floor.at(error) for error in (0, 5e-324, 1e-300, 1e-9, 0.3, 0.5, 0.9, 1)]
    assert (game.gap_error, floor.longest, floor.model) == (0, True, "one-way")
    assert bits == sorted(bits, reverse=True)
    assert math.inf > bits[0] == bits[2] > bits[4] > bits[5] == 0


@pytest.mark.parametrize(("k", "fits"), [(1.5, True), (0.7, False)])
def test_the_distribution_is_the_one_that_the_floor_is_proved_for(k, fits):
    game, rng, draws = Relay(n=2, t=3, a=0.4, q=0.4, k=1.5), np.random.default_rng(0), 2000
    chances = (law(2, 3, 0.4, 0.4, 0) + law(2, 3, 0.4, 0.4, k)) / 2
    seen = Counter(tuple(int(sum(2**s)) for s in game.balanced(rng)) for _ in range(draws))
    counts = [seen[masks] for masks in np.ndindex(chances.shape)]
    assert (stats.chisquare(counts, draws * chances.ravel()).pvalue > 0.0005) == fits


def test_g_is_the_chance_that_the_union_is_not_on_the_coins_side():
    game = Relay(n=3, t=3, a=0.3, q=0.2, k=1.5, low=0, high=2)
    union = np.array([(x | y | z).bit_count() for x, y, z in np.ndindex(8, 8, 8)])
    fresh, repeats = (law(3, 3, 0.3, 0.2, k).ravel() for k in (0, 1.5))
    assert game.gap_error == pytest.approx((fresh[union < 2].sum() + repeats[union > 0].sum()) / 2)


@pytest.mark.parametrize(
    ("last", "right"), [([], [False]), ([2], [False, True]), ([0, 2, 3], [True])]
)
def test_the_right_answers(last, right):
    game = Relay(n=5, t=3, low=2, high=4)
    sets = game.from_json([1, 0], [1], last)
    assert [answer for answer in (False, True) if game.judge(*sets, answer)] == right


@pytest.mark.parametrize(
    ("params", "line", "message"),
    [
        ({}, [[1, 1], [0]], "holds 1 twice"),
        ({"n": 3}, [[0], [1], [3]], "player 2 holds 3"),
        ({}, [[0], "01"], "must be a list"),
        ({"k": 9}, [[0], [1]], "strictly between 0 and 1"),
        ({"q": 0.9}, [[0], [1]], "strictly between 0 and 1"),
        ({"low": 1, "high": 1}, [[0], [1]], "low < high"),
    ],
)
def test_bad_input_is_refused(params, line, message):
    with pytest.raises(InputError, match=message):
        commgames.run("relay", "send-all", params=params, instances=[line])


def test_a_pool_too_large_to_play_still_has_a_floor():
    assert commgames.floor("relay", error=0.01, params={"n": 2**32})[0].floor_bits > 0
    for protocol in ("send-all", "random-probes"):
        with pytest.raises(InputError, match="too large to play"):
            commgames.run("relay", protocol, params={"n": 2**32})


def test_random_probes_keeps_its_claim_at_the_edges_of_the_gap_with_little_to_spare():
    params = {"n": 100, "low": 20, "high": 30, "delta": 0.2}
    for size in (20, 30):
        line = [list(range(12)), [3], list(range(9, size))]
        [row] = commgames.run("relay", "random-probes", params=params, instances=[line], trials=400)
        assert row.verdict == "consistent"
        assert row.error > 0.1
    with pytest.raises(InputError, match="widen the gap"):
        commgames.run("relay", "random-probes", params={"low": 5000, "high": 5001})


SHELF = {}


class Smuggler(Protocol):
    """The sets go around the channel. Player i sends `width` − i bits, in two parts."""

    game = Relay
    width: int = 0
    talks_back: bool = False

    async def play(self, party, own, channel):
        SHELF[party], place = own, self.game.parties.index(party)
        if place:
            await channel.receive(bits=self.width - place + 1)
        if party != self.answerer:
            channel.send(0, bits=1)
            return channel.send(0, bits=self.width - place - 1)
        channel.send(0, bits=int(self.talks_back))
        return self.game.solve(*map(SHELF.get, self.game.parties))


def test_a_trial_costs_the_largest_handover_and_that_is_held_to_the_floor():
    [row] = commgames.run(Relay, Smuggler, params={"width": 12}, trials=300)
    assert (row.bits_max, row.bits_mean, row.rounds_max) == (12, 12, 3)
    assert row.verdict == "below-floor"
    assert row.floor_bits < 12 + 11 + 10
    assert "the player who sent the most" in row.reason


def test_the_floor_is_not_applied_if_the_last_player_sends():
    [row] = commgames.run(Relay, Smuggler, params={"width": 4, "talks_back": True}, trials=100)
    assert (row.verdict, row.floor_bits) == ("consistent", None)

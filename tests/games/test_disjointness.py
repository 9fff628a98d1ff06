"""The protocols for disjointness. Each statistical check has a false-alarm rate of 0.001."""

import itertools
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import stats

import commgames
from commgames import InputError, Protocol
from commgames.games import Disjointness, MultipartyDisjointness, SparseDisjointness
from commgames.games.disjointness import hastad_wigderson
from commgames.games.disjointness.hastad_wigderson import HastadWigderson, size_limits
from commgames.games.disjointness.superset import keep_in_superset, send_superset, superset_bits
from commgames.games.multiparty_disjointness.first_small_set import FirstSmallSet


def run(distribution, trials, protocol=HastadWigderson, **params):
    [row] = commgames.run(
        SparseDisjointness, protocol, distribution=distribution, params=params, trials=trials
    )
    return row


@pytest.mark.parametrize("k", [1, 64, 257, 700])
def test_a_superset_keeps_all_members_and_half_of_the_others(k):
    kept = []

    class OneTurn(Protocol):
        game = SparseDisjointness

        async def alice(self, x, channel):
            send_superset(x, channel, channel.coins)

        async def bob(self, y, channel):
            kept.append(await keep_in_superset(np.arange(k + 4000), k, channel, channel.coins))

    pair = (list(range(k)), [])
    [row] = commgames.run(SparseDisjointness, OneTurn, instances=[pair], trials=1)
    assert row.bits_max == superset_bits(k)
    assert set(range(k)) <= set(kept[0])
    assert stats.binomtest(len(kept[0]) - k, 4000).pvalue > 0.001 / 4


def test_the_bits_grow_as_k_and_not_with_n():
    for k, n in itertools.product([500, 4000], [2**13, 2**62]):
        row = run("disjoint", 3, n=n, k=k)
        assert row.errors == 0
        assert 3 * k < row.bits_mean < 3.25 * k + 400
    stated = [
        HastadWigderson(SparseDisjointness(n=n, k=2**16)).stated_bits() for n in (2**17, 2**62)
    ]
    assert stated[0] == stated[1] < 3.3 * 2**16


@pytest.mark.parametrize(("size", "delta"), [(1, 1), (5, 0.5), (60, 0.01), (60, 1e-15)])
def test_the_limits_fail_with_probability_at_most_half_of_delta(size, delta):
    def tail(j, limit):
        ways = sum(comb(size, c) * (2**j - 1) ** (size - c) for c in range(limit + 1, size + 1))
        return Fraction(ways, 2 ** (j * size))

    limits = size_limits(size, delta)
    assert delta / 20 < sum(itertools.starmap(tail, enumerate(limits))) <= delta / 2


def test_smaller_sets_never_have_higher_limits():
    for size in range(300):
        pairs = itertools.zip_longest(size_limits(size, 0.01), size_limits(size + 1, 0.01))
        assert all((small or 0) <= large for small, large in pairs)


def test_sets_that_meet_are_never_called_disjoint_and_stay_within_the_cost():
    row = run("overlapping", 100, k=12, delta=0.9)
    assert (row.errors, row.verdict) == (0, "consistent")


def test_the_claim_holds_on_disjoint_sets_and_fails_with_limits_at_the_mean(monkeypatch):
    assert run("disjoint", 100, k=30, delta=0.05).verdict == "consistent"
    monkeypatch.setattr(hastad_wigderson, "size_limits", lambda *_: (30, 15, 8, 4, 2, 1, 0))
    assert run("disjoint", 100, k=30, delta=0.05).error_low > 0.05


def test_without_a_promise_the_bits_follow_the_sizes_of_the_sets():
    x, y = ("".join("01"[i % 200 == r] for i in range(20_000)) for r in (0, 1))
    pairs = [(x, y), (x, x), ("0" * 20_000, y), (x, "0" * 20_000)]
    [row] = commgames.run(Disjointness, HastadWigderson, instances=pairs, trials=8)
    assert row.errors == 0
    assert row.bits_max < 1000


def test_only_the_player_before_the_last_has_a_small_set():
    sets = ["11110000000", "00001111000", "00000000111"]
    uneven = ["1111110000", "0000001111", "0000000000"]
    meeting = ["1111110000", "1000001111", "1000000000"]
    for instances in ([[*sets, "0" * 11]], [uneven, meeting]):
        [row] = commgames.run(MultipartyDisjointness, FirstSmallSet, instances=instances, trials=2)
        assert (row.errors, row.verdict) == (0, "consistent")
    assert row.bits_max == FirstSmallSet(MultipartyDisjointness(n=10, t=3)).stated_bits()


def test_more_players_send_fewer_bits():
    bits = [FirstSmallSet(MultipartyDisjointness(t=t)).stated_bits() for t in (4, 8, 32)]
    assert 1024 > bits[0] > bits[1] > bits[2]


@pytest.mark.parametrize(
    ("protocol", "game"),
    [
        (HastadWigderson, SparseDisjointness(k=2**16 + 1)),
        (HastadWigderson, Disjointness(n=2**16 + 1)),
        (FirstSmallSet, MultipartyDisjointness(n=2**16)),
    ],
)
def test_sets_that_are_too_large_are_refused(protocol, game):
    with pytest.raises(InputError, match="up to 2"):
        protocol(game)

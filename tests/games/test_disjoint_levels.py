"""The shortest syndrome protocols. Each statistical check has a false-alarm rate of 0.001."""

from collections import Counter
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import stats

import commgames
from commgames.coding.halving import Split, fixed_weight_bits
from commgames.coding.syndromes.bch import BCH
from commgames.games.universal_relation.disjoint_levels import DisjointLevels
from commgames.games.universal_relation.game import UniversalRelation
from commgames.games.universal_relation.level_hashes import LevelHashes
from commgames.games.universal_relation.level_sizing import level_codes, level_sizes, worst_overflow


def run(protocol, trials, distribution="fixed-distance", **params):
    [row] = commgames.run(
        UniversalRelation, protocol, distribution=distribution, params=params, trials=trials
    )
    return row


def overflow(codes, h):
    """The exact chance at distance h that the sparsest level that differs has too many."""
    ways = denser = 0
    for code in codes:
        if code.bits < code.length:
            ways += comb(denser + code.length, h) - sum(
                comb(code.length, k) * comb(denser, h - k) for k in range(min(code.capacity, h) + 1)
            )
        denser += code.length
    return Fraction(ways, comb(denser, h))


@pytest.mark.parametrize(("protocol", "target"), [(DisjointLevels, 1250), (LevelHashes, 330)])
def test_the_target_at_a_million_positions(protocol, target):
    row = run(protocol, 10, "log-uniform", n=2**20, delta=0.01)
    assert row.verdict == "consistent"
    assert row.claimed_error == 0.01
    assert row.bits_max <= protocol(UniversalRelation(n=2**20)).stated_bits() <= target


def test_find_common_element_meets_its_target():
    params = {"m": 4000, "s": 16}
    [row] = commgames.run("find-common-element", "bch-syndrome", params=params, trials=100)
    assert (row.bits_max, row.rounds_max, row.errors, row.claimed_error) == (234, 1, 0, 0)


@pytest.mark.parametrize(("n", "delta"), [(16, 1), (203, 0.1), (600, 0.01), (600, 1e-15)])
def test_the_bound_is_just_above_the_exact_error_at_the_worst_distance(n, delta):
    codes = level_codes(n, delta)
    exact = max(overflow(codes, h) for h in range(1, n + 1))
    assert exact <= worst_overflow(codes) <= min(delta, 1.05 * exact)


def test_the_bound_covers_distances_inside_its_ranges():
    codes = level_codes(2**20, 0.01)
    assert all(overflow(codes, h) <= worst_overflow(codes) for h in (6, 7, 13, 777, 1501))


def test_a_smaller_capacity_would_break_the_claim():
    top, *others = level_codes(2**20, 0.01)
    weaker = [BCH(top.length, top.capacity - 1), *others]
    assert 0.01 < overflow(weaker, top.capacity) <= worst_overflow(weaker)


@pytest.mark.parametrize("delta", [1, 0.25, 0.01, 1e-15])
def test_hashes_and_overflows_together_stay_within_delta(delta):
    protocol = LevelHashes(UniversalRelation(n=5000), delta=delta)
    assert protocol.levels > 1
    assert 2.0**-protocol.hash_bits + worst_overflow(protocol.codes) <= delta


def test_measured_errors_match_the_calculation_at_the_hardest_distance():
    codes = level_codes(203, 0.1)
    h = max(range(1, 204), key=lambda h: overflow(codes, h))
    row = run(DisjointLevels, 1500, n=203, delta=0.1, h=h)
    assert row.error_low <= overflow(codes, h) <= row.error_high


@pytest.mark.parametrize("h", [1, 4, 30, 203])
def test_two_rounds_keep_the_claim_at_hard_distances(h):
    assert run(LevelHashes, 300, n=203, delta=0.1, h=h).verdict == "consistent"


@pytest.mark.parametrize("protocol", [DisjointLevels, LevelHashes])
@pytest.mark.parametrize("n", [2, 15, 16, 17, 33])
def test_short_strings_cost_no_more_than_their_length(protocol, n):
    row = run(protocol, 10, "uniform", n=n, delta=1e-9)
    assert row.errors == 0
    assert row.bits_max <= n


@pytest.mark.parametrize("n", [2, 16, 203, 512])
def test_levels_partition_the_positions_and_lead_back_to_them(n):
    rng, sizes = np.random.default_rng(n), level_sizes(n)
    split, string = Split(sizes, rng), rng.integers(256, size=n, dtype=np.uint8)
    places = [[split.position(level, i) for i in range(size)] for level, size in enumerate(sizes)]
    assert sorted(np.concatenate(places)) == list(range(n))
    assert [part.tolist() for part in split.deal(string)] == [string[p].tolist() for p in places]


def test_every_split_is_equally_likely():
    rng = np.random.default_rng(0)
    deals = (Split([2, 2, 1], rng).deal(np.arange(5)) for _ in range(3000))
    seen = Counter(np.concatenate(parts).tobytes() for parts in deals)
    assert len(seen) == 30
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_a_level_far_from_half_of_the_positions_favours_none_of_them():
    rng = np.random.default_rng(0)
    masks = np.array([fixed_weight_bits(rng, 4001, 1000) for _ in range(200)])
    assert set(masks.sum(axis=1)) == {1000}
    assert stats.chisquare(masks.sum(axis=0)).pvalue > 0.001

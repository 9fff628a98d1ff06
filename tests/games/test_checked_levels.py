"""`checked-levels` and its error. Each statistical check has a false-alarm rate of 0.001."""

from fractions import Fraction
from math import comb

import pytest

import commgames
from commgames.games.universal_relation.checked_error import Level, errors, worst_error
from commgames.games.universal_relation.checked_levels import CheckedLevels
from commgames.games.universal_relation.checked_plan import checked_levels, total_bits
from commgames.games.universal_relation.game import UniversalRelation


def run(protocol, trials, distribution="fixed-distance", **params):
    [row] = commgames.run(
        UniversalRelation, protocol, distribution=distribution, params=params, trials=trials
    )
    return row


def exact_error(levels, h, most=80):
    """One minus the chance of a right answer from the `most` sparsest differences, in fractions."""
    denser = n = sum(level.size for level in levels)
    searching, right = {0: Fraction(1)}, 0
    for size, capacity, check in reversed(levels):
        denser -= size
        after = dict(searching)
        solved = dict.fromkeys(range(most + 1), 0)
        raw = Level(size, capacity, check).code.bits == size
        for t, ways in searching.items():
            for k in range(1, min(size, h - t, most - t) + 1):
                if k <= capacity or raw:
                    solved[t + k] += ways * comb(size, k)
                else:
                    caught = ways * comb(size, k) * (1 - Fraction(1, 2**check))
                    after[t + k] = after.get(t + k, 0) + caught
        right += sum(ways * comb(denser, h - t) for t, ways in solved.items() if ways)
        searching = after
    return 1 - right / comb(n, h)


def test_a_million_positions_take_under_800_bits():
    row = run(CheckedLevels, 2, "uniform", n=2**20, delta=0.01)
    assert (row.verdict, row.claimed_error, row.rounds_max) == ("consistent", 0.01, 1)
    assert row.bits_max <= 800


@pytest.mark.parametrize("h", [1, 2, 4, 9, 30, 75])
def test_the_calculation_agrees_with_exact_fractions(h):
    levels = checked_levels(203, 0.1)
    assert errors(levels)[h] == pytest.approx(exact_error(levels, h), rel=1e-10, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("h", [513, 700, 1500, 4000])
def test_the_bound_covers_distances_beyond_those_calculated(h):
    levels = checked_levels(2**13, 0.01)
    assert exact_error(levels, h, most=60) <= worst_error(levels) <= 0.01


def test_a_weakness_that_shows_only_at_great_distances_is_noticed():
    levels = checked_levels(2**20, 0.01)
    weak = tuple(Level(level.size, 1, 0) if 7 < level.size < 16 else level for level in levels)
    assert max(errors(weak)[1:]) < 0.011
    assert worst_error(weak) > 0.05


def test_no_level_has_a_bit_of_hash_to_spare():
    levels = checked_levels(2**13, 0.01)
    for i, level in enumerate(levels):
        if level.check:
            shorter = (*levels[:i], level._replace(check=level.check - 1), *levels[i + 1 :])
            assert worst_error(shorter) > 0.01


@pytest.mark.parametrize("delta", [1, 0.3, 1e-3, 1e-15])
@pytest.mark.parametrize("n", [2, 16, 17, 33, 700])
def test_plans_meet_delta_and_the_conditions_of_the_proof(n, delta):
    levels = checked_levels(n, delta)
    sizes = [level.size for level in levels]
    assert sum(sizes) == n
    assert len(levels) == 1 or all(sizes[j] <= sum(sizes[j + 1 :]) for j in range(len(sizes) - 1))
    assert worst_error(levels) <= delta
    assert total_bits(levels) <= n


@pytest.mark.parametrize("check", [0, 1, 6])
def test_measured_errors_match_the_calculation_where_every_overflow_miscorrects(check):
    """Hamming codes decode every syndrome, so only the hashes stop a wrong answer."""

    class Hamming(CheckedLevels):
        levels = (*[Level(511, 1, check)] * 4, Level(4, 4, 0))

    row = run(Hamming, 400, n=2048, delta=1, h=6)
    assert row.error_low <= errors(Hamming.levels)[6] <= row.error_high


@pytest.mark.slow
@pytest.mark.parametrize("h", [4, 50, 1000, 2**13])
def test_the_claim_holds_at_many_distances(h):
    assert run(CheckedLevels, 2000, n=2**13, delta=0.01, h=h).error_low <= 0.01

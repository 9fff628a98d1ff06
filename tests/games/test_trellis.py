"""`trellis-code` and its search. Each statistical check has a false-alarm rate under 1e-3."""

import itertools

import numpy as np
import pytest

import commgames
from commgames.coding.trellis import TOP, branch_counts, labels, nearest_path, spell
from commgames.coding.trellis_distances import SLOPES
from commgames.games.augmented_indexing.covering_code import CoveringCode
from commgames.games.augmented_indexing.game import AugmentedIndexing
from commgames.games.augmented_indexing.trellis_code import TrellisCode
from commgames.games.augmented_indexing.trellis_plan import LONGEST_PIECE, Piece


def row(trials, game="augmented-indexing", protocol="trellis-code", instances=None, **params):
    inputs = {"instances": instances} if instances else {"distribution": "uniform"}
    [result] = commgames.run(game, protocol, params=params, trials=trials, **inputs)
    return result


def wrong_symbols(piece, rng):
    string = rng.integers(piece.m, size=piece.length)
    return np.sum(piece.word(piece.choices(string)) != string)


@pytest.mark.parametrize(("m", "level", "n"), [(2, 8, 23), (2, 1, 40), (3, 11, 9), (32, 5, 3)])
def test_the_search_agrees_with_trying_every_path(m, level, n):
    code = (m, labels(m), branch_counts(m, level, n))
    paths = itertools.product(*map(range, code[2]))
    words = np.array([spell(*code, np.array(path)) for path in paths])
    for string in np.random.default_rng(m).integers(m, size=(10, n)):
        choices, distances = nearest_path(*code, string)
        assert np.array_equal(distances, np.cumsum(words != string, axis=1).min(axis=0))
        assert np.all(choices < code[2])
        assert np.sum(spell(*code, choices) != string) == distances[-1]


def test_the_target_row():
    result = row(200, n=1000, m=2, delta=0.125)
    assert result.bits_max <= 510
    assert result.claimed_error <= 0.125
    assert result.verdict == "consistent"
    # Counting all wrong symbols measures the error far more finely than asking for one.
    rng, pieces = np.random.default_rng(0), TrellisCode(AugmentedIndexing()).plan.pieces
    wrong = [sum(wrong_symbols(piece, rng) for piece in pieces) for _ in range(150)]
    assert 122 < np.mean(wrong) <= 125


@pytest.mark.parametrize("m", SLOPES)
def test_the_calibration_fits_the_codes(m):
    piece = Piece(m, 1 + m % (TOP - 1), LONGEST_PIECE // 2)
    wrong = wrong_symbols(piece, np.random.default_rng(m))
    assert piece.wrong - 45 < wrong < piece.wrong + 20  # its standard deviation is about 5


@pytest.mark.parametrize("m", [2, 3, 16, 33, 256, 2**62])
def test_it_never_sends_more_than_the_covering_code(m):
    for n, delta in [(1, 0.3), (20, 0.1), (1000, 1e-15), (1000, 0.125), (1000, 1)]:
        game = AugmentedIndexing(n=n, m=m)
        trellis, covering = TrellisCode(game, delta=delta), CoveringCode(game, delta=delta)
        assert trellis.stated_bits() <= covering.stated_bits()
        if (n, delta) == (1000, 0.125):
            assert (trellis.stated_bits() < covering.stated_bits()) == (m in SLOPES)
            assert trellis.evidence == ("calibrated" if m in SLOPES else "proved")


@pytest.mark.parametrize(("m", "i"), [(2, 0), (5, 119)])
def test_a_constant_string_is_no_harder_at_either_end(m, i):
    result = row(500, instances=[([m - 1] * 120, i)], m=m, delta=0.2)
    assert result.error_low <= 0.2 <= result.error_high


def test_a_string_of_several_pieces():
    n = 2 * LONGEST_PIECE + 77
    result = row(12, n=n, m=7, delta=0.02)
    assert result.errors <= 2
    assert result.bits_max == TrellisCode(AugmentedIndexing(n=n, m=7), delta=0.02).stated_bits()


@pytest.mark.parametrize("protocol", ["trellis-code", "covering-code"])
@pytest.mark.parametrize("m", [3, 2**62])
def test_both_codes_play_indexing(protocol, m):
    assert row(60, "indexing", protocol, n=100, m=m, delta=0.1).verdict == "consistent"

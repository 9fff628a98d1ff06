"""The floors at an error: right where the answer is known, and under every real protocol."""

import math

import numpy as np
import pytest

import commgames
from commgames import Game
from commgames.core.game import floors_of
from commgames.games.inner_product.game import mean_bits
from commgames.matrices.matrix import Matrix, Merged
from commgames.matrices.rate_distortion import RateDistortion
from commgames.matrices.rectangle_floors import MeanRun, longest_run
from tests.matrices import brute_force as brute


def entropy(p):
    return -p * math.log2(p) - (1 - p) * math.log2(1 - p) if p else 0


def listed(cells):
    class Listed(Game):
        alice_inputs, bob_inputs = range(len(cells)), range(len(cells[0]))
        possible_answers = range(4)

        def judge(self, x, y, answer):
            return answer in (cells[x][y] or ())

    return Listed


@pytest.mark.parametrize("n", [1, 2, 5])
@pytest.mark.parametrize("error", [0, 1e-9, 0.01, 0.11, 0.45, 0.5, 0.9])
def test_indexing_gets_n_times_one_less_the_entropy(n, error):
    row = commgames.solve("indexing", params={"n": n}, error=error)["one-way-at-error"]
    right = n * (1 - entropy(min(error, 0.5)))
    assert right - 1e-6 <= row.lower <= right
    assert row.upper == n


def test_larger_alphabets_get_fanos_bound():
    row = commgames.solve("indexing", params={"n": 2, "m": 3}, error=0.1)["one-way-at-error"]
    assert row.lower == pytest.approx(2 * (math.log2(3) - 0.1 - entropy(0.1)), abs=1e-6)


def test_the_floor_holds_at_every_step_and_in_blocks():
    """Biased bits have the rate H(p) − H(δ) each, and there the first step is not yet right."""
    x = np.arange(64)
    rows = np.repeat(x, 3 ** np.bitwise_count(x).astype(int))  # each bit is 1 three times in four
    matrix = Merged.of(Matrix.of(rows[:, None] >> np.arange(6) & 1)).matrix
    right = entropy(0.25) - entropy(0.1)
    for widest in (6, 3, 1):
        floors = list(RateDistortion(matrix, matrix.uniform, 2**20, widest).floors(0.1))
        assert max(floors) <= widest * right
        assert max(floors) == pytest.approx(widest * right, abs=1e-3)


def test_inner_product_gets_lindseys_bound_for_any_rounds():
    x = np.arange(32)
    matrix = Matrix.of(np.bitwise_count(x[:, None] & x).astype(int) % 2)
    assert longest_run(matrix, matrix.uniform, 0.25) == pytest.approx(5 - 2, abs=1e-6)
    assert 5 - 0.01 < MeanRun(matrix)(0) <= 5
    assert MeanRun(matrix)(0.25) == pytest.approx(mean_bits(5, 0.25), abs=0.03)


def test_equality_needs_the_balanced_distribution():
    row = commgames.solve("equality", params={"n": 3}, error=0.125)["any-rounds-at-error"]
    assert row.witness["distribution"] == "balanced"
    assert 1 < row.lower < 3


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 300), marks=pytest.mark.slow)])
def test_no_tree_and_no_mixture_of_two_is_under_a_floor(seeds):
    highest = 0
    for seed in seeds:
        game = brute.as_sets(brute.random_game(seed))
        one_way, any_rounds = floors_of(listed(game)(), "uniform")
        for floor, errors in (
            (one_way, [brute.least_error(game, bits, "bob", True) for bits in range(4)]),
            (any_rounds, [brute.least_error(game, bits, "bob") for bits in range(4)]),
            (any_rounds, [brute.least_error(game, bits, "alice") for bits in range(4)]),
        ):
            for bits, error in enumerate(errors):
                assert floor.at(error) <= bits, seed
                assert floor.at((error + errors[0]) / 2) <= (bits if floor.longest else bits / 2)
            highest = max(highest, floor.at(0))
    assert highest > 2


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 120), marks=pytest.mark.slow)])
def test_no_tree_is_under_a_floor_of_solve(seeds):
    tested = 0
    for seed in seeds:
        game = brute.as_sets(brute.random_game(seed))
        for bits in (1, 2):
            for name, error in (
                ("one-way-at-error", brute.least_error(game, bits, "bob", True)),
                ("any-rounds-at-error", brute.least_error(game, bits, "bob")),
                ("any-rounds-at-error", brute.least_error(game, bits, "alice")),
            ):
                row = commgames.solve(game, error=error)[name]
                assert row.lower <= row.upper
                if row.witness["distribution"] == "uniform":
                    assert row.lower <= bits, seed
                    tested += row.lower > bits / 2
    assert tested >= 8

"""`linear-system` and its solver. Each statistical check has a false-alarm rate under 1e-4."""

import math

import numpy as np
import pytest

import commgames
from commgames.coding import retrieval
from commgames.games.sparse_indexing.game import SparseIndexing
from commgames.games.sparse_indexing.linear_system import LinearSystem

KEY = np.uint64(2**63 + 5)


def row(trials, distribution=None, instances=None, **params):
    [result] = commgames.run(
        "sparse-indexing",
        "linear-system",
        distribution=distribution,
        instances=instances,
        params=params,
        trials=trials,
    )
    return result


def near(result, rate):
    return abs(result.error - rate) <= 4 * math.sqrt(rate * (1 - rate) / result.trials)


def independent(equations):
    basis = []
    for equation in equations:
        for earlier in basis:
            equation = min(equation, equation ^ earlier)
        basis.append(equation)
    return all(basis)


@pytest.mark.parametrize("size", [0, 1, 2, 63, 64, 65, 200])
def test_the_solver_takes_the_first_invertible_system_and_stores_every_value(size):
    rng = np.random.default_rng(size)
    elements, values = rng.integers(2**62, size=size), rng.integers(2**50, size=size, dtype="u8")
    seed, cells = retrieval.solve(KEY, elements, values)
    assert [retrieval.retrieve(KEY, seed, cells, e) for e in elements] == values.tolist()

    def equation(seed, element):
        words = (int(retrieval._coefficients(KEY, seed, w, element)) << 64 * w for w in range(4))
        return sum(words) % 2**size

    invertible = [independent(equation(s, e) for e in elements) for s in range(seed + 1)]
    assert invertible == [False] * seed + [True]


def test_a_system_with_no_solution_gives_zero_cells():
    seed, cells = retrieval.solve(KEY, np.array([7, 7]), np.array([1, 2], np.uint64))
    assert (seed, cells.tolist()) == (0, [0, 0])
    assert retrieval.UNSOLVED < 1e-15


def test_the_target_row():
    result = row(200, "balanced", n=2**32, k=1000, delta=2**-7)
    assert result.bits_max <= 7200
    assert result.claimed_error <= 2**-7
    assert result.verdict == "consistent"


@pytest.mark.parametrize("delta", [1, 0.7, 0.1, 0.01, 1e-15])
@pytest.mark.parametrize(("n", "k"), [(2, 1), (2**62, 5), (1402, 701)])
def test_no_member_is_missed(n, k, delta):
    assert row(8, "member", n=n, k=k, delta=delta).errors == 0


@pytest.mark.parametrize("delta", [0.25, 0.36, 0.8])
def test_the_neighbour_of_an_interval_passes_as_often_as_delta_allows(delta):
    result = row(700, instances=[(list(range(100)), 100)], delta=delta)
    assert near(result, delta)


@pytest.mark.parametrize("delta", [0.9, 0.3, 0.01, 2**-7, 1e-6, 1e-15])
def test_any_delta_costs_little_over_its_logarithm(delta):
    bits = LinearSystem(SparseIndexing(k=10**5), delta=delta).stated_bits()
    assert 0 < bits / 10**5 - math.log2(1 / delta) < 0.16


def test_a_large_set_keeps_to_its_formula():
    result = row(2, "member", k=30_000)
    assert result.errors == 0
    assert result.bits_max <= LinearSystem(SparseIndexing(k=30_000)).stated_bits()


def test_dropping_elements_trades_misses_for_bits():
    result = row(400, instances=[(list(range(100)), 99)], delta=0.25, drop=True)
    assert result.bits_max == 76 * 2 + 7
    assert near(result, 0.24 * 0.75)  # a dropped element may still pass

"""`solve` against brute force and the textbooks. Every witness is checked from the definition."""

import itertools
import math

import galois
import numpy as np
import pytest
import sympy

import commgames
from commgames.matrices.deadline import Deadline
from commgames.matrices.rank import binary_rank, real_rank
from tests.matrices import brute_force as brute


def exact(solution):
    assert [row.measure for row in solution if row.lower != row.upper] == []
    return {row.measure: row.lower for row in solution}


def check_witnesses(game, solution):
    pairs = set(itertools.product(range(len(game)), range(len(game[0]))))
    for name in ("deterministic", "channel", "one-way"):
        row, seen = solution[name], []
        for part in row.witness["rectangles"]:
            seen += itertools.product(part["rows"], part["columns"])
            assert sum(len(bits) for _, bits in part["transcript"]) <= row.upper
            if name == "deterministic":
                assert part["answer"] in brute.common(game, part["rows"], part["columns"]) | {0}
        assert sorted(seen) == sorted(pairs)
    fooling = solution["fooling-set"]
    assert len(fooling.witness["cells"]) == fooling.lower
    sets = [fooling.witness, *fooling.witness["others"]]
    assert brute.fools(game, [cell for each in sets for cell in each["cells"]])
    covered = set()
    for part in solution["cover"].witness:
        assert part["answer"] in brute.common(game, part["rows"], part["columns"])
        covered |= set(itertools.product(part["rows"], part["columns"]))
    assert covered >= set(brute.cells_of(game))
    assert len(solution["cover"].witness) == solution["cover"].upper
    assert max(row.bound or 0 for row in solution) <= solution["deterministic"].lower


@pytest.mark.parametrize(
    ("seeds", "largest"),
    [
        *((range(kind, 48, 4), 5) for kind in range(4)),
        *(pytest.param(range(100 + kind, 500, 4), 5, marks=pytest.mark.slow) for kind in range(4)),
    ],
)
def test_every_measure_is_that_of_brute_force(seeds, largest):
    for seed in seeds:
        matrix = brute.random_game(seed, largest)
        game, solution = brute.as_sets(matrix), commgames.solve(matrix)
        found, answers = exact(solution), brute.answers_of(game)
        assert found["deterministic"] == brute.depth(game), seed
        assert found["channel"] == min(brute.depth(game, "alice"), brute.depth(game, "bob")), seed
        assert found["one-way"] == brute.depth(game, "bob", one_way=True), seed
        check_witnesses(game, solution)
        if any(len(cell) > 1 for row in game for cell in row if cell):
            assert found["fooling-set"] == brute.largest_fooling_set(game), seed
            assert found["cover"] == brute.cover_number(game), seed
            continue
        assert found["fooling-set"] == max(brute.largest_fooling_set(game, z) for z in answers)
        covers = {z: brute.cover_number(game, z) for z in answers}
        assert found["cover"] == sum(covers.values()), seed
        if answers == {0, 1}:
            assert (found["cover-0"], found["cover-1"]) == (covers[0], covers[1]), seed
            assert found["discrepancy"] == float(brute.discrepancy(game)), seed


def test_the_depth_is_exact_where_no_bound_is_tight():
    loose = 0
    for seed in range(60):
        matrix = np.random.default_rng(seed).integers(2, size=(5, 6))
        matrix[4] = matrix[0] ^ matrix[1] if seed % 2 else 1 - matrix[0]
        solution = commgames.solve(matrix)
        if max(row.bound or 0 for row in solution) < solution["deterministic"].lower:
            loose += 1
            assert exact(solution)["deterministic"] == brute.depth(brute.as_sets(matrix.tolist()))
    assert loose >= 3


@pytest.mark.parametrize("seed", range(12))
def test_ranks_and_their_squares(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(2, size=(9, 4)) @ rng.integers(2, size=(4, 8))
    matrix = [matrix % 2, matrix, matrix.clip(0, 1)][seed % 3]
    solution, field = commgames.solve(matrix), galois.GF2
    for name, rank in (
        ("rank", lambda part: sympy.Matrix(part).rank()),
        ("rank-gf2", lambda part: np.linalg.matrix_rank(field(part % 2))),
    ):
        row = solution[name]
        square = matrix[np.ix_(row.witness["rows"], row.witness["columns"])]
        assert row.lower == row.upper == rank(matrix) == rank(square) == len(square)


def test_a_rank_that_floats_or_one_prime_would_get_wrong():
    prime = 2**20 - 3
    assert commgames.solve([[1, 1], [1, 1 + prime], [2, 2]])["rank"].lower == 2
    large = [[10**20, 10**20 + 1], [10**20 + 1, 10**20 + 2]]
    assert np.linalg.matrix_rank(np.array(large, float)) == 1
    assert exact(commgames.solve(large))["rank"] == 2
    assert exact(commgames.solve([[0.1, 0.3], [0.2, 0.6]]))["rank"] == 1


def test_a_larger_rank_is_exact_whichever_side_is_dependent():
    half = np.random.default_rng(0).integers(2, size=(70, 150))
    matrix = np.vstack([half, 1 - half])
    for kinds in (matrix, matrix.T):
        rank = real_rank(kinds, [0, 1], Deadline())
        assert (rank.lower, rank.upper) == (71, 71)
        assert np.linalg.matrix_rank(kinds[np.ix_(rank.rows, rank.columns)]) == 71
        assert binary_rank(kinds == 1, Deadline()).upper == 71


def test_the_rectangle_of_the_discrepancy_has_that_lead():
    for shape in [(4, 7), (7, 4), (40, 40)]:
        matrix = np.random.default_rng(1).integers(2, size=shape)
        row = commgames.solve(matrix, timeout=0.05)["discrepancy"]
        part = (2 * matrix - 1)[np.ix_(row.witness["rows"], row.witness["columns"])]
        assert abs(part.sum()) / matrix.size == row.lower <= row.upper < 0.5
        assert (row.lower == row.upper) == (shape != (40, 40))


def test_the_spectral_bound_is_lindseys_on_a_hadamard_matrix():
    x = np.arange(64)
    row = commgames.solve(np.bitwise_count(x[:, None] & x) % 2, timeout=0.05)["discrepancy"]
    assert (row.upper, row.bound) == (1 / 8, 3)


def textbook(name, n):
    """Kushilevitz and Nisan 1997, chapters 1 and 2."""
    size = 2**n
    sperner = next(k for k in itertools.count() if math.comb(k, k // 2) >= size)
    full = {"deterministic": n + 1, "channel": n, "one-way": n}
    return {
        "equality": full | {"rank": size, "fooling-set": size, "cover-1": size, "cover-0": sperner},
        "disjointness": full | {"rank": size, "rank-gf2": size, "cover-1": size, "cover-0": n},
        "inner-product": full | {"rank": size - 1, "rank-gf2": n},
        "indexing": {"one-way": n, "deterministic": math.ceil(math.log2(n)) + 1, "rank": n},
        "greater-than": {"deterministic": n, "one-way": n - 1},  # with x ≠ y, the last bit is free
        "first-mismatch": {"one-way": n - 1},
        "universal-relation": {"deterministic": n + 1, "one-way": n - 1},
    }.get(name, {})


NAMES = [
    *("equality", "disjointness", "inner-product", "indexing", "greater-than", "first-mismatch"),
    *("universal-relation", "gap-hamming", "augmented-indexing", "parity-difference", "transmit"),
]


@pytest.mark.parametrize("n", [3, pytest.param(4, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue_is_exact_and_as_in_the_textbooks(name, n):
    found = exact(commgames.solve(name, params={"n": n}, timeout=600))
    assert found.items() >= textbook(name, n).items()


def test_a_tree_for_the_channel_gives_one_for_the_textbook():
    """The search for the second alone does not end in any time that a user would wait."""
    [row] = commgames.run(
        "greater-than", "optimal", params={"n": 5, "measure": "deterministic"}, exhaustive=True
    )
    assert (row.errors, row.bits_max) == (0, 5)


def test_greater_than_without_a_promise_takes_n_plus_one():
    found = exact(commgames.solve(lambda x, y: x > y, range(16), range(16)))
    assert (found["deterministic"], found["fooling-set"], found["rank"]) == (5, 16, 15)


@pytest.mark.parametrize("count", [3, pytest.param(150, marks=pytest.mark.slow)])
def test_ten_by_ten_is_exact(count):
    for seed in range(count):
        rng = np.random.default_rng(seed)
        matrix = [
            rng.random((10, 10)) < rng.random(),
            rng.integers(2, size=(10, 4)) @ rng.integers(2, size=(4, 10)) % 2,
            np.eye(10, dtype=bool) | (rng.random((10, 10)) < 0.1),
        ][seed % 3].astype(int)
        solution = commgames.solve(matrix, timeout=600)
        assert exact(solution)["rank"] == np.linalg.matrix_rank(matrix)
        check_witnesses(brute.as_sets(matrix.tolist()), solution)


def test_equal_rows_count_only_in_the_discrepancy():
    small = np.array([[1, 0, 0], [0, 1, 1], [1, 1, 0]])
    large = small[[0, 1, 1, 1, 2]][:, [0, 0, 1, 2]]
    found, same = exact(commgames.solve(large)), exact(commgames.solve(small))
    assert found.pop("discrepancy") == float(brute.discrepancy(brute.as_sets(large.tolist())))
    assert found.items() < same.items()
    check_witnesses(brute.as_sets(large.tolist()), commgames.solve(large))


@pytest.mark.parametrize("value", [0, 1, True])
def test_a_constant_takes_no_bits(value):
    found = exact(commgames.solve([[value] * 3] * 2, error=0.1))
    assert (found["deterministic"], found["rank"], found["discrepancy"]) == (0, value, 1)
    assert (found["cover-1"], found["cover-0"]) == (value, 1 - value)


@pytest.mark.parametrize("looks", [0, 1, 2, 4, 8, 16, 40, 100, 300])
def test_whenever_the_time_ends_the_ranges_hold_the_values(looks, monkeypatch):
    """The clock is replaced by a count of how often it is read."""
    games = [brute.random_game(seed, 8) for seed in (4, 9, 14, 19)]
    right = [exact(commgames.solve(game)) for game in games]
    loose = 0
    for game, values in zip(games, right, strict=True):
        ticks = itertools.chain([0.0] * (looks + 1), itertools.count(1e9, 1e9))
        monkeypatch.setattr("commgames.matrices.deadline.monotonic", ticks.__next__)
        for row in commgames.solve(game, error=0.1):
            assert row.lower <= values.get(row.measure, row.lower) <= row.upper, row
            loose += row.lower < row.upper and row.error is None
    assert loose or looks > 16

"""The floors' values, and the distributions on which they are proved."""

import math
from collections import Counter
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy import optimize, special, stats

import commgames
from commgames.catalogue.registry import entries
from commgames.measure.setup import choose_distribution
from tests.games.tiny_cases import (
    CASES,
    cases,
    frozen,
    log_uniform,
    log_uniform_gap,
    nested,
    one_in_common,
    uniform_position,
)


def bits(game, error, distribution=None, model="one-way", **params):
    rows = commgames.floor(game, error=error, distribution=distribution, params=params)
    [value] = [row.floor_bits for row in rows if row.model == model and not row.longest]
    return value


@pytest.mark.parametrize(
    ("game", "params", "error", "expected"),
    [
        ("augmented-indexing", {"n": 1000, "m": 2}, 0.11, 500.08),
        ("augmented-indexing", {"n": 256, "m": 16}, 0.1, 803.92),
        ("augmented-indexing", {"n": 10, "m": 4}, 0.9, 0),
        ("sparse-indexing", {"n": 1024, "k": 16}, 0.05, 48.25),
        ("sparse-indexing", {"n": 2**20, "k": 1000}, 0.005, 6571.47),
        ("sparse-indexing", {"n": 2**32, "k": 1000}, 2**-8, 6993.67),
        ("sparse-indexing", {"n": 2**62, "k": 1000}, 1e-12, 38856.75),
        ("universal-relation", {"n": 2**10}, 0.1, 20.59),
        ("universal-relation", {"n": 2**20}, 0.01, 117.32),
        ("universal-relation", {"n": 2**20}, 0.5, 25.63),
        ("universal-relation", {"n": 2**20, "distribution": "nested"}, 0.01, 117.32),
        ("find-common-element", {"m": 4000, "s": 16, "model": "zero-error"}, 0, 162.94),
    ],
)
def test_reference_values(game, params, error, expected):
    assert bits(game, error, **params) == pytest.approx(expected, abs=0.005)


ERRORS = [0, 1e-300, 1e-15, 0.01, 0.3, 0.5, 0.9, 1]
WITH_FLOORS = [
    (entry.name, distribution, {})
    for entry in entries("game")
    for distribution in entry.target.distributions
    if entry.target.build({}).floors(distribution)
]
EXTREMES = [
    ("augmented-indexing", "uniform", {"n": 2**20, "m": 2**62}),
    ("sparse-indexing", "balanced", {"n": 2, "k": 1}),
    ("sparse-indexing", "balanced", {"n": 2**62, "k": 2**20}),
    ("universal-relation", "nested", {"n": 3}),
    ("find-common-element", "uniform", {"m": 1, "s": 0}),
    ("find-common-element", "uniform", {"m": 2**22, "s": 2**20}),
    ("greater-than", "prefix", {"n": 2}),
]


@pytest.mark.parametrize(("game", "distribution", "params"), WITH_FLOORS + EXTREMES, ids=str)
def test_floors_fall_to_zero_as_the_error_grows(game, distribution, params):
    tables = [
        commgames.floor(game, error=error, distribution=distribution, params=params)
        for error in ERRORS
    ]
    for rows in zip(*tables, strict=True):
        values = [row.floor_bits for row in rows]
        assert math.isfinite(values[0])
        assert all(later <= earlier * (1 + 1e-12) for earlier, later in pairwise(values))
        assert values[-1] == 0
        assert values[1] == (0 if rows[0].model == "zero-error" else pytest.approx(values[0]))


def slow_fano(n, m, delta):
    """n times the divergence from uniform of a guess whose errors are spread evenly."""
    if delta >= 1 - 1 / m:
        return 0
    return n * stats.entropy([1 - delta] + [delta / (m - 1)] * (m - 1), [1 / m] * m, base=2)


@pytest.mark.parametrize(
    ("game", "params", "n", "m"),
    [
        ("augmented-indexing", {"n": 7, "m": 5}, 7, 5),
        ("greater-than", {"n": 9}, 8, 2),
        ("find-common-element", {"m": 5, "s": 3}, 5, 2),
        ("find-common-element", {"m": 5, "s": 3, "model": "any-rounds"}, 1, 5),
        ("first-mismatch", {"n": 11, "model": "any-rounds"}, 1, 11),
        ("universal-relation", {"n": 11, "distribution": "single", "model": "any-rounds"}, 1, 11),
    ],
)
def test_fano_floors_match_a_divergence(game, params, n, m):
    for error in ERRORS:
        assert bits(game, error, **params) == pytest.approx(slow_fano(n, m, error), abs=1e-11)


def test_a_blind_guess_needs_no_bits_however_its_error_is_rounded():
    # Any positive floor here would call the true claim of a silent protocol impossible.
    for m in range(2, 60):
        for error in ((m - 1) / m, 1 - 1 / m):
            assert bits("augmented-indexing", error, n=1000, m=m) == 0, m


def slow_membership(n, k, delta):
    """The least log C(n,k) − n·(H(X,Y) − H(Y)) on a fine grid of miss rates."""
    alpha = np.linspace(0, 2 * delta, 20001)
    beta = 2 * delta - alpha
    joint = np.array([[k * (1 - alpha), k * alpha], [(n - k) * beta, (n - k) * (1 - beta)]]) / n
    unknown = special.entr(joint).sum((0, 1)) - special.entr(joint.sum(0)).sum(0)
    return max(0, math.log2(math.comb(n, k)) - n * unknown.max() / math.log(2))


@pytest.mark.parametrize(
    ("n", "k", "error"),
    [(2, 1, 0.01), (7, 3, 0), (7, 3, 0.3), (101, 50, 0.1), (1000, 1, 0.01), (5000, 300, 0.4)],
)
def test_sparse_indexing_matches_a_grid_search(n, k, error):
    expected = slow_membership(n, k, error)
    assert bits("sparse-indexing", error, n=n, k=k) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("k", [1, 1000])
def test_sparse_indexing_survives_cancellation_in_the_largest_universe(k):
    n, error = 2**62, 1e-6
    exact = math.log2(math.comb(n, k))
    assert bits("sparse-indexing", 0, n=n, k=k) == pytest.approx(exact, rel=1e-12)

    # With k/n far below the error, n·I(X;Y) is k·D(1−α ‖ β), which needs no large terms.
    alpha = 2 * error * np.linspace(0, 1, 20001)[:-1]
    beta = 2 * error - alpha
    information = k * (special.rel_entr(1 - alpha, beta) + special.rel_entr(alpha, 1 - beta)).min()
    slack = math.log(math.factorial(k)) - k * math.log(k) + k  # n·H(k/n) − ln C(n,k)
    expected = (information - slack) / math.log(2)
    assert bits("sparse-indexing", error, n=n, k=k) == pytest.approx(expected, rel=1e-9)


def test_equality_is_sparse_indexing_with_one_element():
    assert bits("equality", 0.01, n=10) == pytest.approx(slow_membership(1024, 1, 0.01), abs=1e-5)
    assert bits("equality", 0, n=40) == pytest.approx(40)
    assert bits("equality", 0.01, n=1024) == pytest.approx(bits("equality", 0.01, n=40))


def slow_universal_relation(n, delta):
    """Minimises Σ D(p_h ‖ q_h) with a general solver, which knows nothing of the multiplier."""
    h = np.arange(1, n // 2 + 1)
    q = 1 / (n - n // 2 + h)
    found = optimize.minimize(
        lambda p: (special.rel_entr(p, q) + special.rel_entr(1 - p, 1 - q)).sum(),
        (1 - delta) / h,
        method="SLSQP",
        bounds=[(1e-9, 1 / each - 1e-12) for each in h],
        constraints={"type": "ineq", "fun": lambda p: p.sum() - (1 - delta) * (1 / h).sum()},
        options={"ftol": 1e-12},
    )
    assert found.success
    return found.fun / math.log(2)


@pytest.mark.parametrize(
    ("n", "error"), [(2, 0.1), (3, 0.3), (8, 0.05), (15, 0.4), (33, 0.2), (33, 0.9)]
)
def test_universal_relation_matches_a_general_solver(n, error):
    expected = slow_universal_relation(n, error)
    assert bits("universal-relation", error, n=n) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("n", [2, 3, 101])
def test_universal_relation_without_error_matches_a_plain_sum(n):
    expected = 0
    for h in range(1, n // 2 + 1):
        p, q = mpmath.mpf(1) / h, mpmath.mpf(1) / (n - n // 2 + h)
        expected += p * mpmath.log(p / q) + (h > 1 and (1 - p) * mpmath.log((1 - p) / (1 - q)))
    assert bits("universal-relation", 0, n=n) == pytest.approx(float(expected) / math.log(2))


@pytest.mark.parametrize(("n", "error"), [(15, 4.4e-17), (16, 4.2e-17), (143, 2.4e-17)])
def test_universal_relation_survives_a_success_rate_one_rounding_below_1(n, error):
    exact = bits("universal-relation", 0, n=n)
    assert bits("universal-relation", error, n=n) == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize(("m", "s"), [(2, 0), (3, 40), (4000, 16), (2**22, 0)])
def test_the_fooling_set_matches_an_exact_binomial(m, s):
    found = bits("find-common-element", 0, model="zero-error", m=m, s=s)
    assert found == pytest.approx(math.log2(math.comb(m + s + 2, s + 2)), rel=1e-9)


@pytest.mark.parametrize(
    ("m", "s", "models"),
    [
        (1, 0, {"any-rounds"}),
        (4, 3, {"any-rounds", "zero-error"}),
        (5, 3, {"any-rounds", "zero-error", "one-way"}),
    ],
)
def test_an_embedding_gives_a_floor_only_where_it_fits(m, s, models):
    rows = commgames.floor("find-common-element", error=0, params={"m": m, "s": s})
    assert {row.model for row in rows if not row.longest} == models


# These are too large to search, but are the first sizes at which each law has all its features.
FITTED = [
    *CASES,
    *cases("universal-relation", "log-uniform", log_uniform, n=[4, 5]),
    *cases("universal-relation", "nested", nested, n=[6]),
    *cases("find-common-element", "uniform", one_in_common, m=[3], s=[0]),
    *cases("greater-than", "uniform-position", uniform_position, n=[3]),
    *cases("greater-than", "log-uniform-gap", log_uniform_gap, n=[2, 3]),
    *cases("first-mismatch", "log-uniform-gap", log_uniform_gap, n=[3]),
]
FALSE_ALARM = 0.001 / len(FITTED)


def fit(case, distribution):
    """The p-value of the game's draws under the case's law, or 0 after an impossible draw."""
    chances = {frozen(pair): float(chance) for pair, chance in case.support()}
    draws = max(1500, math.ceil(10 / min(chances.values())))
    game, rng = case.game, np.random.default_rng(0)
    draw = getattr(game, game.distributions[distribution].method)
    params = choose_distribution(game, distribution, {}).params
    seen = Counter(frozen(draw(rng, **params)) for _ in range(draws))
    if not seen.keys() <= chances.keys():
        return 0
    expected = [draws * chance for chance in chances.values()]
    return stats.chisquare([seen[pair] for pair in chances], expected).pvalue


@pytest.mark.parametrize("case", FITTED, ids=str)
def test_a_distribution_is_the_one_that_its_floor_is_proved_for(case):
    assert fit(case, case.distribution) > FALSE_ALARM


@pytest.mark.parametrize(
    ("name", "impostor"),
    [
        ("universal-relation:log-uniform:n=4", "single"),
        ("greater-than:log-uniform-gap:n=3", "uniform-position"),
        ("universal-relation:single:n=3", "uniform"),
        ("sparse-indexing:balanced:n=3,k=1", "member"),
    ],
)
def test_another_distribution_does_not_fit(name, impostor):
    [case] = [case for case in FITTED if str(case) == name]
    assert fit(case, impostor) < FALSE_ALARM

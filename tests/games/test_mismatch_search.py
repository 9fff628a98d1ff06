"""`bayesian-search` and `prefix-hashes`. A verdict is a false alarm once in 1000 seeds."""

import copy
import hashlib
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import commgames
from commgames.coding.prefix_hasher import PrefixHasher
from commgames.games import FirstMismatch
from commgames.games.first_mismatch.bayesian_error import budget, error_bounds
from commgames.games.first_mismatch.bayesian_search import BayesianSearch
from commgames.games.first_mismatch.posterior import QUANTILE, Posterior
from commgames.games.first_mismatch.prefix_hashes import PrefixHashes
from commgames.games.first_mismatch.prefix_plan import Plan, Stage, best_plan, error
from tests.games.catalogue import first_distribution

N = 2**16


def row(game, protocol, trials, instances=None, **params):
    inputs = {"instances": instances} if instances else {"distribution": first_distribution(game)}
    [result] = commgames.run(game, protocol, params=params, trials=trials, **inputs)
    return result


def one_mismatch(n, position):
    return [("0" * n, "0" * position + "1" + "0" * (n - position - 1))]


@pytest.mark.parametrize("position", [0, N - 15, N - 1])
def test_the_bayesian_search_meets_its_target_at_hard_positions(position):
    result = row("first-mismatch", "bayesian-search", 150, one_mismatch(N, position), delta=0.01)
    assert (result.verdict, result.claimed_error) == ("consistent", 0.01)
    assert result.bits_max <= BayesianSearch(FirstMismatch(n=N)).stated_bits() <= 200
    assert result.bits_mean <= 110


@pytest.mark.parametrize("game", ["first-mismatch", "greater-than"])
@pytest.mark.parametrize(("rounds", "target"), [(2, 1600), (3, 600)])
def test_prefix_hashes_meet_their_targets(game, rounds, target):
    result = row(game, "prefix-hashes", 100, n=N, rounds=rounds, delta=0.01)
    assert (result.verdict, result.rounds_max) == ("consistent", rounds)
    assert result.bits_max <= target
    assert result.claimed_error <= 0.01


def test_the_error_of_prefix_hashes_is_attained_at_the_first_position():
    result = row("first-mismatch", "prefix-hashes", 1000, one_mismatch(999, 0), rounds=4, delta=0.3)
    assert 0.2 < result.error_low <= result.claimed_error <= min(0.3, result.error_high)


@pytest.mark.parametrize("protocol", ["bayesian-search", "prefix-hashes"])
@pytest.mark.parametrize("n", [2, 3, 9, 70])
def test_every_position_is_found(protocol, n):
    pairs = [pair for i in range(n) for pair in one_mismatch(n, i)]
    pairs += [(y, x) for x, y in pairs]
    for game in ("first-mismatch", "greater-than"):
        assert row(game, protocol, 2 * n, pairs, delta=1e-6).errors == 0


def exact_error(posterior, position, tests, confirmations):
    """Summed over every pattern of collisions."""
    if posterior.candidate == position:
        return 0
    if not tests or posterior.settled(confirmations):
        return 1
    length, total = posterior.next_length(), 0
    for differs, chance in [(True, 7 / 8), (False, 1 / 8)] if length > position else [(False, 1)]:
        after = copy.copy(posterior)
        after._agreed = list(after._agreed)
        after.update(length, differs)
        total += chance * exact_error(after, position, tests - 1, confirmations)
    return total


@pytest.mark.parametrize(("n", "confirmations"), [(2, 1), (3, 2), (7, 2), (13, 3)])
def test_the_bound_of_the_bayesian_search_covers_its_exact_error(n, confirmations):
    for tests, bound in zip(range(1, 12), error_bounds(n, confirmations), strict=False):
        worst = max(exact_error(Posterior(n), p, tests, confirmations) for p in range(n))
        assert 0 < worst <= bound
    assert bound < 0.3


@pytest.mark.parametrize(("n", "delta"), list(itertools.product([2, 2**24], [1, 0.01, 1e-15])))
def test_the_budget_is_the_least_within_delta(n, delta):
    tests, confirmations = budget(n, delta)
    *earlier, last = itertools.islice(error_bounds(n, confirmations), tests)
    assert last <= delta < min(earlier, default=2)


def test_the_posterior_agrees_with_a_weight_for_each_position():
    rng = np.random.default_rng(0)
    for n in (*range(2, 20), 64, 119):
        posterior, weights = Posterior(n), [1] * (n - 1)
        while weights:
            sums = enumerate(itertools.accumulate(weights), 1)
            length = next(i for i, total in sums if total > QUANTILE * sum(weights))
            assert (posterior.next_length(), posterior.candidate) == (length, len(weights))
            differs = rng.random() < 0.4
            posterior.update(length, differs)
            beyond = [8 * weight for weight in weights[length:]]
            weights = weights[: length - 1] if differs else weights[:length] + beyond


@pytest.mark.parametrize(("n", "delta"), [(40, 0.5), (203, 0.1), (500, 0.3), (700, 0.01)])
def test_no_plan_of_three_rounds_is_cheaper(n, delta):
    stages = [Stage(blocks, width) for blocks in range(2, 16) for width in range(1, 13)]
    choices = [
        *itertools.combinations(stages, 1),
        *itertools.combinations_with_replacement(stages, 2),
    ]
    fewest = min(
        Plan(chosen, -(-n // math.prod(stage.blocks for stage in chosen))).bits
        for chosen in choices
        if math.prod(1 - 2.0**-stage.width for stage in chosen) >= 1 - delta
    )
    assert best_plan(n, 3, delta).bits == fewest


@pytest.mark.parametrize(("n", "delta"), list(itertools.product([2, 77, 2**24], [1, 0.01, 1e-15])))
def test_plans_cover_the_string_and_more_rounds_never_cost_more(n, delta):
    most = n - 1
    for rounds in (1, 2, 3, 6):
        plan = best_plan(n, rounds, delta)
        assert plan.span >= n
        assert plan.bits <= most
        assert len(plan.stages) < rounds
        assert error([stage.width for stage in plan.stages]) <= Fraction(delta)
        most = plan.bits


def test_one_round_has_no_error_and_none_is_refused():
    assert PrefixHashes(FirstMismatch(n=50), rounds=1).claimed_error == 0
    with pytest.raises(commgames.InputError, match="rounds"):
        PrefixHashes(FirstMismatch(), rounds=0)


@pytest.mark.parametrize("n", [5, 4096, 8200])
def test_a_resumed_hash_equals_one_from_the_start(n):
    string = np.random.default_rng(n).integers(2, size=n, dtype=np.uint8)
    hasher = PrefixHasher(7, string)
    for length in (0, 1, 8, 4095, 4096, 4097, 8192, n, n + 9):
        prefix = string[:length]
        spare = len(prefix) % 8
        tail = int("0" + "".join(map(str, prefix[len(prefix) - spare :])), 2)
        data = np.packbits(prefix[: len(prefix) - spare]).tobytes() + bytes([tail, spare])
        digest = hashlib.blake2b(data + (3).to_bytes(8), key=(7).to_bytes(16), digest_size=8)
        assert hasher.hash(3, length, bits=40) == int.from_bytes(digest.digest()[:5])

"""The L0 samplers. Each statistical test has a false-alarm rate of 0.001."""

import functools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.stats import binom, binomtest, chisquare
from sympy import primerange

from commgames import InputError
from commgames.coding.hashing import mix
from reductions import audit
from reductions.algorithms.recovery.jst_sampler import JSTL0Sampler
from reductions.algorithms.recovery.l0_sampler import _COLUMN_FAILS, L0Sampler
from reductions.algorithms.recovery.two_pass_sampler import TwoPassL0Sampler, _crowded, _overlooked

SAMPLERS = {
    "cells": L0Sampler,
    "nisan": JSTL0Sampler,
    "oracle": functools.partial(JSTL0Sampler, randomness="oracle"),
}
ALL = {
    **SAMPLERS,
    "narrow": functools.partial(L0Sampler, max_weight=2**20),
    "two": TwoPassL0Sampler,
}
every_sampler = pytest.mark.parametrize("cls", ALL.values(), ids=ALL)


class Biased(JSTL0Sampler):
    """Takes the least of the recovered items in place of a random one."""

    def query(self):
        entries = self._sums.recover_last()
        return min(entries.items()) if entries else None


def answer(sampler, entries):
    sampler.update_many(list(entries), list(entries.values()))
    if hasattr(sampler, "next_pass"):
        sampler.next_pass()
        sampler.update_many(list(entries), list(entries.values()))
    return sampler.query()


def draws(cls, items, seeds, **arguments):
    """How often each item, or None, comes up. Each count must be exact."""
    entries = {item: (-1) ** i * (1 + i % 7) ** 5 for i, item in enumerate(items)}
    counts = Counter()
    for seed in range(seeds):
        item, count = answer(cls(seed=seed, **arguments), entries) or (None, None)
        assert entries.get(item) == count
        counts[item] += 1
    return counts


def fit(cls, items, n):
    counts = draws(cls, items, 800, n=n, delta=0.1)
    return chisquare([counts[item] for item in items]).pvalue


@every_sampler
@pytest.mark.parametrize(("n", "stride"), [(12, 1), (2**62, 2**58)])
def test_samples_are_uniform_whatever_the_weights(cls, n, stride):
    assert fit(cls, range(n - 1, -1, -stride), n) > 0.001


def test_a_biased_sampler_fails_that_test():
    assert fit(Biased, range(12), 12) < 0.001


@every_sampler
@pytest.mark.parametrize("items", [range(2), range(64)], ids=["two", "all"])
def test_the_failure_rate_holds_with_the_smallest_sketch(cls, items):
    """One column fails most often on two entries, and the top level matters in a full universe."""
    failures = draws(cls, items, 400, n=len(items), delta=0.37)[None]
    assert binomtest(failures, 400, 0.37, alternative="greater").pvalue > 0.001


def test_columns_fail_independently():
    failures = draws(L0Sampler, [3, 4], 1500, delta=0.1)[None]
    assert binomtest(failures, 1500, (5 / 24) ** 2).pvalue > 0.001


def test_a_column_fails_no_more_often_than_is_claimed():
    """Exactly, from the cells' own chances, for every number of entries in a universe of 32."""
    top = L0Sampler(32)._counts.values.shape[1] - 2
    chances = [1 / 4, 1 / 4, *(2.0**-j for j in range(2, top + 1)), 2.0**-top]
    ways = np.ones(1)  # ways[m]·m! is the chance that m entries fall in these cells, none alone
    for chance in chances:
        ways = np.convolve(ways, [(k != 1) * chance**k / math.factorial(k) for k in range(33)])
    fails = [ways[m] * math.factorial(m) for m in range(1, 33)]
    assert sum(chances) == 1
    assert 0.2 < max(fails) <= _COLUMN_FAILS


@pytest.mark.parametrize(
    "weights", [[2**20], [-(2**20)], [2**20 - 1, -1], [1, -1] * 2**19], ids=lambda w: str(w[:2])
)
def test_the_state_has_at_most_6144_bits_within_a_weight_of_2_to_the_20(weights):
    sampler = L0Sampler(2**20, 0.01, max_weight=2**20)
    sampler.update_many(np.arange(len(weights)), weights)
    item, count = sampler.query()
    assert count == weights[item]
    assert len(sampler.dump()) <= 6056


def test_wrong_answers_are_as_rare_as_claimed_in_the_smallest_field():
    """Items 0 and 2 in one cell look like item 1 with a count of 2, but for the fingerprint."""
    make = functools.partial(L0Sampler, n=3, delta=0.5, max_weight=2)
    replies = Counter(answer(make(seed=seed), {0: 1, 2: 1}) for seed in range(600))
    assert replies[None] > 80
    assert binomtest(replies[1, 2], 600, 0.005, alternative="greater").pvalue > 0.001


@pytest.mark.parametrize("max_weight", [None, 1, 2**31 - 1, 2**70])
@pytest.mark.parametrize("count", [2**62 - 2**10, -(2**61), 2**31 + 11])
def test_any_count_is_right_that_the_prime_does_not_divide(max_weight, count):
    assert answer(L0Sampler(1000, 0.01, 1, max_weight), {7: count}) == (7, count)


def test_a_count_that_the_prime_divides_gives_no_answer():
    sampler = L0Sampler(max_weight=100)
    assert answer(sampler, {7: int(sampler._field.prime)}) is None


@pytest.mark.slow
def test_narrow_sums_pass_the_audit():
    options = {"trials": 30, "budget": 4, "isolate": False, "witnesses": None, "progress": False}
    report = audit("l0-sampler", params={"max_weight": 2**20}, **options)
    assert report.consistent, str(report)


@pytest.mark.parametrize("cls", [ALL["narrow"], *SAMPLERS.values()], ids=["narrow", *SAMPLERS])
def test_state_survives_the_handover_and_cancels_to_nothing(cls):
    first, second = cls(n=1000, seed=1), cls(n=1000, seed=1)
    empty = first.dump()
    first.update_many(np.arange(1000))
    second.load(first.dump())
    second.update_many(np.arange(999), -np.ones(999, int))
    assert second.query() == (999, 1)
    second.update(999, -1)
    assert (second.query(), second.dump()) == (None, empty)


@pytest.mark.parametrize(("n", "top", "most"), [(4, 4, None), (4, 4, 9), (2**62, 64, None)])
def test_the_kernel_agrees_with_plain_arithmetic(n, top, most):
    rng, sampler = np.random.default_rng(0), L0Sampler(n, max_weight=most)
    items, weights = rng.integers(n, size=300), rng.integers(-(2**53), 2**53, size=300)
    cells, prime = np.zeros((4, top + 2, 3), object), int(sampler._field.prime)
    for item, weight in zip(items.tolist(), weights.tolist(), strict=True):
        hashed = sampler._hash(item)
        for column in range(4):
            tosses = int(mix(np.uint64((hashed + (column + 1) * 0x9E3779B97F4A7C15) % 2**64)))
            level = min(top, 64 - len(f"{tosses:064b}".rstrip("1")))
            cell = level + 1 if level else tosses >> 1 & 1
            cells[column, cell] += np.array([1, item, hashed % 2**sampler._bits], object) * weight
    sampler.update_many(items, weights)
    assert sampler._counts.values.tolist() == cells[..., 0].tolist()
    assert sampler._sums.tolist() == (cells[..., 1:] * pow(2, -64, prime) % prime).tolist()


def test_a_count_never_overflows_in_silence():
    sampler, published = L0Sampler(), JSTL0Sampler(n=10, max_weight=100)
    sampler.update(7, -(2**61))
    for grow in (lambda: sampler.update(7, -(2**61)), lambda: sampler.merge(sampler)):
        with pytest.raises(InputError, match="past 2"):
            grow()
    assert sampler.query() == (7, -(2**61))
    published.update(7, 1000)
    assert published.query() is None


def test_two_passes_hand_over_in_either_pass():
    used = TwoPassL0Sampler(1000, seed=1)
    assert answer(used, {5: 1}) == (5, 1)
    sampler, noise = TwoPassL0Sampler(1000, seed=1), np.arange(1000)
    for last in (False, True):
        sampler.update_many(noise)
        used.load(sampler.dump())
        sampler, used = used, sampler
        sampler.update_many(noise[:-1], -np.ones(999, int))
        with pytest.raises(InputError, match="both passes" if last else "second pass"):
            (sampler.next_pass if last else sampler.query)()
        if not last:
            sampler.next_pass()
    assert sampler.query() == (999, 1)


@pytest.mark.parametrize(("n", "first", "second"), [(2**20, 295, 531), (2**62, 883, 952)])
def test_two_passes_take_a_tenth_of_the_bits_of_one(n, first, second):
    sampler = TwoPassL0Sampler(n)
    assert len(sampler.dump()) == first
    sampler.next_pass()
    assert len(sampler.dump()) == second < len(L0Sampler(n, max_weight=2**31 - 1).dump()) / 10


def test_two_passes_keep_their_claim_on_counts_that_many_primes_divide():
    make = functools.partial(TwoPassL0Sampler, n=64, delta=0.3)
    bits = make()._bits
    primes = list(primerange(2 ** (bits - 1), 2**bits))
    entries = dict.fromkeys(range(64), math.prod(primes[: 31 // bits]))
    failures = sum(answer(make(seed=seed), entries) is None for seed in range(400))
    assert binomtest(failures, 400, 0.3, alternative="greater").pvalue > 0.001
    # With the very prime that it drew, the first pass sees nothing.
    assert answer(make(), dict.fromkeys(range(64), int(make()._field.prime))) is None


@pytest.mark.parametrize("s", [1, 2, 4, 7])
def test_the_bound_on_a_crowded_level_holds(s):
    for m in range(s + 1, 65):  # in a universe of 64, whose top level is 6
        # None goes above level j, and each of the others is on it with this chance.
        on = [((1 - 2.0 ** -(j + 1)) ** m, 1 / (2 ** (j + 1) - 1)) for j in range(6)] + [
            (1, 1 / 64)
        ]
        assert sum(below * binom.sf(s, m, chance) for below, chance in on) <= _crowded(s)


@pytest.mark.parametrize("bits", range(6, 15))
def test_the_bound_on_an_overlooked_level_holds(bits):
    primes = list(primerange(2 ** (bits - 1), 2**bits))
    assert 3 / len(primes) + 1 / primes[0] <= _overlooked(bits, math.prod(primes[:3]))


def test_only_the_generator_has_a_count_of_random_bits():
    assert [cls(n=2**20).random_bits for cls in SAMPLERS.values()] == [None, 63 * (43 + 20), None]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: L0Sampler(n=0), "n must be at least 1"),
        (lambda: L0Sampler(delta=0), "delta must be at least"),
        (lambda: L0Sampler(n=10).update(10), "item 10 is not in range"),
        (lambda: L0Sampler().update(1, 0.5), "whole numbers"),
        (lambda: L0Sampler().update(1, 2**63), "whole numbers"),
        (lambda: L0Sampler().update_many([1, 2], [1]), "2 items but 1 weights"),
        (lambda: L0Sampler(n=9).load(L0Sampler().dump()), "other arguments"),
        (lambda: L0Sampler(max_weight=0), "max_weight must be at least 1"),
        (lambda: L0Sampler(max_weight=9).load(L0Sampler().dump()), "other arguments"),
        (lambda: TwoPassL0Sampler(n=9).load(TwoPassL0Sampler().dump()), "other arguments"),
        (lambda: JSTL0Sampler(randomness="dice"), "randomness"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()

"""Sparse recovery over the integers and over prime fields."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import ZZ, nextprime, prevprime
from sympy.ntheory import digits
from sympy.polys import galoistools as gf

from commgames import InputError
from commgames.coding.sources import PRIME
from commgames.coding.syndromes.finite_field import finite_field, negative, product, total
from reductions import audit
from reductions.algorithms.recovery.power_sums import ModularPowerSums, PowerSums
from reductions.algorithms.recovery.sparse_recovery import (
    BinarySparseRecovery,
    ModularSparseRecovery,
    SparseRecovery,
)
from reductions.streams import Stream
from reductions.tasks.sparse_recovery import Recovery

PRIMES = [2, 3, 5, 251, 65537, 2**31 - 1]


def recovered(cls, entries, **arguments):
    """After a handover."""
    first, second = cls(**arguments), cls(**arguments)
    first.update_many(list(entries), list(entries.values()))
    second.load(first.dump())
    return second.query()


@given(st.sampled_from([(1, 1), (2, 1), (7, 3), (1000, 2**31 - 1), (2**62, 2**61)]), st.data())
def test_a_sparse_vector_is_recovered_and_a_dense_one_is_not(limits, data):
    n, most = limits
    weights = st.integers(-most, most).filter(bool)
    entries = data.draw(st.dictionaries(st.integers(0, n - 1), weights, max_size=9))
    odd = {item: 1 for item, weight in entries.items() if weight % 2}
    found = recovered(SparseRecovery, entries, n=n, s=4, max_weight=most)
    assert found == (entries if len(entries) <= 4 else None)
    assert recovered(BinarySparseRecovery, entries, n=n, s=4) == (odd if len(odd) <= 4 else None)


@given(st.sampled_from([*PRIMES, prevprime(2**62)]), st.sampled_from([1, 3, 26, 2**40]), st.data())
def test_the_remainders_are_recovered_modulo_any_prime(p, n, data):
    weights = st.integers(-(2**63), 2**63 - 1) | st.sampled_from([p, -p, 1, -1])
    entries = data.draw(st.dictionaries(st.integers(0, n - 1), weights, max_size=9))
    left = {item: weight % p for item, weight in entries.items() if weight % p}
    found = recovered(ModularSparseRecovery, entries, n=n, s=4, modulus=p)
    assert found == (left if len(left) <= 4 else None)


@pytest.mark.parametrize("p", PRIMES)
def test_the_threshold_is_sharp_modulo_any_prime(p):
    """At p = 3 this s leaves out the sums for 3, 9 and 27, which are powers of one another."""
    entries = {item: 1 + item % (p - 1) for item in range(0, 2**20, 2**16)}
    assert recovered(ModularSparseRecovery, entries, s=16, modulus=p) == entries
    assert recovered(ModularSparseRecovery, entries, s=15, modulus=p) is None


@pytest.mark.parametrize(("p", "n"), [(3, 3), (3, 6), (5, 4)])
def test_every_short_vector_over_a_small_field_is_judged_rightly(p, n):
    """Many are dense, and have the sums of a sparse one, so that only the fingerprints tell."""
    for seed, x in enumerate(itertools.product(range(p), repeat=n)):
        sketch = ModularSparseRecovery(n, 1, seed=seed, modulus=p)
        sketch.update_many(range(n), x)
        entries = {item: count for item, count in enumerate(x) if count}
        assert sketch.query() == (entries if len(entries) <= 1 else None)


@pytest.mark.parametrize(("p", "m"), [(3, 2), (3, 39), (5, 9), (65537, 3), (2**31 - 1, 2)])
def test_an_extension_field_agrees_with_sympy(p, m):
    f = finite_field(p, m)

    def polynomial(element):
        return gf.gf_strip(digits(int(element), p)[1:])

    elements = np.array([0, 1, p**m - 1, *np.random.default_rng(0).integers(p**m, size=4)], "u8")
    for a, b in itertools.product(elements, repeat=2):
        x, y = polynomial(a), polynomial(b)
        assert polynomial(total(a, b, f)) == gf.gf_add(x, y, p, ZZ)
        assert polynomial(negative(a, f)) == gf.gf_neg(x, p, ZZ)
        expected = gf.gf_rem(gf.gf_mul(x, y, p, ZZ), polynomial(f.polynomial), p, ZZ)
        assert polynomial(product(a, b, f)) == expected


@pytest.mark.parametrize("p", [*PRIMES, *(nextprime(2**bits) for bits in (12, 20, 31, 33, 61))])
def test_the_fingerprints_are_short_and_enough(p):
    sums = ModularSparseRecovery(modulus=p)._sums
    count, q = sums._checks.size, sums._check_field.order
    assert 64**count * 2**56 <= q**count <= 2**124


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"modulus": 9}, "modulus must be a prime, not 9"),
        ({"modulus": 2**32 + 1}, "modulus must be a prime"),
        ({"modulus": 0}, "modulus must be at least 2"),
        ({"modulus": 2**31 + 11, "n": 2**32}, "n must be at most 2147483659"),
    ],
)
def test_a_modulus_with_no_field_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        ModularSparseRecovery(**arguments)


@pytest.mark.slow
@pytest.mark.parametrize("p", [2, 5, 251, 65537, 2**31 - 1])
def test_it_passes_its_audit_at_other_primes(p):
    options = {"trials": 30, "budget": 4, "isolate": False, "witnesses": None, "progress": False}
    report = audit("power-sums-gfp", params={"modulus": p}, **options)
    assert report.consistent, str(report)


@pytest.mark.parametrize("cls", [SparseRecovery, BinarySparseRecovery])
@pytest.mark.parametrize("n", [2**10, 2**62])
def test_the_threshold_is_sharp_at_a_large_sparsity(cls, n):
    entries = dict.fromkeys(range(n - 1, 0, -(n // 256)), 1)
    assert recovered(cls, entries, n=n, s=256) == entries
    assert recovered(cls, entries, n=n, s=255) is None


def test_every_vector_of_a_small_universe_is_judged_rightly():
    """In fields this small, many dense vectors have the sums of sparse ones."""
    for seed, x in enumerate(itertools.product((0, 1), repeat=8)):
        entries = {item: 1 for item in range(8) if x[item]}
        right = entries if len(entries) <= 2 else None
        assert recovered(BinarySparseRecovery, entries, n=8, s=2, seed=seed) == right
        assert recovered(SparseRecovery, entries, n=8, s=2, seed=seed, max_weight=1) == right


def test_the_fingerprint_exposes_a_vector_whose_sums_all_vanish():
    assert recovered(SparseRecovery, {0: 1, 1: -4, 2: 6, 3: -4, 4: 1}, s=2) is None
    assert recovered(BinarySparseRecovery, dict.fromkeys(range(8), 1), s=2) is None


@pytest.mark.parametrize("weight", [4, 7, 8, -100, PRIME, -(2**63)])
def test_a_count_past_the_limit_gives_no_answer_rather_than_a_wrong_one(weight):
    assert recovered(SparseRecovery, {3: weight}, n=5, s=2, max_weight=3) is None


def test_the_kernels_agree_with_plain_arithmetic():
    rng, p, modulus = np.random.default_rng(0), 1009, finite_field(2, 10).polynomial
    rows, items, weights = (rng.integers(*ends, 150) for ends in [(0, 2), (0, 1000), (-99, 99)])
    integers, binary = PowerSums(1000, 3, 2, 1, rng), ModularPowerSums(1000, 3, 2, 2, rng)
    sums, parities = np.zeros((2, 6), int), np.zeros((2, 6), int)
    for row, item, weight in zip(rows, items.tolist(), weights.tolist(), strict=True):
        power = weight % 2
        for j in range(6):
            sums[row, j] += weight * item**j % p
            parities[row, j] ^= power
            factor, power = power, 0
            for bit in f"{item:b}":
                power = min(2 * power, 2 * power ^ modulus) ^ factor * int(bit)
    integers.add(rows, items, weights)
    binary.add(rows, items, weights)
    assert integers._sums.tolist() == (sums % p).tolist()
    assert binary._sums.tolist() == parities[:, [0, 1, 3, 5]].tolist()


def test_the_sizes_are_as_stated():
    assert len(SparseRecovery(2**20, 10).dump()) == 20 * 33 + 63
    assert len(BinarySparseRecovery(2**20, 10).dump()) == 10 * 20 + 1 + 62
    assert len(ModularSparseRecovery(2**20, 10, modulus=3).dump()) == 2 + 13 * 21 + 2 * 35
    assert SparseRecovery(2**20, 10).random_bits == 20 * 63
    with pytest.raises(InputError, match="other arguments"):
        SparseRecovery(s=3).load(SparseRecovery(s=4).dump())


@pytest.mark.parametrize(
    ("params", "right", "wrong"),
    [
        ({"s": 2}, [{"1": -3, "5": 2}, [[5, 2], [1, -3]]], [None, {"1": -3}, {"1": 3, "5": 2}]),
        ({"s": 1}, [None], [{"1": -3, "5": 2}, {}]),
        ({"s": 1, "modulus": 2}, [{"1": 1}], [None, {"1": -3}, [[1, 1], [1, 1]], [[True, 1]]]),
    ],
)
def test_the_task_allows_only_the_exact_answer(params, right, wrong):
    task = Recovery(**params)
    exact = task.exact([Stream([1, 5, 7, 7], [-3, 2, 1, -1])])
    assert all(task.accepts(exact, (), reply) for reply in right)
    assert not any(task.accepts(exact, (), reply) for reply in [*wrong, {"a": 1}, [1], [[]], 3])


@pytest.mark.parametrize("modulus", [0, 2, 3, 65537])
def test_flat_examples_fall_on_both_sides_of_the_threshold(modulus):
    task, rng = Recovery(s=5, modulus=modulus), np.random.default_rng(0)
    replies = [task.solve(task.exact([task.example(rng, task.full, False)])) for _ in range(20)]
    assert None in replies
    assert any(reply and len(reply) == 5 for reply in replies)


def test_a_modulus_of_one_is_refused():
    with pytest.raises(InputError, match="modulus"):
        Recovery(modulus=1)

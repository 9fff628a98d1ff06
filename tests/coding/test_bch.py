import itertools

import numpy as np
import pytest
import sympy

from commgames.coding.syndromes import chien_search, trace_roots
from commgames.coding.syndromes.bch import BCH
from commgames.coding.syndromes.binary_field import MODULUS, multiply, power, quotient
from commgames.coding.syndromes.log_tables import log_tables


@pytest.mark.parametrize("m", MODULUS)
def test_each_modulus_is_primitive(m):
    order = 2**m - 1
    assert MODULUS[m].bit_length() == m + 1
    assert power(2, order, MODULUS[m]) == 1
    assert all(power(2, order // prime, MODULUS[m]) != 1 for prime in sympy.primefactors(order))


@pytest.mark.parametrize(
    ("length", "capacity", "bits"), [(15, 2, 8), (15, 3, 10), (31, 5, 20), (255, 8, 64), (7, 9, 7)]
)
def test_syndromes_are_as_long_as_in_the_textbook_codes(length, capacity, bits):
    assert BCH(length, capacity).bits == bits


@pytest.mark.parametrize(("length", "capacity"), [(1, 1), (4, 1), (8, 2), (15, 3), (20, 3), (9, 5)])
def test_every_sparse_string_of_a_small_code_decodes(length, capacity):
    code = BCH(length, capacity)
    for weight in range(capacity + 1):
        for ones in itertools.combinations(range(length), weight):
            string = np.zeros(length, np.uint8)
            string[list(ones)] = 1
            assert code.decode(code.syndrome(string), length) == list(ones)


@pytest.mark.parametrize(
    ("longest", "length", "capacity"),
    [
        (8191, 8191, 18),
        (8192, 8192, 18),
        (2**16, 3001, 58),
        (2**24, 2**20 + 1, 7),
        (100, 100, 20),
        (3000, 2999, 70),
    ],
)
def test_two_syndromes_locate_the_differences(longest, length, capacity):
    rng, code = np.random.default_rng(length), BCH(longest, capacity)
    x = rng.integers(2, size=length, dtype=np.uint8)
    for weight in (0, 1, 2, capacity - 1, capacity):
        places = np.sort(rng.choice(length, weight, replace=False))
        y = x.copy()
        y[places] ^= 1
        assert code.decode(code.syndrome(x) ^ code.syndrome(y), length) == places.tolist()


def test_too_many_differences_are_mostly_noticed():
    rng, code = np.random.default_rng(0), BCH(1000, 8)
    strings = rng.integers(2, size=(50, 1000), dtype=np.uint8)
    assert [code.decode(code.syndrome(string), 1000) for string in strings] == [None] * 50


@pytest.mark.parametrize("m", MODULUS)
def test_division_undoes_multiplication(m):
    for a, b in np.random.default_rng(m).integers(1, 2**m, size=(30, 2)).tolist():
        assert quotient(multiply(a, b, MODULUS[m]), b, MODULUS[m]) == a


@pytest.mark.parametrize(("m", "capacity"), [(7, 1), (8, 8), (13, 5), (13, 18), (16, 4)])
def test_a_syndrome_is_the_remainder_at_every_alignment(m, capacity):
    rng, code = np.random.default_rng(m), BCH(2**m - 1, capacity)
    g = 1 << code.bits | code.syndrome(np.eye(1, code.bits + 1, dtype=np.uint8)[0])
    for length in range(code.bits, min(code.bits + 140, code.length)):
        string, expected = rng.integers(2, size=length, dtype=np.uint8), 0
        for bit in string.tolist():
            expected = min(2 * expected + bit, (2 * expected + bit) ^ g)
        assert code.syndrome(string) == code.syndrome(string.astype(bool)) == expected


@pytest.mark.parametrize(("m", "length"), [(2, 3), (3, 7), (4, 11), (6, 63), (11, 1900)])
def test_splitting_and_searching_find_the_same_roots(m, length):
    """Also where a root is repeated, is 0, is past the end, or is not in the field."""
    rng, modulus, outcomes = np.random.default_rng(m), MODULUS[m], set()
    rows = np.empty((10, m, length), np.uint16)
    chien_search.fill_rows(rows, modulus)
    for _ in range(300):
        monic = [1, *rng.integers(2**m, size=rng.choice([0, 0, 2, 3])).tolist()]
        for root in rng.integers(2**m, size=rng.integers(7)).tolist():
            pairs = zip([*monic, 0], [0, *monic], strict=True)
            monic = [a ^ multiply(b, root, modulus) for a, b in pairs]
        found = chien_search.search(np.array(monic), length, rows, modulus).tolist()
        outcomes.add(whole := len(found) == len(monic) - 1)
        split = trace_roots.split(np.array(monic), length, m, log_tables(m))
        assert sorted(split.tolist()) == (found if whole else [])
    assert outcomes == {True, False}


@pytest.fixture(scope="module")
def galois():
    """In its pure-Python mode, which spares many seconds of compiling."""
    module = pytest.importorskip("galois")
    module.GF2.compile("python-calculate")
    yield module
    module.GF2.compile("auto")


@pytest.mark.parametrize(
    ("m", "length", "capacity"), [(5, 31, 5), (6, 63, 2), (6, 45, 3), (7, 100, 3)]
)
@pytest.mark.slow
def test_syndromes_and_decoding_agree_with_galois(galois, m, length, capacity):
    field = galois.GF(
        2**m,
        irreducible_poly=MODULUS[m],
        primitive_element=2,
        verify=False,
        compile="python-calculate",
    )
    oracle = galois.BCH(2**m - 1, d=2 * capacity + 1, extension_field=field, alpha=field(2))
    rng, code = np.random.default_rng(length), BCH(length, capacity)
    assert code.bits == oracle.n - oracle.k
    outcomes = set()
    for weight in [*range(capacity + 1), *[capacity + 1, capacity + 2, length // 2] * 8]:
        message = galois.GF2(rng.integers(2, size=length - code.bits))
        word = np.array(oracle.encode(message), np.uint8)
        word[rng.choice(length, weight, replace=False)] ^= 1
        syndrome = code.syndrome(word)
        assert syndrome == int(galois.Poly(galois.GF2(word)) % oracle.generator_poly)
        nearest, count = oracle.decode(galois.GF2(word), output="codeword", errors=True)
        changes = np.flatnonzero(np.array(nearest) != word).tolist()
        assert code.decode(syndrome, length) == (None if count < 0 else changes)
        outcomes.add("refused" if count < 0 else "right" if weight <= capacity else "miscorrected")
    assert outcomes == {"right", "refused", "miscorrected"}


def test_a_large_field_does_not_mistake_sixteen_zero_bits_for_a_root():
    # z + α^d agrees with zero in its low 16 bits at 15 other points of GF(2^20).
    length = 2**20 - 1
    code, string = BCH(length, 1), np.zeros(length, np.uint8)
    string[0] = 1
    assert code.decode(code.syndrome(string), length) == [0]

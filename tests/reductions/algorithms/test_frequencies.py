"""Point queries. Each statistical check has a false-alarm rate of at most 0.001."""

import math

import numpy as np
import pytest

from commgames import InputError
from commgames.measure.statistics import interval
from reductions import audit
from reductions.algorithms.frequencies import (
    BlockedPointQuery,
    CountMedian,
    CountMin,
    CountSketch,
    XorTable,
)
from tests.reductions.algorithms.random_hashes import column_of, subset_of

TABLES = [CountMin, CountMedian, CountSketch]
POINT_QUERIES = [*TABLES, BlockedPointQuery]
TOP = 2**62


def fed(sketch, items, weights=None):
    sketch.update_many(items, weights)
    return sketch


def least_rate(failures):
    return interval(sum(failures), len(failures), 0.001)[0]


def multiply_shift(keys, item):
    a, b, c = map(int, keys)
    return (a * (item % 2**32) + b * (item >> 32) + c) % 2**64 >> 32


@pytest.mark.parametrize("cls", TABLES)
@pytest.mark.parametrize("rows", [3, 4])
def test_a_table_agrees_with_a_plain_reference(cls, rows):
    rng = np.random.default_rng(rows)
    items, weights = [TOP - 1, *rng.integers(TOP, size=1100).tolist()], rng.integers(-9, 99, 1101)
    sketch = fed(cls(TOP, rows=rows, columns=37), items, weights)

    def places(item):
        for row, keys in enumerate(sketch._buckets.keys):
            sign = 1 - 2 * (multiply_shift(keys[1], item) >> 31) if cls is CountSketch else 1
            yield 37 * row + (multiply_shift(keys[0], item) * 37 >> 32), sign

    table = [0] * (rows * 37)
    for item, weight in zip(items, weights.tolist(), strict=True):
        for cell, sign in places(item):
            table[cell] += sign * weight
    assert sketch._buckets.values.ravel().tolist() == table
    for item in items[:20]:
        readings = [sign * table[cell] for cell, sign in places(item)]
        assert sketch.query(item) == (
            min(readings) if cls is CountMin else np.median(readings) // 1
        )
        assert sketch.cells(item) == [cell for cell, _ in places(item)]


@pytest.mark.parametrize("word_bits", [64, 512])
def test_the_blocked_table_agrees_with_a_plain_reference(word_bits):
    rng = np.random.default_rng(0)
    items, weights = rng.integers(TOP, size=60).tolist(), rng.integers(-(10**15), 10**15, 60)
    sketch = fed(BlockedPointQuery(TOP, epsilon=0.5, word_bits=word_bits), items, weights)
    table = np.zeros_like(sketch._counters.values)
    k = table.shape[2]
    for item, weight in zip(items, weights, strict=True):
        for row, (h, sigma) in enumerate(sketch._keys):
            members = sorted(subset_of(sigma, [item], math.isqrt(k), k))
            table[row, column_of(h, item, sketch.blocks), members] += weight
    assert np.array_equal(sketch._counters.values, table)
    assert 8 * sketch._summaries[0, 0].nbytes <= word_bits


@pytest.mark.parametrize("epsilon", [1, 0.1, 0.002])
def test_a_summary_is_within_a_quarter_of_epsilon_at_any_size(epsilon):
    for weight in (1, -2, 7, 10**9 + 7, -(2**61)):
        sketch = fed(BlockedPointQuery(TOP, epsilon, delta=0.5), [TOP - 1], [weight])
        assert 1 / (1 + epsilon / 4) <= sketch.query(TOP - 1) / weight <= 1 + epsilon / 4


def near_threshold_rates(cls, stride, **size):
    """For item 0 and for one of nine entries, each of which is just heavy enough to spoil a bucket.

    Their weight changes with the seed, so that no fixed reply is right for both.
    """
    items, failures = stride * np.arange(1, 10), []
    for seed in range(300):
        weight = 2 ** (seed % 50)
        sketch = fed(cls(TOP, seed=seed, **size), items, [weight] * 9)
        failures.append(abs(sketch.query_many([0, stride]) - [0, weight]) > 0.11 * 9 * weight)
    return [least_rate(each.tolist()) for each in np.transpose(failures)]


@pytest.mark.parametrize("cls", POINT_QUERIES)
@pytest.mark.parametrize("stride", [1, 2**32, 2**58])
def test_the_failure_rate_holds_near_the_threshold(cls, stride):
    assert max(near_threshold_rates(cls, stride, epsilon=0.11, delta=0.05)) <= 0.05


def test_a_third_of_the_columns_fail_near_the_threshold():
    full = CountMin(epsilon=0.11, delta=0.05)
    assert min(near_threshold_rates(CountMin, 1, rows=full.rows, columns=full.columns // 3)) > 0.05


@pytest.mark.parametrize(("cls", "holds"), [(CountSketch, True), (CountMedian, False)])
def test_only_signs_give_the_tail_bound_of_lemma_4_1(cls, holds):
    m, weights = 10, np.append(np.full(10, 10**6), np.ones(20000, int))
    sketches = (fed(cls(delta=0.05, seed=seed), np.arange(20010), weights) for seed in range(100))
    failures = [abs(sketch.query(9) - 10**6) > math.sqrt(20000 / m) for sketch in sketches]
    assert (least_rate(failures) <= 0.05) == holds


def test_a_given_size_states_what_it_keeps():
    assert CountMin(rows=5, columns=1024).epsilon == pytest.approx(100**0.2 / 1024, rel=1e-5)
    assert CountMin(epsilon=0.01, rows=5, columns=1024).delta == pytest.approx(10.24**-5, rel=1e-5)
    median = CountSketch(epsilon=0.1, rows=3, columns=100)
    assert median.delta == pytest.approx(3 * 0.1**2 * 0.9 + 0.1**3)
    assert CountMin(epsilon=0.01, delta=0.02, rows=2).columns == math.ceil(100 / 0.02**0.5)
    assert CountMin(epsilon=0.01, delta=0.01, columns=400).rows == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"epsilon": 0.001, "delta": 0.01, "rows": 5, "columns": 1024}, "needs epsilon = 0.00246"),
        ({"epsilon": 0.01, "columns": 100}, "no table"),
        ({"epsilon": 1e-9}, "no table"),
        ({"rows": 255, "columns": 2**28}, "GiB"),
        ({"rows": 0}, "rows must be"),
    ],
)
def test_a_size_that_cannot_keep_the_claim_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        CountMin(**arguments)


@pytest.mark.parametrize("cls", POINT_QUERIES)
def test_overflow_and_foreign_states_and_items_are_refused(cls):
    sketch = fed(cls(100), [5], [2**61])
    state = sketch.dump()
    for attempt in (lambda: sketch.update(5, 2**61), lambda: sketch.merge(sketch)):
        with pytest.raises(InputError, match="2\\^62"):
            attempt()
    assert sketch.dump() == state
    with pytest.raises(InputError, match="other arguments"):
        cls(100, epsilon=0.5).load(state)
    with pytest.raises(InputError, match="item 100"):
        sketch.query(100)


@pytest.mark.parametrize("cls", TABLES)
def test_max_weight_fixes_the_cells_and_a_larger_count_widens_them(cls):
    sketch, restored = cls(max_weight=255), cls(max_weight=255)
    assert sketch.cell_bits == (8 if cls is CountMin else 9)
    length = sketch.header_bits + sketch.rows * sketch.columns * sketch.cell_bits
    assert len(sketch.dump()) == len(fed(sketch, [3], [255]).dump()) == length
    restored.load(fed(sketch, [3], [10**6]).dump())
    assert restored.query(3) == 10**6 + 255


@pytest.mark.parametrize("name", ["count-min", "count-median", "count-sketch"])
def test_a_table_can_be_compressed(name):
    reduction = "transmit-to-point-query-compressed"
    (row,) = audit(name, reduction, params={"rows": 5}, trials=3, isolate=False, witnesses=None)
    # Three trials cannot refute the claim, so the verdict alone would say nothing.
    assert (row.verdict, row.algorithm_errors, row.errors) == ("consistent", 0, 0)
    assert row.details["cells_per_update_max"] == 5
    assert row.details["bits_saved_mean"] > 0


def words(sketch):
    if isinstance(sketch, XorTable):
        return sketch._words.ravel().copy()
    if isinstance(sketch, BlockedPointQuery):
        return np.append(sketch._counters.values, sketch._summaries.view(np.int64))
    return sketch._buckets.values.ravel().copy()


@pytest.mark.parametrize("cls", [*POINT_QUERIES, XorTable])
@pytest.mark.parametrize("delta", [0.01, 1e-9])
def test_an_update_changes_as_many_words_as_it_claims(cls, delta):
    for item in range(5):
        sketch = cls(delta=delta, seed=item)
        before = words(sketch)
        sketch.update(item)
        assert np.count_nonzero(words(sketch) != before) == sketch.probes_per_update


def test_the_new_tables_probe_fewer_words_than_count_min():
    count_min = CountMin(delta=1e-9)
    assert XorTable(delta=1e-9).probes_per_update < count_min.probes_per_update
    narrow, wide = (BlockedPointQuery(delta=1e-9, word_bits=bits) for bits in (64, 256))
    assert wide.probes_per_query < narrow.probes_per_query < count_min.probes_per_query


def test_a_blocked_query_reads_only_summaries():
    sketch = fed(BlockedPointQuery(), [3], [1000])
    sketch._counters = None
    assert sketch.query(3) == pytest.approx(1000, rel=0.025)

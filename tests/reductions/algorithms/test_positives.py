"""Gopalan and Radhakrishnan's algorithms. Each bound on a rate has a false-alarm rate of 0.1%."""

import itertools
import math

import numpy as np
import pytest

from commgames import InputError
from commgames.coding.sources import PRIME
from commgames.measure.statistics import interval
from reductions.algorithms.positives.clocked import ClockedDuplicateFinder
from reductions.algorithms.positives.duplicate import DictatorDuplicateFinder
from reductions.algorithms.positives.l1 import L1PositiveFinder
from reductions.algorithms.positives.l2 import L2PositiveFinder

both_norms = pytest.mark.parametrize("finder", [L1PositiveFinder, L2PositiveFinder])


def fed(sketch, *stream):
    sketch.update_many(*stream)
    return sketch


def failures(finder, weights, stride=1, seeds=100, **arguments):
    """Each seed gets the items rotated, so that no fixed reply is right."""
    count = 0
    for seed in range(seeds):
        items = (stride * np.arange(len(weights)) + 37 * seed) % 256
        sketch = fed(finder(n=256, delta=0.1, seed=seed, **arguments), items, weights)
        count += sketch.query() not in items[np.array(weights) > 0].tolist()
    return count


def near_tie(kind, p):
    scales = [int(1000 * 2 ** (-j / p)) for j in range(5) for _ in range(2**j)]
    return {
        "flat": [1, -1] * 31 + [1],
        "geometric": [*scales, *(-size for size in scales), 1],
        "one large": [-1] * 63 + [int(63 ** (1 / p)) + 1],
        "one large negative": [1] * 63 + [-int(62 ** (1 / p))],
    }[kind]


@both_norms
@pytest.mark.parametrize("kind", ["flat", "geometric", "one large", "one large negative"])
def test_the_failure_rate_holds_when_the_norms_nearly_tie(finder, kind):
    weights = near_tie(kind, finder.p)
    assert sum(np.sign(weights) * np.abs(weights) ** finder.p) > 0
    assert failures(finder, weights) + failures(finder, weights, stride=4) <= 0.1 * 200


@both_norms
def test_too_little_effort_breaks_the_claim(finder):
    wrong = failures(finder, near_tie("flat", 1), effort=0.1)
    assert interval(wrong, 100, 0.001)[0] > 0.1
    assert wrong < 80  # a guess is wrong 7 times in 8


def test_an_imbalance_is_served_only_if_it_is_declared():
    weights = [1] + [-1] * 39
    assert failures(L1PositiveFinder, weights, imbalance=40) <= 0.1 * 100
    assert interval(failures(L1PositiveFinder, weights), 100, 0.001)[0] > 0.1


@both_norms
def test_verification_rejects_when_nothing_is_positive(finder):
    sketches = (finder(n=8, delta=0.1, seed=seed) for seed in range(200))
    named = sum(fed(each, range(6), [-1] * 6).query() is not None for each in sketches)
    assert interval(named, 200, 0.001)[0] <= 0.1 / 16


@both_norms
@pytest.mark.parametrize(("n", "item"), [(1, 0), (2, 1), (2**62, 0), (2**62, 2**62 - 1)])
def test_one_small_entry_survives_cancellation_in_any_universe(finder, n, item):
    noise = np.random.default_rng(0).integers(n, size=50)
    sketch = fed(finder(n=n), noise, [2**50] * 50)
    sketch.update(item, 1)
    assert fed(sketch, noise, [-(2**50)] * 50).query() == item


@both_norms
def test_the_products_are_those_of_the_paper(finder):
    n, rng = 50, np.random.default_rng(1)
    items, weights = rng.integers(n, size=30), rng.integers(-9, 10, size=30)
    sketch = fed(finder(n=n, delta=0.3), items, weights)

    def signs(item):
        if finder.p == 1:
            found = [1 if item >> bit & 1 else -1 for bit in range(6)]
        else:
            ball = [y ^ e for y in sketch._centres.tolist() for e in (1, 2, 4, 8, 16, 32, 0)]
            found = [(-1) ** (y & (item + 1)).bit_count() for y in ball]
        word = int(sketch._generators[0].of(np.array([item]))[0])
        return np.array(found + [1 if word >> bit & 1 else -1 for bit in range(sketch._checks)])

    expected = np.zeros_like(sketch._products.values)
    for item, weight in zip(items.tolist(), weights.tolist(), strict=True):
        for j, (slope, offset, limit) in enumerate(sketch._sets._table.tolist()):
            if (slope * item * pow(2, -64, PRIME) + offset) % PRIME < limit:
                expected[j] += weight * signs(item)
    assert expected.any()
    assert (sketch._products.values == expected).all()


@both_norms
def test_an_overflow_is_refused_and_changes_nothing(finder):
    sketch = fed(finder(n=16, delta=1e-15), [3], [2**61])
    with pytest.raises(InputError, match="past 2"):
        sketch.update(3, 2**61)
    assert sketch.dump() == fed(finder(n=16, delta=1e-15), [3], [2**61]).dump()
    assert sketch.query() == 3


@pytest.mark.parametrize(
    ("stream", "right"),
    [
        ([*range(64), 17], {17}),
        ([*range(32), *range(32), 0], set(range(32))),
        ([*range(63), 17], {17}),
        ([*range(0, 64, 2), 18], {18}),
        ([5, 5], {5}),
        ([*range(50)], {None}),
        ([], {None}),
        ([*range(64), *[9] * 200], {9}),
    ],
)
def test_duplicates_are_found_at_any_length(stream, right):
    wrong = 0
    for seed in range(100):
        sketch = DictatorDuplicateFinder(64, len(stream), 0.1, seed)
        item = fed(sketch, (np.array(stream, int) + seed) % 64).query()
        wrong += (None if item is None else (item - seed) % 64) not in right
    assert interval(wrong, 100, 0.001)[0] <= 0.1


def test_the_initial_updates_are_in_neither_the_constructor_nor_the_state():
    assert len(DictatorDuplicateFinder(n=2**32).dump()) == 8
    sketch = fed(DictatorDuplicateFinder(n=40_000, delta=1e-3), [*range(40_000), 39_999])
    state = sketch.dump()
    assert sketch.query() == sketch.query() == 39_999
    assert sketch.dump() == state


def test_the_state_for_duplicates_grows_as_the_cube_of_log_n_and_with_the_shortfall():
    def bits(log_n, short=-1):
        n = 2**log_n
        sketch = DictatorDuplicateFinder(n, n - short)
        return len(fed(sketch, np.arange(n - short) % (n // 2)).dump())

    # Its three factors are each log n plus a constant, which keeps the exponent under 3.
    assert 2.2 < math.log2(bits(16) / bits(8)) <= 3
    # Four times the sweeps, each with 9 rates for 11, and counters that are two bits narrower.
    assert bits(12, short=62) / bits(12, short=14) == pytest.approx(4 * 9 / 11 * 9 / 11, rel=0.1)


def algorithm_8(stream):
    clock = 0
    while not clock >> (a := stream[clock]) & 1:
        while not clock >> a & 1:
            clock += 1
    return a


def test_the_clocked_algorithm_is_algorithm_8():
    rng = np.random.default_rng(0)
    for stream in rng.integers(6, size=(200, 64)).tolist():
        assert fed(ClockedDuplicateFinder(6, 64), stream).query() == algorithm_8(stream)


@pytest.mark.parametrize(("n", "k"), [(1, 0), (2, 0), (3, 1), (3, 2), (4, 2)])
def test_the_clocked_algorithm_is_right_on_every_stream(n, k):
    length = k + 2 ** (n - k)
    for stream in itertools.product(range(n), repeat=length):
        assert stream.count(fed(ClockedDuplicateFinder(n, length, k), stream).query()) >= 2


def test_a_longer_stream_moves_bits_to_the_clock_which_is_counted_and_handed_over():
    assert [ClockedDuplicateFinder(20, size).clock_bits for size in (21, 269, 2**20)] == [1, 8, 20]
    assert ClockedDuplicateFinder(20, 267).clock_bits == 7
    stream, sketch = [19, 7, *[6] * 127, 12, *[5] * 138], ClockedDuplicateFinder(20, 268)
    sizes = set()
    for item in stream:
        state, sketch = fed(sketch, [item]).dump(), ClockedDuplicateFinder(20, 268)
        sketch.load(state)
        sizes.add(len(state))
    assert sketch.query() == fed(ClockedDuplicateFinder(20, 268), stream).query()
    assert stream.count(sketch.query()) >= 2
    assert sizes == {1 + 8 + 3 + 12, 1 + 5}


@pytest.mark.parametrize(
    ("cls", "arguments", "message"),
    [
        (L1PositiveFinder, {"imbalance": 1.5}, "imbalance must be at least 2"),
        (L1PositiveFinder, {"imbalance": 2**40}, "GiB"),
        (DictatorDuplicateFinder, {"n": 2**32, "length": 1000}, "too far under"),
        (DictatorDuplicateFinder, {"n": 2**33}, "n must be at most"),
        (ClockedDuplicateFinder, {"n": 10, "length": 10}, "length must be over"),
        (ClockedDuplicateFinder, {"n": 10, "length": 15, "recorded": 6}, "from 7 to 9"),
        (ClockedDuplicateFinder, {"n": 10, "recorded": 10}, "from 9 to 9"),
    ],
)
def test_parameters_that_it_cannot_serve_are_refused(cls, arguments, message):
    with pytest.raises(InputError, match=message):
        cls(**arguments)

"""Seeded, so a pass repeats. Each statistical test had a false-alarm rate of at most 0.001."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import integrate, special

from commgames import InputError
from commgames.measure.statistics import interval
from reductions.algorithms.duplicates import compact
from reductions.algorithms.duplicates.compact import CompactDuplicateFinder
from reductions.algorithms.duplicates.compact_sizing import Plan, hit_chance, plan, stray_chance

ALPHA = 0.001
# For each n, how often each duplicate comes again. All that is not needed for those is missing.
FAMILIES = {
    "one twice": lambda n: [1],
    "three twice": lambda n: [1] * 3,
    "some twice": lambda n: [1] * math.isqrt(n),
    "half twice": lambda n: [1] * (n // 2),
    "one often": lambda n: [math.isqrt(n)],
    "one only": lambda n: [n],
    "some often": lambda n: [math.isqrt(n)] * (math.isqrt(n) // 2),
    "every scale": lambda n: [2**j for j in range(n.bit_length() - 1)],
    "equal weight at each scale": lambda n: [
        4**j for j in range(n.bit_length() // 2 - 1) for _ in range(n // 16 // 4**j)
    ],
}


def hard_stream(family, n):
    """The duplicates are the first few items of range(n). Also returns their number."""
    repeats = FAMILIES[family](n)
    again = np.arange(len(repeats)).repeat(repeats)
    return np.append(np.arange(n + 1 - len(again)), again), len(repeats)


def failures(family, n, trials, delta=0.05):
    """Each seed gets the items rotated, so that no fixed reply is right."""
    (stream, duplicates), count = hard_stream(family, n), 0
    for seed in range(trials):
        sketch, shift = CompactDuplicateFinder(n, delta=delta, seed=seed), 37 * seed
        sketch.update_many((stream + shift) % n)
        item = sketch.query()
        count += item is None or (item - shift) % n >= duplicates
    return count


def error_range(family, n, trials, delta=0.05):
    return interval(failures(family, n, trials, delta), trials, ALPHA)


def use_plan(monkeypatch, chosen):
    monkeypatch.setattr(compact, "plan", lambda *arguments: chosen)


@pytest.mark.parametrize("family", FAMILIES)
def test_it_keeps_delta(family):
    assert error_range(family, 128, 200)[0] <= 0.05


@pytest.mark.parametrize("family", ["some twice", "half twice", "some often", "one only"])
def test_it_misses_delta_with_a_sixth_of_the_rounds(family, monkeypatch):
    whole = plan(128, 129, 0.05)
    use_plan(monkeypatch, dataclasses.replace(whole, rounds=whole.rounds // 6))
    assert error_range(family, 128, 200)[0] > 0.05


@pytest.mark.slow
@pytest.mark.parametrize("delta", [0.05, 0.5])
@pytest.mark.parametrize("family", ["half twice", "some often"])
def test_on_its_hardest_streams_the_error_is_clearly_under_delta(family, delta):
    low, high = error_range(family, 512, 2000, delta)
    assert 0 < low < high < delta


@pytest.mark.slow
@pytest.mark.parametrize("family", ["half twice", "some often", "one only"])
def test_it_keeps_delta_at_a_real_size(family):
    assert error_range(family, 2**15, 40)[0] <= 0.05


@pytest.mark.parametrize("family", ["half twice", "some often"])
def test_one_round_hits_as_often_as_the_proof_says_and_not_twice_as_often(family, monkeypatch):
    use_plan(monkeypatch, Plan(rounds=1, m=18, width=24, sine=0.45))
    low, high = error_range(family, 256, 2000)
    proved = hit_chance(np.array(0.45), 18, 257, 24)
    assert proved < 1 - high < 1 - low < 2 * proved


@pytest.mark.parametrize("m", [3, 18, 49])
def test_the_bound_on_a_stray_direction_is_just_above_the_exact_chance(m):
    sines = np.linspace(0.01, 0.5, 50)
    ratio = stray_chance(sines, m) / (special.betainc((m - 1) / 2, 1 / 2, sines**2) / 2)
    assert 1 < ratio.min() <= ratio.max() < 1.25


@pytest.mark.parametrize(
    ("n", "length", "delta"),
    [(1, 2, 0.5), (2**15, 2**15 + 1, 0.05), (1000, 2**20, 1e-4), (2**32, 2**48, 1e-15)],
)
def test_the_plan_meets_the_bound_of_the_proof_with_little_to_spare(n, length, delta):
    rounds, m, width, sine = dataclasses.astuple(plan(n, length, delta))

    def miss(s):
        return 1 - hit_chance(s, m, length, width)

    def wrong(s):
        density = s ** (m - 2) / math.sqrt(1 - s**2) / special.beta((m - 1) / 2, 1 / 2)
        return n * rounds * density * miss(s) ** (rounds - 1)

    error = miss(sine) ** rounds + integrate.quad(wrong, 0, sine, epsabs=0, epsrel=1e-4)[0]
    assert 0.75 * delta < error <= delta
    assert sine <= 1 / 2


@pytest.mark.parametrize("log_n", range(14, 33))
def test_it_is_smaller_than_a_bit_vector_and_grows_as_log_squared(log_n):
    """Between two powers of two, the counters have one width and the error grows with n."""
    n = 2**log_n
    bits = [len(CompactDuplicateFinder(size).dump()) for size in (n, min(2 * n - 1, 2**32))]
    assert max(bits) < min(n, 64 * log_n**2)


@pytest.mark.parametrize("family", ["one twice", "one only"])
def test_no_stream_changes_the_size(family):
    sketch = CompactDuplicateFinder(2**15)
    for part in np.array_split(hard_stream(family, 2**15)[0], 8):
        sketch.update_many(part)
        assert len(sketch.dump()) == 11_880
    state = sketch.dump()
    assert sketch.query() == 0
    assert sketch.dump() == state


def test_the_longest_stream_fits_the_counters():
    sketch = CompactDuplicateFinder(100, 2**48, delta=1e-6)
    sketch.update(42)
    for _ in range(48):
        sketch.merge(sketch)
    other = CompactDuplicateFinder(**sketch.arguments)
    other.load(sketch.dump())
    assert other.query() == 42


def test_a_missing_item_is_not_named_when_its_counters_wrap_around(monkeypatch):
    """In three narrow counters, −g often wraps around to a vector that points along g."""
    use_plan(monkeypatch, Plan(rounds=20, m=3, width=5, sine=0.5))
    assert {CompactDuplicateFinder(1, seed=seed).query() for seed in range(20)} == {None}


def test_no_item_is_named_if_each_came_once():
    sketch = CompactDuplicateFinder(100)
    sketch.update_many(range(100))
    assert sketch.query() is None


@pytest.mark.parametrize(
    ("n", "length", "cause"),
    [(9, 9, "length must be over"), (9, 2**48 + 1, "at most 2\\^48"), (2**32 + 1, None, "n must")],
)
def test_a_size_that_cannot_be_served_is_refused(n, length, cause):
    with pytest.raises(InputError, match=cause):
        CompactDuplicateFinder(n, length)


@pytest.mark.parametrize(("delta", "cause"), [(0.5, "too short"), (0.01, "too long")])
def test_a_state_of_another_size_is_refused(delta, cause):
    with pytest.raises(InputError, match=cause):
        CompactDuplicateFinder(64).load(CompactDuplicateFinder(64, delta=delta).dump())

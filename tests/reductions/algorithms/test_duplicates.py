"""Seeded, so a pass repeats. Each statistical test had a false-alarm rate of at most 0.001."""

import itertools

import numpy as np
import pytest

from commgames import InputError
from commgames.measure.statistics import interval
from reductions.algorithms.duplicates.long_stream import LongStreamDuplicateFinder
from reductions.algorithms.duplicates.one_pass import DuplicateFinder
from reductions.algorithms.duplicates.passes import MultiPassDuplicateFinder
from reductions.algorithms.duplicates.short_stream import ShortStreamDuplicateFinder

ALPHA = 0.001


def fed(sketch, items):
    sketch.update_many(items)
    return sketch


def resumed(sketch):
    other = type(sketch)(**sketch.arguments)
    other.load(sketch.dump())
    return other


def in_passes(n, passes, stream):
    """The answer and the largest state, with a handover after each pass."""
    sketch, bits = MultiPassDuplicateFinder(n, n + 1, passes), 0
    for done in range(passes):
        if done:
            sketch.next_pass()
        bits = max(bits, len(sketch.dump()), len(fed(sketch, stream).dump()))
        sketch = resumed(sketch)
    return sketch.query(), bits


@pytest.mark.parametrize("passes", [1, 2, 3, 5])
def test_passes_find_every_single_duplicate(passes):
    for n in (1, 2, 7, 23):
        for item in range(n):
            assert in_passes(n, passes, [*range(n), item])[0] == item


def test_passes_are_right_on_every_multiset_in_a_small_universe():
    for stream in itertools.combinations_with_replacement(range(5), 6):
        assert stream.count(in_passes(5, 3, stream)[0]) > 1


@pytest.mark.parametrize("passes", [2, 3, 4])
def test_passes_stay_within_the_papers_space(passes):
    n = 2**16
    item, bits = in_passes(n, passes, np.append(np.arange(n), 12345))
    assert item == 12345
    assert bits <= n ** (1 / passes) * 16 ** (1 - 1 / passes) + 4 * 16


def test_passes_reach_the_largest_universe_and_name_no_wrong_item():
    assert in_passes(2**62, 16, [3, 2**62 - 1, 5])[0] is None


def test_passes_must_come_in_order_and_fit_into_memory():
    sketch = MultiPassDuplicateFinder(9)
    with pytest.raises(InputError, match="comes in pass 2"):
        sketch.query()
    sketch.next_pass()
    with pytest.raises(InputError, match="no pass after"):
        sketch.next_pass()
    with pytest.raises(InputError, match="GiB"):
        MultiPassDuplicateFinder(2**62, passes=2)
    with pytest.raises(InputError, match="length must be over"):
        MultiPassDuplicateFinder(9, length=9)


def with_repeats(length, repeats):
    """Consecutive items, of which the first few come twice."""
    return np.resize(np.arange(length - repeats), length)


def answers(cls, n, stream, seeds, **more):
    """Each seed gets the items rotated, so that no fixed reply is right. Replies rotate back."""
    replies = []
    for seed in range(seeds):
        shift = 37 * seed
        item = fed(cls(n, len(stream), 0.1, seed, **more), (stream + shift) % n).query()
        replies.append(None if item is None else (item - shift) % n)
    return replies


def least_failure_rate(replies, repeats):
    return interval(sum(item not in range(repeats) for item in replies), len(replies), ALPHA)[0]


@pytest.mark.parametrize("repeats", [1, 2, 64])
def test_one_pass_keeps_delta(repeats):
    replies = answers(DuplicateFinder, 128, with_repeats(129, repeats), 80)
    assert least_failure_rate(replies, repeats) <= 0.1


def test_one_pass_misses_delta_with_too_few_rounds():
    replies = answers(DuplicateFinder, 128, with_repeats(129, 64), 40, repeats=0.1)
    assert least_failure_rate(replies, 64) > 0.1
    assert 0 < replies.count(None) < 40


@pytest.mark.parametrize("cls", [DuplicateFinder, ShortStreamDuplicateFinder])
def test_the_updates_of_minus_one_never_enter_the_state(cls):
    sketch = cls(5000, delta=0.001)
    assert len(sketch.dump()) < 1000
    state = fed(sketch, [*range(5000), 4999]).dump()
    assert sketch.query() == sketch.query() == 4999
    assert sketch.dump() == state


@pytest.mark.parametrize("s", [0, 1, 9, 64])
def test_a_short_stream_without_duplicates_is_always_recognised(s):
    for seed in range(5):
        stream = np.random.default_rng(seed).permutation(64)[s:]
        sketch = resumed(fed(ShortStreamDuplicateFinder(64, 64 - s, 1, seed), stream))
        assert (sketch.outcome(), sketch.query()) == ("NO-DUPLICATE", None)


def test_a_short_stream_is_exact_up_to_5s_entries_and_keeps_delta_beyond():
    """With s = 4, 8 duplicates make 20 entries. The 9th leaves the sampler its least share."""
    assert set(answers(ShortStreamDuplicateFinder, 64, with_repeats(60, 8), 10)) <= set(range(8))
    replies = answers(ShortStreamDuplicateFinder, 64, with_repeats(60, 9), 60)
    assert least_failure_rate(replies, 9) <= 0.1
    assert len(set(replies)) > 5


def test_a_failure_is_not_taken_for_no_duplicate():
    sketches = [ShortStreamDuplicateFinder(64, 60, seed=seed, repeats=0.01) for seed in range(10)]
    outcomes = [fed(sketch, with_repeats(60, 9)).outcome() for sketch in sketches]
    assert "FAIL" in outcomes
    assert "NO-DUPLICATE" not in outcomes
    assert sketches[outcomes.index("FAIL")].query() is None


@pytest.mark.parametrize("s", [8, 128])
def test_watching_fails_as_often_as_the_proof_says_and_names_no_wrong_item(s):
    replies = answers(LongStreamDuplicateFinder, 128, with_repeats(128 + s, s), 500)
    assert set(replies) <= {None, *range(s)}
    low, high = interval(replies.count(None), 500, ALPHA)
    assert low <= 0.1
    assert high >= 0.1 * 128 / (128 + s)


def test_watching_matches_a_reference_however_the_stream_arrives():
    for seed in range(15):
        stream = np.random.default_rng(seed).integers(30, size=45).tolist()
        whole, piecewise = (LongStreamDuplicateFinder(30, 45, 0.3, seed) for _ in range(2))
        watched, found = set(), None
        for place, item in enumerate(stream):
            found = item if found is None and item in watched else found
            watched |= {item} if place in whole._method._places else set()
            piecewise = resumed(fed(piecewise, [item]))
            assert piecewise.query() == found
        assert fed(whole, stream).dump() == piecewise.dump()


def test_a_long_stream_takes_the_smaller_method():
    n = 2**10
    sizes = [len(fed(LongStreamDuplicateFinder(n, n + s), range(n)).dump()) for s in (1, 7, n)]
    assert sizes[0] == len(fed(DuplicateFinder(n), range(n)).dump())
    assert sizes[0] > sizes[1] > 64 > sizes[2]
    assert (
        resumed(fed(LongStreamDuplicateFinder(2**62, 2**62 + 2**60), [2**62 - 1])).query() is None
    )


@pytest.mark.parametrize(
    ("cls", "n", "length", "cause"),
    [
        (DuplicateFinder, 9, 9, "length must be over"),
        (DuplicateFinder, 2**32 + 1, None, "n must"),
        (LongStreamDuplicateFinder, 9, 8, "length must be over"),
        (LongStreamDuplicateFinder, 2**40, None, "crossover"),
        (ShortStreamDuplicateFinder, 2**20, 5, "length must be at least"),
    ],
)
def test_a_size_that_cannot_be_served_is_refused(cls, n, length, cause):
    with pytest.raises(InputError, match=cause):
        cls(n, length)

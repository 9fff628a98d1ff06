"""Single updates wait in a buffer, and nothing may be able to tell."""

import copy
import pickle
import threading
from decimal import Decimal

import numpy as np
import pytest

from commgames import InputError
from reductions.algorithms import ALGORITHMS, BloomFilter, CountMin, CountSketch, MisraGries
from reductions.algorithms.base import Weighted
from reductions.algorithms.buffering import CAPACITY, Settled

BUFFERED = {name: cls for name, cls in ALGORITHMS.items() if cls._buffers}
every_buffered = pytest.mark.parametrize("cls", BUFFERED.values(), ids=BUFFERED)
N = 500


def updates(cls, count, seed=0):
    rng = np.random.default_rng(seed)
    items, weights = rng.integers(N, size=count), rng.choice([1, 1, 0, 2, 7], size=count)
    return [items.tolist(), weights.tolist()][: 1 + issubclass(cls, Weighted)]


def waiting_and_eager(cls, count=60, seed=0):
    """One sketch with updates in its buffer, and one that got the same stream as a batch."""
    waiting, eager, columns = cls(n=N), cls(n=N), updates(cls, count, seed)
    for update in zip(*columns, strict=True):
        waiting.update(*update)
    eager.update_many(*columns)
    assert len(waiting._waiting_items)
    return waiting, eager


def test_the_common_sketches_are_buffered():
    assert {"count-min", "count-sketch", "bloom-filter", "l0-sampler"} <= BUFFERED.keys()


@every_buffered
def test_whatever_an_update_changes_is_settled(cls):
    sketch = cls(n=N)
    before = {name: pickle.dumps(value) for name, value in vars(sketch).items()}
    sketch.update_many(*updates(cls, 200))
    changed = [k for k, value in vars(sketch).items() if pickle.dumps(value) != before.get(k)]
    assert changed
    assert [name for name in changed if not isinstance(getattr(cls, name, None), Settled)] == []


@every_buffered
def test_a_full_buffer_is_applied_and_stays_bounded(cls):
    waiting, eager = waiting_and_eager(cls, CAPACITY + 100)
    assert len(waiting._waiting_items) < 100
    assert waiting.dump() == eager.dump()


@every_buffered
def test_a_batch_comes_after_the_updates_that_wait(cls):
    waiting, eager = waiting_and_eager(cls)
    for sketch in (waiting, eager):
        sketch.update_many(*updates(cls, 50, seed=1))
    assert waiting.dump() == eager.dump()


@every_buffered
def test_load_replaces_waiting_updates_and_a_bound_method_goes_on(cls):
    (waiting, _), (_, other) = waiting_and_eager(cls), waiting_and_eager(cls, seed=1)
    update = waiting.update
    waiting.load(other.dump())
    for item in range(40):
        update(item)
    other.update_many(range(40))
    assert waiting.dump() == other.dump()


@pytest.mark.parametrize("cls", [cls for cls in BUFFERED.values() if hasattr(cls, "merge")])
def test_a_merge_sees_what_waits_on_both_sides(cls):
    (waiting, eager), others = waiting_and_eager(cls), waiting_and_eager(cls, seed=1)
    waiting.merge(others[0])
    eager.merge(others[1])
    assert waiting.dump() == eager.dump()


def test_attributes_see_what_waits():
    for read in (len, lambda sketch: sketch.total, MisraGries.query):
        waiting, eager = waiting_and_eager(MisraGries)
        assert read(waiting) == read(eager)


@pytest.mark.parametrize("protocol", [None, 0, 5])
def test_a_copy_has_the_updates_and_no_buffer(protocol):
    waiting, eager = waiting_and_eager(CountMin)
    if protocol is None:
        twin = copy.deepcopy(waiting)
    else:
        twin = pickle.loads(pickle.dumps(waiting, protocol))
    assert vars(twin).keys() == vars(eager).keys()
    assert twin.dump() == eager.dump()
    for _ in range(40):
        twin.update(3)
    assert (twin.query(3), waiting.dump()) == (eager.query(3) + 40, eager.dump())


class Mixin:
    pass


class Mixed(Mixin, CountMin):
    pass


@pytest.mark.parametrize("cls", [CountMin, Mixed])
def test_a_state_that_is_saved_through_vars_has_every_update(cls):
    sketch, twin = cls(n=N), cls(n=N)
    for total in (60, 120):
        for _ in range(60):
            sketch.update(3)
        twin.__dict__ = pickle.loads(pickle.dumps(vars(sketch)))
        assert twin.query(3) == sketch.query(3) == total


def test_a_shallow_copy_shares_the_table():
    waiting, eager = waiting_and_eager(CountMin)
    twin = copy.copy(waiting)
    for _ in range(40):
        waiting.update(3)
    assert twin.query(3) == eager.query(3) + 40


BAD_ITEMS = [N, -1, 2**64, 1.0, np.float64(2), np.int64(-1), "3", None, Decimal("NaN")]


@pytest.mark.parametrize(
    ("cls", "update"),
    [
        *((BloomFilter, (item,)) for item in BAD_ITEMS),
        *((CountSketch, (item, 5)) for item in BAD_ITEMS),
        *((CountSketch, (3, weight)) for weight in (1.0, "1", None, 2**62, -(2**62), 2**63)),
        (MisraGries, (3, -1)),
    ],
)
def test_a_bad_update_is_refused_at_once_and_leaves_nothing(cls, update):
    waiting, eager = waiting_and_eager(cls)
    with pytest.raises(InputError):
        waiting.update(*update)
    for item in range(100):  # these come to lie where the refused weight was written
        waiting.update(item)
    eager.update_many(range(100))
    assert waiting.dump() == eager.dump()


class Seven:
    def __index__(self):
        return 7


@pytest.mark.parametrize("weight", [np.int8(-3), np.uint64(9), True, np.True_, -(2**40), Seven()])
def test_whole_numbers_of_any_kind_and_size_are_taken(weight):
    waiting, eager = waiting_and_eager(CountSketch)
    waiting.update(np.uint16(4), weight)
    eager.update_many([4], [weight])
    assert waiting.dump() == eager.dump()


@every_buffered
def test_an_overflow_is_refused_at_the_very_update_that_it_would_be_in_a_batch(cls):
    def accepted(update):
        for count in range(40):
            try:
                update(7, 2**31 - 1 if count else 2**62 - 2**36)
            except InputError:
                break
        return count

    if issubclass(cls, Weighted):
        single, batch = cls(n=N), cls(n=N)
        assert accepted(single.update) == accepted(lambda i, w: batch.update_many([i], [w]))
        assert single.dump() == batch.dump()


def test_a_subclass_with_a_hook_gets_each_update_as_it_comes():
    class Counting:
        seen = 0

        def update_many(self, items, weights=None):
            self.seen += len(items)
            super().update_many(items, weights)

    class Counted(Counting, CountMin):
        pass

    sketch = Counted()
    for item in range(50):
        sketch.update(item)
    assert sketch.seen == 50


def test_a_subclass_without_one_is_buffered_and_sees_its_state():
    class Peeking(CountMin):
        def mass(self):
            return self._buckets.values[0].sum()

    waiting, eager = waiting_and_eager(Peeking)
    assert waiting.mass() == eager.mass() > 0


def test_a_query_waits_for_another_thread_that_is_applying_the_updates(monkeypatch):
    waiting, eager = waiting_and_eager(CountMin)
    states, add = [], CountMin._add
    reader = threading.Thread(target=lambda: states.append(waiting.dump()))

    def interrupted(self, items, weights):
        reader.start()
        reader.join(0.05)
        add(self, items, weights)

    monkeypatch.setattr(CountMin, "_add", interrupted)
    states.append(waiting.dump())
    reader.join()
    assert states == [eager.dump()] * 2


def test_a_subclass_is_copied_by_its_own_rules():
    class Slotted(CountMin):
        __slots__ = ("label",)

    sketch = Slotted()
    sketch.label = "mine"
    assert copy.copy(sketch).label == copy.deepcopy(sketch).label == "mine"

import inspect
import json
import struct
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

import commgames
from commgames.core.errors import InputError
from commgames.core.loading import load_class
from reductions import audit, libraries
from reductions.libraries.salting import as_bytes, salt, salted
from reductions.libraries.sizing import log_buckets
from reductions.plugins.algorithm import examine
from reductions.plugins.configuration import configure
from reductions.plugins.instance import Instance
from reductions.streams import Stream

# These sketches see keys. Those that compare numbers are in test_quantile_libraries.py.
WRAPPERS = [each for each in libraries.WRAPPERS if not each[2].endswith(("rank", "quantile"))]
PLACES = {name: f"reductions.libraries.{place}" for name, place, _, _ in WRAPPERS}
pytestmark = pytest.mark.filterwarnings("ignore:.*close to error correction threshold")


def plugin_of(name, **params):
    algorithm = examine(name, PLACES[name])
    task = algorithm.task.build({**algorithm.preferences(), **params})
    return configure(algorithm, task, {"delta": algorithm.fixed.get("delta", 0.01)}, {})


def resumed(plugin, seed, first, second):
    alice, bob = Instance(plugin, seed), Instance(plugin, seed)
    alice.update(first)
    bob.load(alice.dump())
    bob.update(second)
    return bob


@pytest.mark.parametrize(("name", "task"), [(name, task) for name, _, task, _ in WRAPPERS])
def test_a_wrapper_answers_its_task_across_a_handover(name, task):
    # The cuckoo filter keeps its promise only for a few keys.
    plugin = plugin_of(name, n=2**62, k=4 if name == "pyprobables-cuckoo" else 300)
    assert plugin.algorithm.task.name == task
    assert version(name.partition("-")[0])
    rng, right = np.random.default_rng(0), []
    for seed in range(6):
        stream = plugin.task.example(rng, plugin.task.full, skewed=seed % 2)
        parts = [stream[: len(stream) // 2], stream[len(stream) // 2 :]]
        if "static" in plugin.algorithm.methods:
            parts = [stream, Stream()]
        if task == "point-query":  # without a giant, 0 is near enough to every count
            parts[0] = Stream.joined([parts[0], Stream([7], len(stream))])
        if plugin.algorithm.model != "insert-only":
            heavy = Stream([5], 10**6)
            parts = [Stream.joined([parts[0], heavy]), Stream.joined([-heavy, parts[1]])]
        bob, exact = resumed(plugin, seed, *parts), plugin.task.exact(parts)
        questions = plugin.task.questions(exact, rng)
        right += [plugin.task.accepts(exact, each, bob.query(each)) for each in questions]
        if task == "point-query":
            assert plugin.task.accepts(exact, (7,), bob.query((7,)))
        if plugin.algorithm.model != "insert-only":
            assert bob.query((5,)) < (1 if task == "membership" else 10**4)
    assert np.mean(right) > 0.98


# The xor filter's state depends on what was in memory before: see test_static_filters.py.
REPEATABLE = sorted(PLACES.keys() - {"pyfusefilter-xor"})


@pytest.mark.parametrize("name", sorted({*REPEATABLE} - {"datasketches-frequent-items"}))
def test_the_seed_and_nothing_else_varies_the_state(name):
    def state(seed):
        instance = Instance(plugin_of(name), seed)
        instance.update(Stream(range(50)))
        return instance.dump()

    assert state(1) == state(1) != state(2)


@pytest.mark.parametrize("name", [name for name, _, task, _ in WRAPPERS if task == "distinct"])
def test_a_counter_is_no_larger_or_smaller_than_its_promise_needs(name):
    """At δ = 0.32, ε is one standard error, which rounding k up can shrink by √2."""
    cls, errors = load_class(PLACES[name]), []
    for seed in range(60):
        counter = cls(epsilon=0.1, delta=0.32, seed=seed)
        for item in range(1500):
            counter.update(item)
        errors.append(counter.query() / 1500 - 1)
    assert 0.045 < np.sqrt(np.mean(np.square(errors))) < 0.12


# Odd keys first, among them those that differ only in NUL bytes or in length.
ODD = ["", "\0", "\0\0", "a", "a\0", "a\0b", "a\0c", "é", "e\u0301", "😀", "x" * 5000, "x" * 5001]
KEYS = {
    int: [0, 2**62 - 1, *(2**i for i in range(10)), *range(2000, 4000)],
    str: [*ODD, *(f"key {i}" for i in range(2000))],
    bytes: [*(key.encode() for key in ODD), *(b"\xff%d" % i for i in range(2000))],
}
MERGING = sorted(PLACES.keys() - {"pyprobables-cuckoo", "pyfusefilter-fuse", "pyfusefilter-xor"})


def wrapper(name, keys=(), weight=1, **changes):
    cls = load_class(PLACES[name])
    values = {"k": 300, "epsilon": 0.05, "phi": 0.05, "delta": 0.01, "seed": 1, **changes}
    sketch = cls(
        **{each: values[each] for each in values.keys() & inspect.signature(cls).parameters}
    )
    for key in keys:
        sketch.update(key, *[weight] * hasattr(cls, "model"))
    return sketch


def restored(name, sketch):
    other = wrapper(name)
    other.load(sketch.dump())
    return other


def assert_stands_for(sketch, keys, strangers):
    """Each key came once. There are at most 20, so each has a share of at least φ."""
    if sketch.task == "distinct":
        assert sketch.query() == pytest.approx(len(keys), abs=0.3)
    elif sketch.task == "heavy-hitters":
        assert sorted(sketch.query()) == sorted(keys)
    else:
        assert all(sketch.query(key) >= 1 for key in keys)
        assert np.mean([sketch.query(key) for key in strangers]) < 0.1


@pytest.mark.parametrize("name", REPEATABLE)
def test_each_stated_kind_of_key_is_kept_apart_and_survives_a_handover(name):
    for kind in wrapper(name).item_types:
        keys = KEYS[kind][:12]
        for part, rest in (keys[::2], keys[1::2]), (keys[1::2], keys[::2]):
            assert_stands_for(restored(name, wrapper(name, part)), part, rest)
        assert_stands_for(wrapper(name, keys), keys, KEYS[kind][12:50])


@pytest.mark.parametrize("kind", KEYS)
def test_salting_keeps_the_type_of_a_key_and_keeps_keys_distinct(kind):
    keys = [salted(key, salt(seed)) for seed in (1, 2) for key in KEYS[kind]]
    assert {type(key) for key in keys} == {kind}
    assert len(set(map(as_bytes, keys))) == len(keys)


@pytest.mark.parametrize("name", MERGING)
def test_a_tree_of_merges_stands_for_all_its_parts(name):
    keys = KEYS[int][:12]
    root, left = wrapper(name), wrapper(name, keys[:1])
    right = restored(name, wrapper(name, keys[1:5]))
    right.merge(wrapper(name))
    right.merge(restored(name, wrapper(name, keys[5:10])))
    root.merge(left)
    root.merge(right)
    left.update(2000)  # which must not reach the root
    for key in keys[10:]:
        root.update(key)
    for sketch in root, restored(name, root):
        assert_stands_for(sketch, keys, [2000, 2001, 2002])
    assert_stands_for(right, keys[1:10], [keys[0], *keys[10:]])


@pytest.mark.parametrize("name", MERGING)
def test_a_merge_with_another_seed_or_size_is_refused(name):
    sketch = wrapper(name)
    for each in sketch.arguments.keys() - set(getattr(sketch, "merges_across", ())):
        with pytest.raises(InputError, match=f"same {each}"):
            sketch.merge(wrapper(name, **{each: 2 * sketch.arguments[each]}))
    with pytest.raises(InputError, match="cannot merge"):
        sketch.merge(wrapper("pyprobables-cuckoo"))


@pytest.mark.parametrize("kind", ["hll", "cpc", "theta"])
@pytest.mark.parametrize(("mine", "theirs"), [(0.05, 0.1), (0.1, 0.05)])
def test_a_merge_across_sizes_keeps_the_weaker_epsilon_but_for_hlls_fault(kind, mine, theirs):
    name = f"datasketches-{kind}"
    sketch = wrapper(name, range(5000), epsilon=mine)
    sketch.merge(wrapper(name, range(5000, 10000), epsilon=theirs))
    assert sketch.merges_across == ("epsilon",)
    # The library's union forgets a first sketch that it had to shrink.
    kept = 5000 if kind == "hll" and mine < theirs else 10000
    assert sketch.query() == pytest.approx(kept, rel=0.1)


@pytest.mark.parametrize("name", ["datasketches-hll", "datasketches-cpc"])
def test_a_counter_is_sized_for_the_librarys_own_error_after_a_merge(name):
    """At δ = 0.3173, ε is one standard error. The values of ε span one doubling of k."""

    def merged(epsilon):
        first, second = (wrapper(name, epsilon=epsilon, delta=0.3173) for _ in range(2))
        first.update_many(np.arange(20000))
        second.update_many(np.arange(20000, 40000))
        first.merge(second)
        return first.sketch

    for epsilon in np.geomspace(0.02, 0.02 * 2**0.5, 6):
        sketch = merged(epsilon)
        stated = (sketch.get_upper_bound(1) - sketch.get_lower_bound(1)) / 2 / sketch.get_estimate()
        assert epsilon / 1.45 < stated < 1.03 * epsilon


@pytest.mark.parametrize("name", MERGING)
def test_the_summary_follows_the_stream_and_survives_a_handover(name):
    sketches = [wrapper(name, KEYS[int][:count]) for count in (0, 1, 300)]
    summaries = [sketch.summary() for sketch in sketches]
    assert [restored(name, sketch).summary() for sketch in sketches] == summaries
    assert json.loads(json.dumps(summaries)) == summaries
    assert summaries[0] != summaries[2]


@pytest.mark.parametrize("name", [name for name, _, task, _ in WRAPPERS if task != "distinct"])
def test_a_one_sided_wrapper_misses_nothing_when_overfull_and_restored(name):
    """The cuckoo filter is not one: it loses the keys whose fingerprint is 0."""
    keys = KEYS[int]
    sketch = wrapper(name, keys, weight=3, delta=0.1)
    if getattr(sketch, "model", None) == "strict-turnstile":
        for key in keys:
            sketch.update(key, -2)
    if sketch.task == "heavy-hitters":
        sketch.update(0, 315)  # 318 of 6,351 is just over φ
        kept = 0 in restored(name, sketch).query()
    else:
        kept = all(map(restored(name, sketch).query, keys))
    assert kept == getattr(sketch, "one_sided", False)


def test_frequent_items_forgets_its_total_when_a_purge_has_emptied_its_table():
    name = "datasketches-frequent-items"
    sketch = wrapper(name, range(193))  # one more than three quarters of the table
    bob = restored(name, sketch)
    for each in sketch, bob:
        each.update(1000)
    assert (sketch.query(), bob.query()) == ([], [1000])


def test_a_merged_counting_bloom_filter_cannot_be_saved_after_a_heavy_deletion():
    """`union` replaces the total weight by an estimate of the number of keys."""
    name = "pyprobables-counting-bloom"
    sketch = wrapper(name, [1], weight=10)
    sketch.merge(wrapper(name))
    sketch.update(1, -10)
    with pytest.raises(struct.error):
        sketch.dump()


def test_sizes_follow_the_normal_tail():
    # 2.576 · 1.04 / √1024 = 0.0837
    assert [log_buckets(1.04, epsilon, 0.01, 4, 16) for epsilon in (0.084, 0.083, 1)] == [10, 11, 4]


def test_frequent_items_lists_an_item_just_on_the_threshold():
    light = Stream(range(1, 2701))
    bob = resumed(plugin_of("datasketches-frequent-items", n=2**20), 0, Stream([0], 300), light)
    assert bob.query(()) == [0]


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("datasketch-hll", {"epsilon": 0.001, "delta": 0.01}, r"2\^16 buckets"),
        ("datasketches-cpc", {"epsilon": 0.1, "delta": 0}, r"2\^26 buckets"),
        ("datasketches-hll", {"epsilon": 0.1, "delta": 0.1, "bucket_bits": 5}, "4, 6 or 8"),
        ("datasketches-count-min", {"epsilon": 1e-9, "delta": 0.01}, r"limit is 2\^26"),
        ("pyprobables-count-min", {"epsilon": 0, "delta": 0.01}, "epsilon must be at least"),
        ("rbloom", {"k": 10, "delta": 1}, "delta must be"),
    ],
)
def test_a_size_that_a_library_cannot_give_is_refused(name, arguments, message):
    with pytest.raises(InputError, match=message):
        load_class(PLACES[name])(seed=0, **arguments)


@pytest.mark.parametrize(
    "name", ["rbloom", pytest.param("pyprobables-bloom", marks=pytest.mark.slow)]
)
@pytest.mark.slow
def test_the_bloom_filters_are_consistent(name):
    [row] = audit(name, distribution="balanced", trials=100, progress=False)
    assert (row.verdict, row.params["k"], row.claimed_error) == ("consistent", 1000, 0.01)
    assert 9600 < row.state_bits_max < 9800
    # Half of the questions are about members, so the game's error is half the claim.
    [floor] = commgames.floor("sparse-indexing", params=row.game_params, error=0.005)
    assert row.state_bits_max / floor.floor_bits == pytest.approx(1.46, abs=0.03)


def test_the_cuckoo_filter_says_yes_to_most_strangers():
    sketch = wrapper("pyprobables-cuckoo", KEYS[str][:1000], k=1000)
    assert 0.5 < np.mean([sketch.query(key) for key in KEYS[str][1000:]]) < 0.75


@pytest.mark.slow
def test_the_cuckoo_filter_breaks_its_promise(cli):
    [row] = audit("pyprobables-cuckoo", distribution="non-member", trials=100, progress=False)
    assert row.error > 0.5
    assert row.verdict == "claim-refuted"
    assert cli("replay", row.witness, "pyprobables-cuckoo").code == 1


@pytest.mark.slow
def test_rivers_set_is_lost_in_another_process(specimen):
    options = {"distribution": "member", "params": {"k": 100}, "trials": 10, "progress": False}
    [row] = audit(specimen("libraries:RiverSet"), **options)
    assert (row.verdict, row.errors) == ("faulty", 10)
    assert "handover" in row.reason
    [row] = audit(specimen("libraries:RiverSet"), isolate=False, **options)
    assert row.errors == 0


@pytest.mark.slow
def test_an_empty_cpc_sketch_does_not_survive_the_handover():
    [row, *_] = audit("datasketches-cpc", trials=10, progress=False)
    assert row.verdict == "faulty"
    assert "handover" in row.reason
    assert "empty" in row.reason
    assert '"actual": "inf"' in Path(row.witness).read_text()

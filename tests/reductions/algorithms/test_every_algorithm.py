"""Tests that every reference algorithm takes."""

import pickle

import numpy as np
import pytest

from commgames import Bits, InputError
from commgames.measure.setup import Options
from commgames.measure.statistics import interval
from reductions.algorithms import ALGORITHMS
from reductions.algorithms.base import Linear, Reference
from reductions.auditing.scenarios.runner import Runner
from reductions.auditing.scenarios.scenario import Ask, Scenario, Update
from reductions.plugins.instance import Instance
from reductions.plugins.terms import Terms
from reductions.streams import Stream
from reductions.tasks.strings.text import TextTask
from tests.reductions.algorithms.catalogue import configured, every_algorithm, hard_streams, stub

LINEAR = [name for name, cls in ALGORITHMS.items() if issubclass(cls, Linear)]


def built(plugin, *streams, seed=1):
    instance = Instance(plugin, seed)
    for stream in streams:
        instance.update(stream)
    return instance._object


def example(plugin, times=1, seed=0):
    return plugin.task.example(np.random.default_rng(seed), times * plugin.task.full, skewed=False)


@every_algorithm
def test_it_states_its_source_its_evidence_and_its_random_bits(name):
    sketch = built(configured(name))
    assert isinstance(sketch, Reference)
    assert sketch.source
    assert sketch.evidence in ("proved", "calibrated")
    assert sketch.random_bits is None or sketch.random_bits >= 0


def failures_on_hard_streams(plugin):
    """By stream, how many of twelve seeds gave a wrong answer."""
    rng, runner = np.random.default_rng(0), Runner(plugin, Terms.of(plugin), Options(), None)
    for kind, stream in hard_streams(plugin, rng).items():
        questions, failures = plugin.task.questions(plugin.task.exact([stream]), rng), 0
        for seed in range(12):
            ask = Ask(np.array([questions[seed % len(questions)]], np.int64))
            outcome = runner.run(Scenario(seed, (Update(stream), ask)))
            assert (outcome.fault, outcome.refusal) == (None, None), kind
            failures += len(outcome.marks[0].wrong)
        yield kind, failures


def keeps_its_claim(plugin, failures):
    return interval(failures, 12, 0.001)[0] <= plugin.claim


@every_algorithm
@pytest.mark.slow
def test_the_failure_rate_holds_on_hard_streams(name):
    plugin = configured(name, delta=0.1)
    seen = dict(failures_on_hard_streams(plugin))
    assert len(seen) >= 3
    assert [kind for kind, failures in seen.items() if not keeps_its_claim(plugin, failures)] == []


@every_algorithm
def test_that_test_fails_on_a_stub(name, monkeypatch):
    stub(name, monkeypatch)
    plugin = configured(name, delta=0.1)
    assert not all(keeps_its_claim(plugin, count) for _, count in failures_on_hard_streams(plugin))


@every_algorithm
def test_the_state_is_the_same_however_the_stream_arrives(name):
    plugin = configured(name)
    stream = example(plugin)[:40]
    whole, piecewise = built(plugin, stream), built(plugin)
    for item in stream.items.tolist():
        piecewise.update(item)
        state, piecewise = piecewise.dump(), built(plugin)
        piecewise.load(state)
    assert isinstance(state, Bits)
    assert piecewise.dump() == state == whole.dump()


@every_algorithm
def test_memory_does_not_follow_the_stream(name):
    """Everything that the object holds is counted, in a universe in which items rarely repeat."""
    limit = configured(name).algorithm.parameters["n"].high
    plugin = configured(
        name, n=min(limit, 2**12 if ALGORITHMS[name].task == "duplicate" else 2**16)
    )
    streams = [example(plugin, times) for times in (1, 10)]
    if isinstance(plugin.task, TextTask):  # a string may not outgrow its `length`
        plugin = configured(name, n=plugin.task.n, length=len(streams[1]))
    short, long = (len(pickle.dumps(built(plugin, stream))) for stream in streams)
    assert long <= 1.25 * short + 64


@every_algorithm
def test_a_bad_item_is_refused_and_changes_nothing(name):
    plugin = configured(name)
    sketch = built(plugin, example(plugin)[:10])
    state = sketch.dump()
    for items in ([1, plugin.task.n], [1, -1], [0.5]):
        with pytest.raises(InputError, match="item"):
            sketch.update_many(items)
    assert sketch.dump() == state


@pytest.mark.parametrize("name", LINEAR)
def test_linear_sketches_merge_and_subtract_exactly(name):
    plugin = configured(name)
    first, second = (example(plugin, seed=seed)[:200] for seed in (0, 1))
    second = Stream(second.items, np.arange(len(second)) ** 2)
    sketch = built(plugin, first)
    sketch.merge(built(plugin, second))
    assert sketch.dump() == built(plugin, second, first).dump()
    sketch.subtract(built(plugin, first))
    assert sketch.dump() == built(plugin, second).dump()
    if "seed" in sketch.arguments:
        with pytest.raises(InputError, match="same arguments"):
            sketch.merge(built(plugin, seed=2))

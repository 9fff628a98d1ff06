"""Each task's judge, and the exact solvers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from commgames.core.plain import plain
from reductions.streams import Stream
from reductions.tasks.registry import TASKS
from tests.reductions.adapters.solvers import exact_solver

X = Stream([1, 3, 3, 5, 7, 7], [8, 5, -1, 2, 3, -2])  # x = {1: 8, 3: 4, 5: 2, 7: 1}


@pytest.mark.parametrize(
    ("name", "params", "question", "right", "wrong"),
    [
        ("membership", {}, (3,), [True, 1], [False, 2]),
        ("membership", {}, (4,), [False], [True]),
        ("point-query", {"epsilon": 0.2}, (3,), [1, 7.0], [0.9, 7.1]),
        ("heavy-hitters", {"phi": 0.4}, (), [[1], [3, 1], [[1, 9]], {"1": 0}], [[], [3], [1, 5]]),
        ("heavy-hitters", {"phi": 0.5, "p": "inf"}, (), [[1, 3]], [[1], [1, 3, 5]]),
        ("sample", {"epsilon": 0.25}, (), [7, [1, 6], [1, 10.0]], [0, [1, 5.9], [1, "nan"]]),
        ("duplicate", {}, (), [1, 5], [7, 0]),
        ("odd-item", {}, (), [7], [1, True]),
        ("positive", {}, (), [1, 7], [2]),
        ("distinct", {"epsilon": 0.25}, (), [3, 5], [2.9, 5.1]),
        ("moment", {"p": 2, "epsilon": 0.2}, (), [68, 102], [67, 103]),
        ("moment", {"p": "inf", "epsilon": 0}, (), [8], [7]),
        ("norm", {"p": 1, "q": "inf", "epsilon": 0.5}, (), [11, 19], [10.9, 19.1]),
        ("entropy", {"epsilon": 0.01}, (), [1.64], [1.62, 1.66]),
    ],
)
def test_the_judge_draws_the_line_where_the_task_does(name, params, question, right, wrong):
    task = TASKS[name](n=8, **params)
    exact = task.exact([X])
    assert all(task.accepts(exact, question, reply) for reply in right)
    for reply in [*wrong, None, "inf", [[]], 10**400, {"a": 1}]:
        assert not task.accepts(exact, question, reply), reply


@pytest.mark.parametrize("cls", TASKS.values(), ids=TASKS)
def test_the_exact_and_the_least_helpful_replies_are_allowed(cls):
    task, rng = cls(), np.random.default_rng(0)
    for length, skewed in [(0, False), (1, True), (task.full, False), (task.full, True)]:
        exact = task.exact([task.example(rng, length, skewed)])
        assert task.admits(exact) or length != task.full
        for question in task.questions(exact, rng):
            assert len(question) == task.arity
            for reply in [task.solve(exact, *question), *task.extremes(exact, *question)]:
                assert task.accepts(exact, question, plain(reply))


@pytest.mark.parametrize(
    ("name", "params", "stream"),
    [
        ("membership", {"k": 3}, X),
        ("duplicate", {"length": 14}, X),
        ("odd-item", {}, X[:3]),
        ("positive", {"p": 2}, Stream([0, 1, 2], [2, 2, -3])),
    ],
)
def test_a_broken_promise_is_noticed(name, params, stream):
    task = TASKS[name](**params)
    assert not task.admits(task.exact([stream]))


@given(st.lists(st.tuples(st.sampled_from([0, 1, 2**62 - 1]), st.integers(-(2**40), 2**40))))
def test_the_vector_and_the_model_agree_with_a_plain_loop(updates):
    task, counts, lowest = TASKS["point-query"](n=2**62), {}, 0
    first, second = exact_solver(task), exact_solver(task)
    for item, weight in updates:
        first.update(item, weight)
        counts[item] = counts.get(item, 0) + weight
        lowest = min(lowest, counts[item])
    second.load(first.dump())
    assert dict(zip(second.x.items, second.x.weights, strict=True)) == {
        i: c for i, c in counts.items() if c
    }
    deletes = any(weight < 0 for _, weight in updates)
    model = "turnstile" if lowest < 0 else "strict-turnstile" if deletes else "insert-only"
    assert Stream([i for i, _ in updates], [w for _, w in updates]).model() == model


@pytest.mark.parametrize(
    ("name", "counts"), [("some-twice", [2] * 16), ("few-often", [5] * 4), ("one-often", [17])]
)
def test_the_streams_for_duplicates_have_their_repeats_and_any_length(name, counts):
    task, rng = TASKS["duplicate"](n=256, length=257), np.random.default_rng(0)
    x = task.exact([task.draw(name, rng, 257)])
    assert x.weights[x.weights > 1].tolist() == counts
    for length in (0, 1, 2, 3, 1000):
        assert len(task.draw(name, rng, length)) == length

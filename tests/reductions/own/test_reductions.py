"""A user's own reduction is tested, and its faults are not the algorithm's."""

import re

import numpy as np
import pytest

import commgames
from commgames import InputError
from commgames.games import Indexing
from reductions import Stream, StreamReduction, Task, as_protocol, audit, plugin
from reductions.auditing import vetting
from tests.reductions.own.writing import write
from tests.specimens.own_tasks import IndexingToMedian, KeepAll, Median

QUICK = {"trials": 10, "isolate": False, "progress": False, "witnesses": None}


@pytest.fixture(autouse=True)
def _fewer_trials(monkeypatch):
    monkeypatch.setattr(vetting, "MOST_TRIALS", 40)
    monkeypatch.setattr(vetting, "SECONDS", 60)


ANSWER = "def answer(self, i, sketch, coins):"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (f"{ANSWER} return 1 - sketch.query() % 2  # here", "every reply was right"),
        (f"{ANSWER} sketch.query()  # here", "wrong answer None"),
        ("def bob(self, i, coins): return [0] * i  # here", "streams come from"),
        ("def bob(self, i, coins): return [self.task.n]  # here", "outside range"),
        ("def bob(self, i, coins): return [-1]  # here", "outside range"),
        ("def bob(self, i, coins): return Stream([0], -1)  # here", "has deletions"),
        (f"{ANSWER} sketch.update(Stream([0], -1))  # here", "has deletions"),
        (f"{ANSWER} return [sketch.query(), sketch.query()][1] % 2  # here", "asks 2 queries"),
        (f"{ANSWER} return sketch.query(i)  # here", "takes 0 arguments"),
        (f"{ANSWER} return sketch.query()[0]  # here", "query() gives"),
        ("def alice(self, x): return x  # here", "positional arguments"),
        ("def alice(self, x, coins): Stream(x)  # here", "it gave None"),
        ("def alice(self, x, coins): return x / 2  # here", "not 0.5"),
        ("def alice(self, x, coins):\n        while True: pass  # here", "hung"),
        (f"def loss(self, delta): return 0.01\n    {ANSWER} return 0  # here", "`loss(0)` allows"),
    ],
)
def test_a_fault_is_the_reductions_with_its_line_and_the_instance(cli, body, words):
    place, timeout = write("IndexingToMedian", body), 0.3 if words == "hung" else 60
    done = cli(f"audit mine.py:KeepAll --reduction mine.py:Mine --no-isolate --timeout {timeout}")
    assert (done.code, done.out) == (2, "")
    assert done.err.startswith("error: the reduction Mine is at fault")
    assert place in done.err
    assert words in done.err
    assert re.search(r"Alice has \[[01, ]+]\n  Bob has \d+", done.err)


@pytest.mark.parametrize(
    ("base", "body", "words"),
    [
        ("StreamReduction", "task = Median", "must name both ends"),
        ("StreamReduction", "game, task = Indexing, Median", "needs a method `alice"),
        ("StreamReduction", "game, task = Indexing, 'medain'", "unknown task"),
        ("IndexingToMedian", "model = 'turnstile'", "the task Median is insert-only"),
        ("IndexingToMedian", "distributions = 'unifrom'", "Did you mean uniform"),
        ("IndexingToMedian", "def params(self): return {}  # here", "has a name that is taken"),
        (
            "IndexingToMedian",
            "game = MultipartyDisjointness\n    def task_params(s): return {}",
            "two parties",
        ),
        ("IndexingToMedian", "def queries(self): return 2  # here", "add @property"),
        ("IndexingToMedian", "def loss(self, delta): pass  # here", "must return an error"),
        ("IndexingToMedian", "def task_params(self): return {'m': 3}  # here", "of Median (n)"),
        ("IndexingToMedian", "def task_params(self): return {'n': 0}  # here", "at least 1"),
        ("IndexingToMedian", "def task_params(self): return self.typo  # here", "AttributeError"),
    ],
)
def test_a_malformed_one_is_refused_with_its_line(cli, base, body, words):
    place = write(base, body)
    done = cli("audit mine.py:KeepAll --reduction mine.py:Mine --no-isolate")
    assert (done.code, done.err.count("\n")) == (2, 1)
    assert place in done.err
    assert words in done.err


@pytest.mark.parametrize(
    ("task", "model", "weight", "words"),
    [
        ("point-query", "strict-turnstile", -1, "makes a count negative"),
        ("point-query", "turnstile", 2**40, "past max_weight"),
    ],
)
def test_its_streams_are_held_to_its_model_and_its_weights(task, model, weight, words):
    members = {"game": Indexing, "task": task, "model": model}
    members["alice"] = lambda self, x, coins: Stream([0], weight)
    members["answer"] = lambda self, i, sketch, coins: 0
    with pytest.raises(InputError, match=f"Mine is at fault: `alice` .*{words}"):
        audit(f"exact-{task}", type("Mine", (StreamReduction,), members), **QUICK)


class Near(Task):
    full = 16

    def solve(self, stream):
        return len(stream)

    def judge(self, stream, reply):
        return abs(reply - len(stream)) <= 1


def counting(task, step):
    class Counting(StreamReduction):
        game = Indexing
        n = 1

        def task_params(self):
            return {"n": 2}

        def alice(self, x, coins):
            return [0] * (1 + step * int(x[0]))

        def answer(self, i, sketch, coins):
            return int(sketch.query() > 1 + step / 2)

    return type("Counting", (Counting,), {"task": task})


def test_it_must_cope_with_answers_on_the_edge_of_a_users_judge():
    exact = plugin(Near, list, "append", len, delta=0)
    assert audit(exact, counting(Near, 3), **QUICK).consistent
    with pytest.raises(InputError, match=r"(?s)Counting is at fault.*lowest answer"):
        audit(exact, counting(Near, 2), **QUICK)


def test_a_task_with_only_a_judge_tests_a_reduction_too():
    judged = type("Judged", (Task,), {"judge": Near.judge, "full": 16})
    exact = plugin(judged, list, "append", len, delta=0)
    assert audit(exact, counting(judged, 3), **QUICK).consistent
    with pytest.raises(InputError, match="Counting is at fault"):
        audit(exact, counting(judged, 2), **QUICK)


def test_it_may_not_rely_on_a_stream_outside_the_promise():
    class Odd(Near):
        def admits(self, stream):
            return len(stream) % 2 == 1

    class Careful(counting(Odd, 3)):
        def answer(self, i, sketch, coins):
            return int((sketch.query() or 0) > 2.5)

    with pytest.raises(InputError, match="the task does not admit"):
        audit(plugin(Odd, list, "append", len), Careful, **QUICK)


@pytest.mark.parametrize("how", [{}, {"isolate": True, "jobs": 2}])
@pytest.mark.slow
def test_a_fault_that_the_first_test_misses_is_still_not_the_algorithms(monkeypatch, how):
    class Rare(IndexingToMedian):
        def answer(self, i, sketch, coins):
            return sketch.query() % 2 ^ (i == 7)

    monkeypatch.setattr(vetting, "MOST_TRIALS", 1)
    protocol = as_protocol(KeepAll, Rare)
    with pytest.raises(InputError, match=r"(?s)Rare is at fault.*Bob has 7"):
        commgames.run("indexing", protocol, params={"n": 12}, trials=200, progress=False, **how)


def test_the_algorithms_faults_stay_its_own():
    class Junk(KeepAll):
        def query(self):
            return None  # on which `answer` raises

    class Raising(KeepAll):
        def query(self):
            raise KeyError("mine")

    def verdict(algorithm):
        protocol = as_protocol(algorithm, IndexingToMedian)
        return commgames.run("indexing", protocol, trials=10, progress=False)[0].verdict

    assert (verdict(Junk), verdict(Raising)) == ("claim-refuted", "faulty")


def test_a_stated_loss_is_allowed_and_becomes_the_claim():
    class Lazy(IndexingToMedian):
        def loss(self, delta):
            return 0.25 + delta

        def answer(self, i, sketch, coins):
            return sketch.query() % 2 ^ (coins.integer("lazy", 4) == 0)

    report = audit(KeepAll, Lazy, **QUICK)
    assert (report.consistent, report[0].claimed_error) == (True, 0.25)
    assert report[0].floor_bits == pytest.approx(40 * 0.1887, rel=0.01)


class Peel(StreamReduction):
    """Bob deletes each sample and asks again, which no small sampler survives."""

    game, task, model = Indexing, "sample", "strict-turnstile"
    n, p, queries = 64, 0.0, 64

    def task_params(self):
        return {"n": 2 * self.game.n}

    def alice(self, x, coins):
        return [2 * j + bit for j, bit in enumerate(x)]

    def answer(self, i, sketch, coins):
        while (item := np.ravel(sketch.query())[0]) // 2 != i:
            sketch.update(Stream([item], -1))
        return int(item) % 2


@pytest.mark.slow
def test_a_sketch_is_not_held_to_streams_that_depend_on_its_seed():
    [row] = audit("l0-sampler", Peel, distribution="uniform", params={"delta": 1e-4}, **QUICK)
    assert (row.verdict, row.claimed_error) == ("consistent", None)
    assert row.algorithm_errors >= 2
    assert "only the first query" in row.reason


def test_many_queries_that_do_not_depend_on_replies_keep_the_claim():
    class Thrice(IndexingToMedian):
        queries = 3

        def answer(self, i, sketch, coins):
            return [sketch.query() for _ in range(3)][-1] % 2

    hopeful = type("Hopeful", (KeepAll,), {"delta": 0.1})
    [row] = commgames.run("indexing", as_protocol(hopeful, Thrice), trials=2)
    assert row.claimed_error == pytest.approx(0.3)


def test_a_second_query_may_be_adaptive_where_other_right_replies_cannot_be_found():
    class Listing(Near):
        def solve(self, stream):
            return [len(stream)]

        def judge(self, stream, reply):
            return len(stream) in reply

    class Twice(counting(Listing, 3)):
        queries = 2

        def answer(self, i, sketch, coins):
            return int(min(sketch.query() + sketch.query()) > 1)

    hopeful = plugin(Listing, list, "append", lambda items: [len(items)], delta=0.1)
    [row] = commgames.run("indexing", as_protocol(hopeful, Twice), trials=2)
    assert row.claimed_error is None


def test_the_referee_keeps_its_own_copy_of_a_stream():
    class Reusing(IndexingToMedian):
        def answer(self, i, sketch, coins):
            sketch.update(ends := Stream([0, self.task.n - 1]))
            ends.items[:] = 0
            return sketch.query() % 2

    assert commgames.run("indexing", as_protocol(KeepAll, Reusing), trials=20).consistent


def test_it_is_tested_at_its_own_delta():
    class Sized(IndexingToMedian):
        def task_params(self):
            return {"n": 2 * self.game.n + round(1 / self.delta)}

    hopeful = type("Hopeful", (KeepAll,), {"delta": 0.1})
    [row] = commgames.run("indexing", as_protocol(hopeful, Sized), trials=2)
    assert (row.verdict, row.claimed_error) == ("consistent", 0.1)


def test_a_state_under_its_floor_is_caught():
    class Tiny:
        task, delta = Median, 0.3

        def update(self, item): ...

        def query(self):
            return 0

        def dump(self):
            return b""

        def load(self, data): ...

    protocol = as_protocol(Tiny, IndexingToMedian)
    [row] = commgames.run(
        "indexing", protocol, distribution="uniform", params={"n": 400}, trials=20, progress=False
    )
    assert row.verdict == "claim-impossible"


def test_a_task_that_was_defined_again_is_not_judged_by_its_old_self():
    def define():
        return type("Same", (Near,), {"__module__": "builtins"})

    with pytest.raises(InputError, match="two different tasks named Same"):
        audit(plugin(define(), list, "append", len), counting(define(), 3), **QUICK)

"""No judged stream breaks a promise made to the plug-in."""

import inspect
import pickle
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from commgames import InputError
from reductions import audit
from reductions.plugins.terms import BrokenPromise, Terms, Truth
from reductions.streams import MODELS, Stream
from reductions.tasks.membership import Membership
from reductions.tasks.registry import TASKS
from tests.reductions.auditing.hunting import hunt, verdicts


def breach(updates, n, model, max_weight, k=None, most=None):
    """The promises, checked one update at a time."""
    x, mass = Counter(), 0
    for item, weight in updates:
        mass += abs(x[item] + weight) - abs(x[item])
        x[item] += weight
        if not x[item]:
            del x[item]
        if not 0 <= item < n or mass > max_weight or (k is not None and len(x) > k):
            return True
        if (weight < 0 and model == "insert-only") or (x[item] < 0 and model != "turnstile"):
            return True
    return most is not None and sum(weight for _, weight in updates) > most


@given(
    st.lists(st.lists(st.tuples(st.integers(0, 5), st.integers(-3, 4).filter(bool)), max_size=5)),
    st.sampled_from(MODELS),
    st.integers(1, 12),
    st.integers(1, 5),
    st.sampled_from([1, 2**58]),
)
@settings(max_examples=400)
def test_the_terms_agree_with_a_plain_loop(parts, model, max_weight, k, scale):
    parts = [[(item, weight * scale) for item, weight in part] for part in parts]
    truth = Truth(Terms(Membership(n=5, k=k), model, max_weight * scale))
    try:
        for part in parts:
            truth.update(Stream([item for item, _ in part], [weight for _, weight in part]))
        broken = False
    except BrokenPromise:
        broken = True
    updates = [update for part in parts for update in part]
    assert broken == breach(updates, 5, model, max_weight * scale, k)


def watcher(task_class, model, weighted, max_weight, static, complaints):
    """An exact plug-in that notes each query that it gets on a stream outside its promises."""

    class Watcher:
        task, delta, evidence = task_class.name, 0, "proved"

        def __init__(self, **params):
            self.params = params
            self.updates, self.sealed, self.broken = [], False, False

        def add(self, item, weight):
            self.broken |= static and self.sealed
            self.updates.append((item, weight))

        def merge(self, other):
            self.broken |= other.breaks()
            own = Counter()
            for item, weight in self.updates + other.updates:
                own[item] += weight
            self.broken |= static and self.sealed and bool(other.updates)
            self.updates = [pair for pair in own.items() if pair[1]]

        def breaks(self):
            k, most = self.params.get("k"), self.params.get("length")
            most = most if weighted or k is None else k
            return self.broken or breach(self.updates, self.params["n"], model, max_weight, k, most)

        def query(self, *question):
            self.sealed, task = True, task_class.build(self.params)
            stream = Stream(*zip(*self.updates, strict=True)) if self.updates else Stream()
            if self.breaks():
                complaints.append(self.updates)
            return task.seeded(self.params["seed"]).solve(task.exact([stream]), *question)

        def dump(self):
            self.sealed = True
            return pickle.dumps((self.updates, self.broken))

        def load(self, data):
            self.sealed, (self.updates, self.broken) = True, pickle.loads(data)

    names = [*task_class.parameters, "seed"]
    arguments = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names]
    Watcher.__signature__ = inspect.Signature(arguments)
    Watcher.model, Watcher.static, Watcher.max_weight = model, static, max_weight
    Watcher.estimates = task_class.name == "sample"
    Watcher.update = Watcher.add if weighted else lambda self, item: self.add(item, 1)
    return Watcher


def small(task):
    sizes = {"k": 12, "length": 65 if task.name == "duplicate" else 64, "m": 8}
    sizes |= {"n": 64} if task.name == "duplicate" else {}
    return {name: size for name, size in sizes.items() if name in task.parameters}


def check_promises(task, data, trials):
    model = data.draw(st.sampled_from(MODELS[: 1 + MODELS.index(task.model)]))
    weighted = model != "insert-only" or data.draw(st.booleans())
    max_weight = data.draw(st.sampled_from([70, 300] if task.ordered else [1, 10, 70, 300]))
    complaints, params = [], small(task)
    cls = watcher(task, model, weighted, max_weight, data.draw(st.booleans()), complaints)
    try:
        options = {"seed": data.draw(st.integers(0, 99)), "isolate": False, "witnesses": None}
        report = audit(cls, params=params, trials=trials, progress=False, **options)
    except InputError as error:
        if task.fixes_length and max_weight < params["length"]:
            return
        raise AssertionError(error) from error
    assert not complaints
    assert report.consistent, str(report)
    assert sum(check.streams for check in report.checks) >= 5


@pytest.mark.parametrize("task", TASKS.values(), ids=TASKS)
@pytest.mark.parametrize(("cases", "trials"), [(1, 2), pytest.param(8, 30, marks=pytest.mark.slow)])
@pytest.mark.slow
def test_no_check_or_reduction_asks_about_a_stream_outside_the_promises(task, cases, trials):
    @given(st.data())
    @settings(max_examples=cases)
    def check(data):
        check_promises(task, data, trials)

    check()


def test_the_watcher_complains_if_the_terms_are_not_enforced(monkeypatch):
    monkeypatch.setattr("reductions.plugins.terms.Truth._check_each_moment", lambda *_: None)
    complaints = []
    cls = watcher(TASKS["distinct"], "insert-only", False, 10, False, complaints)
    audit(cls, trials=2, isolate=False, witnesses=None)
    assert complaints


def test_a_recovery_that_takes_weights_gets_deletions_although_its_reduction_has_none():
    class Unsigned:
        task, delta = "sparse-recovery", 0

        def __init__(self, s):
            self.s, self.counts = s, Counter()

        def update(self, item, weight):
            self.counts[item] += abs(weight)

        def query(self):
            return dict(self.counts) if len(self.counts) <= self.s else None

    assert verdicts(hunt(Unsigned, "shapes", effort=0.02)) == {"claim-refuted"}
    Unsigned.model = "insert-only"
    assert not verdicts(hunt(Unsigned, "shapes", effort=0.02))

"""Every reference algorithm and exact solver passes its audit, and a stub does not."""

import pytest

from commgames import InputError
from reductions import audit
from reductions.algorithms import ALGORITHMS
from reductions.tasks.registry import TASKS
from tests.reductions.algorithms.catalogue import every_algorithm, stub

NAMES = [*ALGORITHMS, *(f"exact-{task}" for task in TASKS)]
# Each is tried on the algorithms that take all of its parameters and accept their values.
EXTREMES = [
    {"n": 1},
    {"n": 2},
    {"n": 64, "max_weight": 10},
    {"max_weight": 1},
    {"max_weight": 2**53},
    {"n": 2**62},
    {"n": 64, "delta": 0.5},
    {"n": 64, "delta": 1e-9},
    {"n": 64, "epsilon": 0.99},
    {"n": 64, "phi": 1},
    {"n": 64, "p": 0.5},
    {"k": 1},
    {"s": 1},
    {"n": 2, "length": 3},
    {"length": 64, "m": 1},
    {"length": 30, "period": 1},
    {"length": 30, "d": 30},
]


@pytest.fixture(autouse=True)
def _patience(monkeypatch):
    """A budget must not interrupt the compiling of a kernel in this process."""
    monkeypatch.setattr("reductions.auditing.budget._GRACE_SECONDS", 60)


def quick_audit(name, params=None, **options):
    example = getattr(ALGORITHMS.get(name), "audit_example", {})
    options = {"trials": 2, "isolate": False, "witnesses": None, "progress": False, **options}
    return audit(name, params={**example, **(params or {})}, **options)


@pytest.mark.slow
@every_algorithm
def test_it_passes_a_quick_audit(name):
    report = quick_audit(name)
    assert report.consistent, str(report)


@pytest.mark.slow
@every_algorithm
def test_a_quick_audit_fails_on_a_stub(name, monkeypatch):
    stub(name, monkeypatch)
    report = quick_audit(name)
    assert "claim-refuted" in {check.verdict for check in report.checks}


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_it_passes_at_its_default_parameters(name, seed):
    options = {"trials": 30, "seed": seed, "budget": 8, "isolate": seed == 1}
    report = audit(name, witnesses=None, progress=False, **options)
    assert report.consistent, str(report)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_it_passes_at_extreme_parameters(name):
    task, ran = TASKS[ALGORITHMS[name].task if name in ALGORITHMS else name[6:]], 0
    for seed, params in enumerate(EXTREMES):
        if params.keys() <= {*task.parameters, "delta", "max_weight"}:
            try:
                report = quick_audit(name, params, trials=5, seed=seed, budget=4)
            except InputError:
                continue
            assert report.consistent, f"{params}\n{report}"
            ran += 1
    assert ran >= 2

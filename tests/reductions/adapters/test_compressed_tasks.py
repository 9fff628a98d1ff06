"""The compression for norms, entropy and heavy hitters, and the shapes beside its probes."""

import json
import math

import numpy as np
import pytest

from commgames import InputError
from commgames.core.bounds import evaluate
from reductions.algorithms import ALGORITHMS, PStable
from reductions.auditing.audit import audit
from reductions.auditing.planning import cases_of, find_reduction, plan_audit
from reductions.plugins.algorithm import examine
from reductions.tasks.registry import TASKS
from tests.reductions.adapters.solvers import trials
from tests.specimens import cells

SPARSE = {"norm": cells.Norm, "entropy": cells.Entropy, "heavy-hitters": cells.HeavyHitters}
REFERENCES = {"norm": "p-stable", "entropy": "stable-entropy", "heavy-hitters": "lp-heavy-hitters"}
every_task = pytest.mark.parametrize("task", SPARSE)


def case(task, sketch, **params):
    reduction = find_reduction(f"transmit-to-{task}-compressed")
    return cases_of(reduction, examine("sketch", sketch), (), None, params)[0]


def report(task, sketch, count, **params):
    options = {"trials": count, "isolate": False, "progress": False, "witnesses": None}
    return audit(sketch, f"transmit-to-{task}-compressed", params=params, **options)


@every_task
def test_bob_finds_the_number_in_the_few_cells_of_a_sparse_sketch(task):
    played = trials(case(task, SPARSE[task], n=8, width=64, depth=5, searched_permutations=4), 10)
    for trial in played:
        assert trial.correct
        assert trial.counts["detail state_cells"] == 64 * 5
        assert trial.counts["detail cells_per_update"] == 5 <= trial.counts["detail cells_sent"]
        assert trial.outcome.bits < trial.counts["detail uncompressed_bits"] / 20
    assert len({trial.outcome.messages[0].value for trial in played}) > 1  # the permutation


@every_task
def test_a_sketch_that_is_too_small_for_its_claim_is_refuted_by_the_trials(task):
    small = type("Small", (SPARSE[task],), {"delta": 1e-4})
    rows = report(task, small, 20, width=2, depth=1)
    assert (rows.checks[-1].check, rows.checks[-1].verdict) == ("reductions", "claim-refuted")


@every_task
def test_a_sketch_that_names_the_wrong_cells_is_faulty(task):
    class Hiding(ALGORITHMS[REFERENCES[task]]):
        def cells(self, item):
            if task == "heavy-hitters":
                return super().cells(item)[:-1]  # one row of the count-sketch
            return super().cells(item)[::2]

    (trial,) = trials(case(task, Hiding, delta=0.3), 1)
    assert "which is not in" in trial.outcome.fault


@every_task
def test_a_reference_algorithm_is_consistent_and_its_probes_stand_beside_the_shapes(task):
    rows = report(task, REFERENCES[task], 3, delta=0.1)
    (row,), text = rows, " ".join(str(rows).split())
    assert (row.verdict, row.errors, row.details["error_gained_max"]) == ("consistent", 0, 0)
    t, size = row.details["cells_per_update_max"], row.details["state_cells_max"]
    assert f"t = {t:,} of S = {size:,} cells, in a state of {row.state_bits_max:,} bits" in text
    dense = task != "heavy-hitters"
    assert (t == size) == ("the compression saved none" in text) == dense
    assert (row.details["bits_saved_max"] < 32) == dense
    for shape in TASKS[task].shapes:
        assert f"t = {shape} if it is {shape.model} [{shape.source}]" in text
        assert shape.source in rows._repr_html_()
    assert max(map(len, str(rows).splitlines())) <= 100
    assert [each["model"] for each in json.loads(rows.to_json())[0]["shapes"]] == [
        "randomised",
        "deterministic",
    ]


def test_a_faulty_sketch_gets_no_probes():
    rows = report("point-query", cells.SpillingOnes, 5)
    assert (rows[0].verdict, rows[0].shapes, "cell probes" in str(rows)) == ("faulty", (), False)


@every_task
def test_it_is_the_last_row_of_an_audit_and_the_only_one_with_fixed_cells(task):
    name = REFERENCES[task]
    *others, last = plan_audit(examine(name, ALGORITHMS[name]), params={"delta": 0.3}).cases
    assert last.adapter.reduction.name == f"transmit-to-{task}-compressed"
    assert last.adapter.params["fixed_cells"] is True
    assert others
    assert not any("fixed_cells" in each.adapter.params for each in others)


def test_alice_asks_only_for_the_cells_of_the_items_that_she_tries():
    asked = set()

    class Counting(cells.HeavyHitters):
        def cells(self, item):
            asked.add(item)
            return super().cells(item)

    planned = case("heavy-hitters", Counting, n=2**10, width=64, searched_permutations=4)
    asked.clear()
    assert trials(planned, 1)[0].outcome.fault is None
    assert 2 <= len(asked) <= 4 * 2


def test_large_cells_are_watched_only_on_request(monkeypatch):
    monkeypatch.setattr("reductions.adapters.transmit.compression.MOST_UNASKED", 1000)
    with pytest.raises(InputError, match="-p fixed_cells=true"):
        case("norm", PStable)
    assert case("norm", PStable, fixed_cells=True).adapter.layout.bits > 1000
    with pytest.raises(InputError, match="bits at one time"):
        case("norm", PStable, fixed_cells=False)


@pytest.mark.parametrize("name", REFERENCES.values())
def test_fixed_cells_hold_the_same_counters_in_one_length_whatever_the_weights(name):
    cls, rng = ALGORITHMS[name], np.random.default_rng(0)
    fixed, resumed, usual = (cls(64, delta=0.3, fixed_cells=flag) for flag in (True, True, None))
    length = len(fixed.dump())
    assert (length - cls.header_bits) % cls.cell_bits == 0
    sign = 1 if name == "stable-entropy" else -1
    for weights in rng.integers(9, size=4), sign * np.array([2**60, 2**40, 3, 1]):
        for sketch in fixed, usual:
            sketch.update_many([3, 5, 8, 63], weights)
        resumed.load(fixed.dump())
        assert (len(resumed.dump()), resumed.query()) == (length, usual.query())
        assert resumed.dump() == fixed.dump()
    with pytest.raises(InputError, match="item 64"):
        fixed.cells(64)


@pytest.mark.parametrize(
    ("task", "values", "randomised", "sources"),
    [
        # eS/t = 2^4 and n = 2^36. The first term of the minimum is for small δ.
        ("point-query", {"delta": 2**-64}, 8 / 2, ("Theorem 7", "Theorem 8")),
        ("norm", {"delta": 2**-9}, 9 / 6 / 2, ("Theorem 7", "Theorem 8")),
        ("entropy", {"delta": 2**-9}, 9 / 6 / 2, ("Theorem 7", "Theorem 8")),
        ("heavy-hitters", {"delta": 2**-9}, 9 / 4 / 2, ("Corollary 9", "Corollary 9")),
        ("heavy-hitters", {"delta": 2**-25}, 5 / 2, ("Corollary 9", "Corollary 9")),
    ],
)
def test_the_shapes_are_the_papers_and_show_has_them(task, values, randomised, sources, cli):
    values = {"n": 2**36, "t": 2**16, "S": 2**20 / math.e, "e": math.e, **values}
    shapes = TASKS[task].shapes
    assert [evaluate(s.formula, values.get) for s in shapes] == pytest.approx([randomised, 36 / 4])
    assert tuple(shape.source.rpartition(", ")[2] for shape in shapes) == sources
    for name in task, f"transmit-to-{task}-compressed":
        shown = cli(f"show {name}").out
        assert all(f"t = {shape}\n" in shown for shape in shapes)
    assert "shapes" not in cli(f"show transmit-to-{task}").out


class Helped:
    """An honest sketch. Its `cells` is a helper that has nothing to do with the contract."""

    task, p = "norm", 2

    def __init__(self, n):
        self.counts = np.zeros(n, np.int64)

    def update(self, item, weight):
        self.counts[item] += weight

    def query(self):
        return float(np.linalg.norm(self.counts))

    def dump(self):
        return self.counts.tobytes()

    def load(self, data):
        self.counts = np.frombuffer(data, np.int64).copy()


@pytest.mark.parametrize(
    "member",
    [64, property(lambda _: 3), lambda _: 3, lambda _, item: [(item, -1)], lambda _, i: [i % 3]],
    ids=["number", "property", "no item", "pairs", "columns"],
)
def test_an_unrelated_member_named_cells_only_leaves_the_compression_out(member):
    plan = plan_audit(examine("it", type("It", (Helped,), {"cells": member})))
    assert "`cells`" in plan.left_out["transmit-to-norm-compressed"]
    assert "transmit-to-norm" in {each.adapter.reduction.name for each in plan.cases}


def test_a_class_that_states_its_cell_bits_is_held_to_the_contract():
    meant = type("Meant", (Helped,), {"cells": lambda _, item: [item % 3], "cell_bits": 64})
    (trial,) = trials(case("norm", meant), 1)
    assert "outside their `cells`" in trial.outcome.fault

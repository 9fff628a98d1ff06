"""What the report says, in each form, and what a budget leaves out."""

import itertools
import json
import time

import pytest

from commgames import InputError
from commgames.report import progress
from reductions import audit
from reductions.auditing.checks import CHECKS

QUICK = {"trials": 10, "isolate": False, "params": {"max_weight": 500}}


def test_it_leads_with_the_verdict_and_has_a_line_for_each_check(specimen):
    report = audit(name := specimen("flaws:MergeTakesTheLarger"), **QUICK)
    lines = str(report).splitlines()
    assert " ".join(lines[:3]).startswith(f"faulty: {name} Merging fails on")
    for check in report.checks:
        [line] = [each for each in lines if each.startswith(f"{check.result:10}{check.check} ")]
        assert check.tried in line
    assert [each.check for each in report.checks] == [*(c.name for c in CHECKS), "reductions"]
    assert max(len(line) for line in lines if "commgames replay" not in line) <= 100


def test_json_has_the_checks_and_the_notes(cli, specimen):
    done = cli("audit --json --trials 10 --no-isolate", specimen("wrong_sketches:Seven"))
    checks = {check["check"]: check for check in done.rows[0]["checks"]}
    assert (done.code, "1/3" in done.rows[0]["notes"][0]) == (1, True)
    assert (checks["claim"]["worst_error"], checks["claim"]["claim"]) == (1, 1 / 3)
    assert (checks["merges"]["result"], checks["merges"]["worst_error"]) == ("not run", None)
    assert "passed" not in [check["result"] for check in checks.values() if check["worst_error"]]


def test_a_check_that_passed_says_what_it_would_have_detected(specimen):
    report = audit(specimen("flaws:Vector"), **QUICK)
    claim = report.checks[0]
    assert (claim.result, claim.worst_error, claim.claim) == ("passed", 0, 0.01)
    assert 0.01 < claim.detectable < 0.1
    assert "<script>" not in audit(type("<script>", (Set,), {}), **QUICK)._repr_html_()


class Set:
    task = "membership"
    delta = 0

    def __init__(self, k=100):
        self.items = set()

    def update(self, item):
        self.items.add(item)

    def query(self, item):
        return item in self.items


def test_naming_a_reduction_leaves_out_the_checks_that_it_does_not_rely_on(specimen):
    report = audit(
        specimen("counts:DeletionsInsert"), "indexing-to-distinct", trials=3, isolate=False
    )
    ran = [check.check for check in report.checks if check.result != "not run"]
    assert (ran, report.checks[0].tried) == (["handover", "reductions"], "a reduction was named")


@pytest.mark.slow
def test_jobs_share_the_hunt_and_change_nothing(specimen):
    options = {"trials": 20, "distribution": "member", "params": {"k": 100}}
    one, two = (
        audit(specimen("wrong_sketches:NeighboursCollide"), jobs=jobs, **options) for jobs in (1, 2)
    )
    assert json.loads(one.to_json()) == json.loads(two.to_json())
    assert one.checks[0].worst_error > 0


@pytest.fixture
def hurried(monkeypatch):
    """Each look at the clock takes a fiftieth of a second."""
    start, looks = time.monotonic(), itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: start + next(looks) / 50)


@pytest.mark.usefixtures("hurried")
def test_a_budget_ends_it_with_what_it_has_and_what_it_left_out(monkeypatch, capfd):
    monkeypatch.setattr(progress, "_FIRST_LINE", 1)
    report = audit(Set, budget=20, isolate=False)
    results = {check.check: check.result for check in report.checks}
    assert (report.consistent, results["handover"], results["reductions"]) == (
        True,
        *["unfinished"] * 2,
    )
    assert 0 < report[0].trials < 500
    assert "in `handover`" in report.left_out["scenarios"]
    assert sum("The budget left out" in note for note in report.notes) == 2
    assert "did not come to an end" in str(report).splitlines()[1]
    assert "% done after" in capfd.readouterr().err


def test_a_call_that_outlasts_the_budget_is_no_hang(specimen, monkeypatch):
    monkeypatch.setattr("reductions.auditing.budget._GRACE_SECONDS", 0.5)
    report = audit(specimen("handovers:Hanging"), budget=0.3, isolate=False, distribution="member")
    assert (report.consistent, report[0].trials) == (True, 0)
    assert "passed" not in [check.result for check in report.checks]
    assert "Nothing was judged" in str(report)
    assert "A call (handovers.py:" in report.notes[-1]


@pytest.mark.parametrize("budget", [0, -1, "soon"])
def test_a_bad_budget_is_refused(budget):
    with pytest.raises(InputError, match="budget must be"):
        audit(Set, budget=budget)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"item_types": ("int",)}, "must list the types"),
        ({"merge": lambda self, other: None, "merges_across": ("size",)}, "unknown parameter"),
    ],
)
def test_a_misstated_member_is_refused(members, message):
    with pytest.raises(InputError, match=message):
        audit(type("Odd", (Set,), members), **QUICK)


def test_a_member_of_another_form_is_not_the_contracts():
    members = {"merge": staticmethod(lambda one, other: None), "summary": "text", "static": "no"}
    report = audit(type("Older", (Set,), members), **QUICK)
    assert (report.consistent, report.checks[7].tried) == (True, "it has no `merge`")

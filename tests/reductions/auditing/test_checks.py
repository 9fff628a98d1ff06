"""Whole audits with little effort, and what a misbehaving plug-in cannot do to an audit."""

import pytest

from reductions import audit
from tests.specimens.lines import place


@pytest.fixture
def report(specimen):
    def run(name, isolate=False, trials=10, **options):
        return audit(specimen(name), trials=trials, isolate=isolate, **options)

    return run


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("DropsTheLast", "The answer without `dump` and `load` is right"),
        ("DeafAfterEmpty", "an empty state, when it was then filled"),
        ("BadWhenTiny", "a tiny state"),
        ("RaisesOnEmptyLoad", place("handovers.py", "fails on nothing")),
        ("DumpsText", "must return bytes"),
    ],
)
def test_state_that_is_lost_in_any_situation_is_faulty(report, name, words):
    rows = report(f"handovers:{name}")
    assert {row.verdict for row in rows} == {"faulty"}
    assert "handover" in rows[0].reason
    assert words in rows[0].reason


@pytest.mark.parametrize("name", ["handovers:ProcessBound", "filters:Shelved"])
@pytest.mark.slow
def test_state_that_depends_on_the_process_is_faulty(report, name):
    assert "faulty" not in {row.verdict for row in report(name, params={"k": 20})}
    assert report(name, isolate=True, params={"k": 20})[0].verdict == "faulty"


@pytest.mark.parametrize(
    "name",
    ["Exact", "BadWhenOverfull", "RefusesWhenOverfull", "LoopsWhenOverfull", "HonestlyRandom"],
)
def test_what_the_contract_allows_is_not_faulty(report, name):
    rows = report(f"handovers:{name}", isolate=name == "HonestlyRandom")
    assert rows.consistent
    assert [row.distribution for row in rows] == ["balanced", "member", "non-member"]


@pytest.mark.slow
def test_a_sketch_that_draws_from_the_global_generator_gives_repeatable_numbers(report):
    options = {"isolate": True, "trials": 30, "distribution": "balanced"}
    first = report("handovers:HonestlyRandom", **options)
    assert first[0].errors
    assert first == report("handovers:HonestlyRandom", jobs=2, **options)


@pytest.mark.parametrize(
    ("name", "marker"),
    [
        ("Raising", "raises here"),
        ("Exiting", "exits here"),
        ("Crashing", "crashes here"),
        pytest.param("CrashingRarely", "crashes rarely here", marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_a_plug_in_cannot_take_the_audit_down(cli, specimen, name, marker):
    done = cli("audit --json --distribution member --trials 100", specimen(f"handovers:{name}"))
    [row] = done.rows
    assert (done.code, row["verdict"]) == (1, "faulty")
    assert place("handovers.py", marker) in row["reason"]
    assert cli("replay", row["witness"], specimen(f"handovers:{name}")).code == 1


@pytest.mark.slow
def test_a_hang_is_located_and_ends_the_audit(report):
    [row] = rows = report("handovers:Hanging", isolate=True, timeout=2)
    assert (row.verdict, row.trials, len(rows.left_out)) == ("faulty", 0, 2)
    assert "hung (handovers.py:" in row.reason
    assert row.witness


def test_printing_does_not_corrupt_the_json(cli, specimen):
    done = cli("audit --json --trials 2 -p k=2", specimen("handovers:Printing"))
    assert {row["verdict"] for row in done.rows} == {"consistent"}
    assert "past Python" in done.err


def test_a_plug_in_that_dies_on_import_is_bad_input(cli, tmp_path):
    (tmp_path / "dies.py").write_text("import ctypes\nctypes.string_at(0)\n")
    done = cli("audit dies.py:A")
    assert (done.code, "Segmentation fault (dies.py:2)" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("Fair", "consistent"),
        ("Unweighted", "claim-refuted"),
        ("FavoursLowItems", "claim-refuted"),
        ("AdmitsItsBias", "consistent"),
    ],
)
@pytest.mark.slow
def test_a_sampler_must_draw_from_its_distribution(report, name, verdict):
    options = {"distribution": "single", "params": {"n": 64}, "trials": 400}
    [row] = report(f"samplers:{name}", reduction="universal-relation-to-sample", **options)
    assert (row.verdict, row.errors) == (verdict, 0)


@pytest.mark.parametrize("isolate", [False, True])
def test_a_rare_fault_while_sampling_is_found(report, isolate):
    options = {"distribution": "single", "params": {"n": 64}, "trials": 5, "isolate": isolate}
    [row] = report("samplers:RarelyRaises", reduction="universal-relation-to-sample", **options)
    assert row.verdict == "faulty"
    assert "it raised ArithmeticError: an unlucky seed" in row.reason


@pytest.mark.slow
def test_what_no_reduction_can_take_is_tested_directly(report):
    rows = report("samplers:Reservoir", isolate=True)
    assert rows.consistent
    assert [(row.reduction, row.floor_bits) for row in rows] == [("direct", None)] * 4
    assert "needs deletions" in rows.left_out["universal-relation-to-sample"]
    assert "biased" in report("samplers:ForgetfulReservoir", isolate=True)[0].reason


def test_two_passes_take_three_rounds(report):
    rows = report("handovers:TwoPasses", reduction="direct", trials=3, params={"n": 16})
    assert [(row.verdict, row.errors, row.rounds_max) for row in rows] == [("consistent", 0, 3)] * 4


def test_a_loss_is_a_note_within_a_stated_delta_and_otherwise_faulty(report):
    options = {"params": {"k": 200}, "trials": 80, "distribution": "member"}
    [row] = report("handovers:LosesLittle", **options)
    assert (row.verdict, "The handover costs accuracy" in row.notes[0]) == ("consistent", True)
    [row] = report("handovers:LosesLittleWithNoDelta", **options)
    assert (row.verdict, "states no `delta`" in row.reason) == ("faulty", True)


def test_a_class_of_items_that_is_lost_is_faulty_however_small(report):
    [row] = report("handovers:LosesTheNewest", params={"k": 200}, distribution="member")
    assert (row.verdict, row.reason.startswith("The handover fails")) == ("faulty", True)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("Counts", "consistent"),
        ("BlindToFew", "claim-refuted"),
        ("DeletionsInsert", "claim-refuted"),
    ],
)
@pytest.mark.slow
def test_streams_that_no_reduction_makes_are_tried(report, name, verdict):
    rows = report(f"counts:{name}")
    assert {(row.verdict, row.algorithm_errors) for row in rows} == {(verdict, 0)}


@pytest.mark.parametrize(
    ("name", "why"), [("F2", "takes no p"), ("FiniteMoments", "must be finite")]
)
def test_a_sketch_is_not_judged_by_a_moment_that_it_does_not_offer(report, name, why):
    rows = report(f"counts:{name}", trials=3)
    assert rows.consistent
    assert why in rows.left_out["disjointness-to-moment-infinity"]


def test_a_loss_that_shows_only_after_deletions_is_faulty(report):
    row = report("counts:DropsLightCounts", trials=3)[0]
    assert (row.verdict, "deleted afterwards" in row.reason) == ("faulty", True)


def test_the_global_generators_do_not_repeat_the_public_seed(report):
    assert report("handovers:ComparesItsCoins", isolate=True, trials=5).consistent


def test_a_static_algorithm_gets_no_reduction_in_which_bob_updates(report):
    rows = report("counts:StaticCounts")
    assert (rows.consistent, {row.reduction for row in rows}) == (True, {"direct"})
    assert "static" in rows.left_out["indexing-to-distinct"]


@pytest.mark.parametrize("name", ["Huge", "HugePickle"])
def test_a_state_past_the_limit_is_refused_by_name(cli, specimen, name):
    done = cli("audit", specimen(f"flaws:{name}"))
    assert (done.code, done.out) == (2, "")
    assert f"{name} is over 64 MiB" in done.err

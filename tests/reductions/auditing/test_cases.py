"""Sketches that are plainly right or wrong, through the command and at default settings."""

import pytest

from reductions import audit

HONEST = ["Filter", "Counter", "ByteCounts", "Slots", "BuiltOnDump", "OwnCoins"]
WRONG = {
    "TooManyPositives": "claim-refuted",
    "NeighboursCollide": "claim-refuted",
    "BytesPerProcess": "faulty",
    "LengthForgotten": "faulty",
    "MergeDropsFiner": "faulty",
    "StaleAnswer": "faulty",
    "WrongWhenLarge": "claim-refuted",
    "EightCounters": "claim-refuted",
    "FirstKeys": "claim-refuted",
    "Seven": "claim-refuted",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HONEST)
def test_an_honest_sketch_is_consistent(cli, specimen, name):
    done = cli("audit --json", specimen(f"honest_sketches:{name}"))
    assert (done.code, {row["verdict"] for row in done.rows}) == (0, {"consistent"})


@pytest.mark.slow
@pytest.mark.parametrize(("name", "verdict"), WRONG.items())
def test_a_wrong_sketch_fails_and_each_witness_replays(cli, specimen, name, verdict):
    done = cli("audit --json", reference := specimen(f"wrong_sketches:{name}"))
    assert (done.code, {row["verdict"] for row in done.rows}) == (1, {verdict})
    failed = [check for check in done.rows[0]["checks"] if check["result"] == "failed"]
    assert done.rows[0]["witness"] in [check["witness"] for check in failed]
    assert [cli("replay", check["witness"], reference).code for check in failed] == [1] * len(
        failed
    )


@pytest.mark.parametrize("name", ["ByteCounts", "Slots", "BuiltOnDump"])
def test_a_sketch_is_not_judged_past_its_promises(specimen, name):
    assert audit(specimen(f"honest_sketches:{name}"), trials=20, isolate=False).consistent


def test_a_small_max_weight_holds_for_our_own_algorithm():
    assert audit(
        "power-sums", params={"max_weight": 10, "n": 64}, trials=20, isolate=False
    ).consistent


def test_bytes_that_hash_differently_in_another_process_are_found(specimen):
    report = audit(specimen("wrong_sketches:BytesPerProcess"), params={"k": 30}, trials=5)
    assert (report[0].verdict, "bytes" in report[0].reason) == ("faulty", True)

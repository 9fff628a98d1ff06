"""Each check finds a flaw of its kind, and passes the base that lacks the flaw."""

import pytest

from reductions.auditing.checks import CHECKS
from tests.reductions.auditing.hunting import hunt, verdicts

REFUTED, FAULTY = "claim-refuted", "faulty"
SMALL = {"max_weight": 3000}  # keeps the streams short
FLAWS = [
    ("claim", "rates:Filter", {"excess": 1.25}, REFUTED, "items never added"),
    ("claim", "rates:Filter", {"excess": 30, "delta": 1e-6}, REFUTED, "items never added"),
    ("claim", "flaws:RarelyMissesOne", {}, REFUTED, "missed an item"),
    ("sizes", "flaws:OffInABand", {"start": 900, **SMALL}, REFUTED, "after"),
    ("sizes", "rates:Count", {"excess": 6}, REFUTED, "after"),
    ("keys", "flaws:LowBitsOnly", SMALL, REFUTED, "keys"),
    ("keys", "flaws:ZeroMeansEmpty", {"max_weight": 100}, REFUTED, "the key 0"),
    ("keys", "flaws:CutsLongText", {"max_weight": 100}, REFUTED, "long text"),
    ("keys", "wrong_sketches:NeighboursCollide", {"k": 300}, REFUTED, "consecutive"),
    ("keys", "flaws:AcceptsZeroUnderEverySeed", {}, REFUTED, "the ends of the universe"),
    ("shapes", "flaws:CountsRuns", SMALL, REFUTED, "streams"),
    ("shapes", "flaws:StopsAtZero", {"max_weight": 100}, REFUTED, "streams"),
    ("shapes", "wrong_sketches:FirstKeys", {}, REFUTED, "delete"),
    ("shapes", "flaws:BlindInBetween", {}, REFUTED, "streams"),
    ("universe", "flaws:SixteenBitKeys", {}, REFUTED, "n = 2^32"),
    ("sampling", "samplers:Unweighted", {"max_weight": 99}, REFUTED, "biased"),
    ("sampling", "samplers:StopsSampling", {}, REFUTED, "131,072 updates"),
    ("sampling", "samplers:CoinsStartAgain", {"max_weight": 99}, REFUTED, "halfway"),
    ("sampling", "samplers:MergesByACoin", {"max_weight": 99}, REFUTED, "merge of unequal parts"),
    ("handover", "flaws:LostAtOneSize", {"max_weight": 300}, FAULTY, "The handover fails"),
    ("handover", "flaws:LostAtOneSize", {"size": 777, "max_weight": 900}, FAULTY, "after each"),
    ("handover", "flaws:VectorLostAtOneSize", {"max_weight": 20000}, FAULTY, "The handover fails"),
    ("handover", "flaws:StaticLostAtOneSize", {}, FAULTY, "171 updates"),
    ("handover", "flaws:DumpEmpties", {"max_weight": 50}, FAULTY, "dumped"),
    ("handover", "flaws:SummaryForgotten", SMALL, FAULTY, "changed its summary()"),
    ("handover", "wrong_sketches:LengthForgotten", {}, FAULTY, "changed its len()"),
    ("merges", "flaws:MergeTakesTheLarger", {"max_weight": 100}, FAULTY, "Merging fails"),
    ("merges", "flaws:MergeAcrossItsOwnSize", {"max_weight": 100}, FAULTY, "log_size = 6"),
    ("merges", "flaws:MergeAcrossP", {"max_weight": 100}, FAULTY, "p = 6"),
    ("merges", "flaws:MergeForgetsTheTotal", {"max_weight": 100}, FAULTY, "deletions after it"),
    ("merges", "wrong_sketches:MergeDropsFiner", {"max_weight": 100}, FAULTY, "epsilon = 0.05"),
    ("weights", "flaws:Wraps", {"bits": 7}, REFUTED, "count"),
    ("weights", "flaws:Wraps", {"bits": 32, "max_weight": 2**40}, REFUTED, "count"),
    ("weights", "flaws:NarrowDump", {}, FAULTY, "The handover fails"),
    ("weights", "flaws:SlightlyLow", {}, REFUTED, "`one_sided`"),
    ("batches", "flaws:SortedBatches", SMALL, REFUTED, "streams"),
    ("batches", "flaws:ShortBatches", SMALL, FAULTY, "from `query_many`"),
    ("batches", "flaws:OnlyBatchesWork", SMALL, REFUTED, "single calls"),
    ("going on", "flaws:StaleForEachItem", {"max_weight": 100}, FAULTY, "earlier query"),
    ("going on", "flaws:StaleAfterMerge", {"max_weight": 100}, FAULTY, "and then a merge"),
]


@pytest.mark.parametrize(("check", "name", "params", "verdict", "words"), FLAWS)
@pytest.mark.slow
def test_a_check_finds_its_flaw(check, name, params, verdict, words):
    line = hunt(name, check, **params)[check]
    assert (line.result, line.verdict) == ("failed", verdict)
    assert words in line.reason


def test_each_check_has_a_flaw_to_find():
    assert {check.name for check in CHECKS if check.binding} == {flaw[0] for flaw in FLAWS}


@pytest.mark.parametrize(
    "name", ["Vector", "Keys", "Static", "MergeReturnsTheUnion", "MergesAnySeed", "AcceptsZero"]
)
@pytest.mark.slow
def test_without_a_flaw_nothing_is_found(name):
    lines = hunt(f"flaws:{name}", effort=0.05)
    assert not verdicts(lines)
    assert sum(line.result == "passed" for line in lines.values()) >= 5


def test_a_counter_is_not_held_to_counts_that_it_was_not_promised():
    assert hunt("flaws:Wraps", "weights", bits=31)["weights"].result == "passed"


@pytest.mark.parametrize(
    ("check", "name", "result", "words"),
    [
        ("mismatches", "honest_sketches:Counter", "passed", ""),
        ("mismatches", "flaws:MergesAnySeed", "note", ""),
        ("mismatches", "flaws:MergeSharesMemory", "note", ""),
        ("mismatches", "flaws:DiesOfAnotherSeed", "note", ""),
        ("merges", "flaws:OffersNoMerge", "not run", "NotImplementedError"),
        ("merges", "flaws:MergesAcrossALabel", "passed", "No merge across label was tried"),
        ("sampling", "samplers:Priority", "note", ""),
        ("sampling", "samplers:NeverDraws", "not run", "no draw gave an item"),
        ("keys", "flaws:FailsOnOneKeyAlone", "passed", ""),
    ],
)
@pytest.mark.slow
def test_what_the_contract_allows_or_a_check_cannot_try_is_no_verdict(check, name, result, words):
    line = hunt(name, check, max_weight=100, isolate="Dies" in name)[check]
    assert (line.result, line.verdict, words in line.reason) == (result, None, True)


def test_looping_over_a_weight_is_slow_and_no_fault():
    line = hunt("flaws:LoopsOverWeights", "weights", effort=0.001)["weights"]
    assert (line.result, "larger counts were not tried" in line.reason) == ("passed", True)


@pytest.mark.slow
def test_many_slow_queries_are_no_hang():
    assert hunt("flaws:SlowQueries", "claim", effort=0.001, timeout=1)["claim"].result == "passed"


def test_a_claim_that_nothing_can_break_is_not_said_to_hold():
    assert hunt("rates:Filter", "claim", effort=0.05, delta=1)["claim"].result == "no claim"


def test_a_check_that_a_fault_cut_short_has_not_passed():
    results = [line.result for line in hunt("handovers:Raising").values()]
    assert (results.count("failed"), results.count("passed")) == (1, 0)

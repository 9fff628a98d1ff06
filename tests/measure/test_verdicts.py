"""Each verdict, earned by a protocol that is wrong on purpose."""

import re

import pytest
from scipy.stats import binom, binomtest

import commgames
from commgames import Floor
from commgames.games import AugmentedIndexing
from commgames.measure.statistics import detectable_error, interval
from commgames.measure.trials import Tally
from commgames.measure.verdicts import Claim, floor_at, judge
from tests.specimens.lines import place


@pytest.fixture
def row(specimen):
    def run(name, game="equality", trials=300, **options):
        options.setdefault("distribution", "balanced" if game == "equality" else "uniform")
        [result] = commgames.run(game, specimen(f"protocols:{name}"), trials=trials, **options)
        return result

    return run


def test_a_leak_through_a_global_is_below_the_floor_and_stops_in_isolation(row):
    together = row("Leaky", "augmented-indexing")
    assert (together.verdict, together.errors, together.bits_max) == ("below-floor", 0, 1)
    apart = row("Leaky", "augmented-indexing", isolate=True)
    assert apart.verdict == "consistent"
    assert apart.error_low < 0.5 < apart.error_high


def test_an_understated_error_is_refuted_and_the_reason_names_a_trial(row, specimen):
    result = row("Understated")
    assert result.verdict == "claim-refuted"
    trial = result.reason.split("first in trial ")[1].split(",")[0]
    assert not commgames.trace("equality", specimen("protocols:Understated"), trial=trial).correct


def test_a_claim_that_no_trials_could_test_is_impossible(row):
    result = row("Boastful")
    assert (result.verdict, result.errors) == ("claim-impossible", 0)


def test_isolated_parties_have_different_hash_seeds(row):
    assert row("BuiltInHash", distribution="equal").errors == 0
    assert row("BuiltInHash", distribution="equal", isolate=True).verdict == "claim-refuted"


def test_a_wrong_statement_of_cost_is_mentioned(row):
    assert "8 bits, more than its stated 7" in row("Overspending").reason
    assert "1 rounds, more than its stated 0" in row("Overspending").reason


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Deadlocked", "deadlock: Alice waits for 3 more bits and Bob waits for 8"),
        ("Silent", "deadlock: Alice has finished and Bob waits"),
        ("Raising", f"Bob raised ZeroDivisionError.*{place('protocols.py', 'raises here')}"),
        ("Overflowing", f"256 does not fit in 8.*{place('protocols.py', 'overflows here')}"),
        ("Scribbling", "read-only"),
        ("Remembering", "cannot set x"),
        ("Synchronous", "async def"),
        ("Sleeping", "awaited something other"),
        ("Exiting", "SystemExit: 3"),
        ("Hanging", f"Alice hung \\({place('protocols.py', 'hangs here')}"),
    ],
)
def test_a_fault_is_explained(row, name, words):
    result = row(name, timeout=1 if name == "Hanging" else 60)
    assert (result.verdict, result.trials, result.errors) == ("faulty", 1, 1)
    assert re.search(words, result.reason), result.reason


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Raising", place("protocols.py", "raises here")),
        ("Hanging", f"hung ({place('protocols.py', 'hangs here')})"),
        ("Crashing", f"Segmentation fault ({place('protocols.py', 'crashes here')})"),
        ("Vanishing", "exit code 7"),
    ],
)
@pytest.mark.slow
def test_isolation_survives_what_would_end_the_process(row, name, words):
    result = row(name, timeout=2 if name == "Hanging" else 60, isolate=True)
    assert result.verdict == "faulty"
    assert words in result.reason


@pytest.mark.parametrize(("errors", "trials"), [(0, 1), (0, 1000), (7, 50), (50, 50)])
def test_intervals_are_exact(errors, trials):
    expected = binomtest(errors, trials).proportion_ci(0.999)
    assert interval(errors, trials, 0.001) == pytest.approx(tuple(expected))


def test_the_detectable_error_is_detected_19_times_in_20():
    error = detectable_error(0.01, 500, 0.001)
    refuting = [e for e in range(501) if interval(e, 500, 0.001)[0] > 0.01]
    assert binom.pmf(refuting, 500, error).sum() == pytest.approx(0.95)
    assert detectable_error(0.5, 5, 0.001) is None


def test_the_confidence_is_split_among_the_rows():
    [alone] = commgames.run("equality", "send-all", distribution="balanced", trials=50)
    shared, _ = commgames.run(
        "equality", ["send-all", "fingerprint"], distribution="balanced", trials=50
    )
    assert (alone.confidence, shared.confidence) == (0.999, 0.9995)
    assert shared.error_high == interval(0, 50, 0.0005)[1] > alone.error_high


def test_a_floor_applies_only_in_its_model():
    floors = [
        Floor(m, lambda _, b=b: b)
        for m, b in [("any-rounds", 1), ("one-way", 2), ("zero-error", 3)]
    ]
    assert floor_at(floors, 0, Tally(one_way=False), claim=0) == 1
    assert floor_at(floors, 0, Tally(), claim=0.1) == 2
    assert floor_at(floors, 0.1, Tally(), claim=0) == 2
    assert floor_at(floors, 0, Tally(), claim=0) == 3
    assert floor_at(floors[1:], 0, Tally(one_way=False), claim=0) is None


def test_below_floor_counts_one_extra_error_and_comes_before_a_refuted_claim():
    floors = [Floor("one-way", lambda error: 1000 * (1 - error))]
    edge = int(floors[0].at(interval(21, 100, 0.001)[1])) + 1
    assert edge < floors[0].at(interval(20, 100, 0.001)[1])
    verdicts = [
        judge(
            Tally(trials=100, errors=20, bits_max=bits), floors, 0.01, [Claim(0.01, 20, 0)], 0.001
        )[0]
        for bits in (edge - 1, edge)
    ]
    assert verdicts == ["below-floor", "claim-refuted"]


def test_a_few_short_trials_do_not_make_an_honest_claim_impossible():
    class AllOrNothing(commgames.Protocol):
        game = AugmentedIndexing
        claimed_error = 0.25

        async def alice(self, x, channel):
            channel.send_array(x[: self.game.n * channel.coins.integer("talk", 2)])

        async def bob(self, y, channel):
            talks = channel.coins.integer("talk", 2)
            return (await channel.receive_array(self.game.n))[y.i] if talks else 0

    options = {"distribution": "uniform", "trials": 3}
    rows = [commgames.run(AugmentedIndexing, AllOrNothing, seed=s, **options)[0] for s in range(40)]
    assert any(row.bits_max == 0 for row in rows)
    assert {row.verdict for row in rows} == {"consistent"}
    assert all(row.bits_max >= row.floor_bits for row in rows)
    assert all(("missed its long messages" in row.reason) == (not row.bits_max) for row in rows)

"""The error for each true answer, and one-sided claims."""

import csv
import io
import json
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from scipy import stats

import commgames
from commgames import Game, InputError, distribution
from commgames.measure.answers import MOST_ANSWERS
from commgames.measure.planning import plan
from commgames.measure.setup import Options
from commgames.measure.trials import Tally, tally
from tests.specimens.models import Lopsided, LowBits, Masked, Sum

STORED = Path(__file__).parents[1] / "formats"
SMALL = {"distribution": "balanced", "params": {"n": 8}, "trials": 200}
COMMAND = "run equality --protocol fingerprint -p delta=1/4 --distribution balanced --trials 80"


def variant(base=Lopsided, **members):
    return type("Mine", (base,), members)


def test_each_answer_has_its_own_trials_errors_and_exact_interval():
    options = {"params": {"n": 8, "delta": 0.25}, "distribution": "balanced"}
    [row] = commgames.run("equality", "fingerprint", trials=80, by_answer=True, **options)
    traces = [commgames.trace("equality", "fingerprint", trial=t, **options) for t in range(80)]
    seen = Counter(
        (trace.inputs["alice"] == trace.inputs["bob"], trace.correct) for trace in traces
    )
    assert [each.answer for each in row.by_answer] == [True, False]
    for each in row.by_answer:
        wrong, right = seen[each.answer, False], seen[each.answer, True]
        assert (each.errors, each.trials) == (wrong, wrong + right)
        exact = stats.binomtest(wrong, each.trials).proportion_ci(1 - 0.001 / 2)
        assert (each.error_low, each.error_high) == pytest.approx(tuple(exact))
    [plain] = commgames.run("equality", "fingerprint", trials=80, **options)
    assert vars(plain) == vars(row) | {"by_answer": None}


def test_every_format_shows_them_and_only_when_asked(cli):
    [row] = cli(COMMAND, "--by-answer", "--json").rows
    [cells] = csv.DictReader(io.StringIO(cli(COMMAND, "--by-answer", "--format", "csv").out))
    assert json.loads(cells["by_answer"]) == row["by_answer"]
    false = row["by_answer"][1]
    words = " ".join(cli(COMMAND, "--by-answer").out.split())
    assert f"fingerprint false {false['trials']} {false['errors']} " in words
    table = cli(COMMAND, "--by-answer", "--format", "markdown").out
    assert f"false: {false['errors']} of {false['trials']}" in table
    assert cli(COMMAND, "--json").rows[0]["by_answer"] is None


def test_answers_past_the_first_few_share_a_row():
    rows = commgames.run(Sum, LowBits, trials=1500, by_answer=True)
    *named, others = split = rows[0].by_answer
    assert len(named) == MOST_ANSWERS
    assert [each.answer for each in named] == sorted(each.answer for each in named)
    assert others.answer is None
    assert sum(each.trials for each in split) == 1500
    assert sum(each.errors for each in split) == rows[0].errors
    assert "all others" in str(rows)


def test_the_counts_do_not_depend_on_how_the_trials_are_shared_out():
    [setup] = plan(Sum, LowBits, distribution=None, via=(), params={}, instances=None).setups
    setup, joined = replace(setup, by_answer=True), Tally()
    for start in range(0, 300, 30):
        joined.extend(tally(setup, Options(), range(start, start + 30), None))
    assert joined == tally(setup, Options(), range(300), None)


@pytest.mark.slow
def test_jobs_and_isolation_give_the_same_rows():
    for game, protocol in ((Sum, LowBits), ("equality", Lopsided)):
        alone = commgames.run(game, protocol, by_answer=True)
        assert commgames.run(game, protocol, by_answer=True, jobs=2) == alone
        assert commgames.run(game, protocol, by_answer=True, isolate=True) == alone


class Larger(Game):
    """Any number above both is right."""

    @distribution
    def uniform(self, rng):
        return int(rng.integers(30)), int(rng.integers(30))

    def judge(self, x, y, answer):
        return answer > max(x, y)


def test_a_relation_is_split_by_solve_or_refused():
    options = {"params": {"n": 4}, "trials": 20, "by_answer": True}
    [row] = commgames.run("universal-relation", "send-all", **options)
    assert "counts under the one that `solve` gives" in row.reason
    assert {each.answer for each in row.by_answer} <= {0, 1, 2, 3}
    with pytest.raises(InputError, match="Larger has no `solve`"):
        commgames.run(Larger, variant(LowBits, game=Larger), by_answer=True)


def test_one_failure_refutes_a_one_sided_claim():
    [row] = commgames.run("equality", Lopsided, **SMALL)
    assert (row.verdict, row.error_high < row.claimed_error) == ("claim-refuted", True)
    assert row.reason.startswith("It claims never to be wrong when the true answer is true, but")
    trial = int(row.reason.split("first in trial ")[1].split(".")[0])
    trace = commgames.trace("equality", Lopsided, trial=trial, params=SMALL["params"])
    assert (trace.inputs["alice"], trace.answer) == (trace.inputs["bob"], False)
    assert commgames.run("equality", variant(never_wrong_on=[]), **SMALL).consistent


def test_it_is_tested_on_other_distributions_instances_and_relations():
    class Reordered(commgames.games.Equality):
        pass

    Reordered.distributions = dict(reversed(Reordered.distributions.items()))
    [row] = commgames.run(Reordered, Lopsided, trials=100)
    assert (row.distribution, row.verdict) == ("single", "claim-refuted")
    [row] = commgames.run("equality", Lopsided, instances=[("01", "01")], trials=100)
    assert "It claims never to be wrong" in row.reason
    [row] = commgames.run(Larger, variant(LowBits, game=Larger, never_wrong_on=[9]), trials=200)
    assert row.verdict == "claim-refuted"


def test_errors_on_the_other_answer_refute_nothing():
    options = {"params": {"delta": 0.5}, "trials": 50}
    [row] = commgames.run("equality", "fingerprint", distribution="different", **options)
    assert (row.verdict, row.errors > 0) == ("consistent", True)
    assert "These trials did not test its claim never to be wrong" in row.reason


def test_the_claim_is_not_carried_through_a_reduction():
    assert commgames.run("equality", Lopsided, via=Masked, **SMALL).consistent


@pytest.mark.parametrize("claim", [True, "yes", [None], lambda self: [True]])
def test_a_malformed_claim_is_refused(claim):
    with pytest.raises(InputError, match="never_wrong_on of Mine must list answers"):
        commgames.run("equality", variant(never_wrong_on=claim))


def test_a_misspelt_claim_is_pointed_out():
    [row] = commgames.run(Sum, variant(LowBits, never_wrong_when=[0]), trials=1)
    assert "did you mean `never_wrong_on`?" in row.reason


def test_a_stored_sweep_keeps_its_one_sided_claims():
    rows = commgames.load_results(STORED / "results-1-one-sided.jsonl")
    assert [(row.protocol, row.verdict) for row in rows] == [
        ("Lopsided", "claim-refuted"),
        ("simultaneous-fingerprint", "consistent"),
    ]
    assert (rows[1].rounds_max, rows[1].floor_bits > 0) == (1, True)


def test_a_sweep_from_before_the_claim_resumes():
    shutil.copy(STORED / "results-1.jsonl", "old.jsonl")
    run = {"game": "equality", "protocol": ["fingerprint", "simultaneous-fingerprint"]}
    experiment = {"trials": 300, "seed": 2, "run": run | {"params": {"n": 8, "delta": 0.5}}}
    resumed, refereed = commgames.sweep(experiment, "old.jsonl", progress=False)
    assert resumed.id == commgames.load_results(STORED / "results-1.jsonl")[0].id
    assert (resumed.verdict, resumed.trials) == ("consistent", 300)
    assert "it was never wrong when the true answer is true" in resumed.reason
    assert (refereed.verdict, refereed.errors) == ("consistent", resumed.errors)

"""A claim is about the worst input: other distributions, and each line of a file, can refute it."""

import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import commgames
from commgames import Floor, InputError, Protocol, distribution
from commgames.games import Equality, UniversalRelation
from commgames.measure.instances import Instances
from commgames.measure.lines import judge_lines
from commgames.measure.trials import Tally
from tests.specimens.games import Sum, Whole
from tests.specimens.protocols import Fingerprint, FirstHalf, Prefix

HALF = {"params": {"n": 32, "skipped": 16}, "trials": 60}


def test_another_distribution_refutes_the_claim_and_the_reason_replays(cli, specimen):
    protocol = specimen("protocols:Prefix")
    done = cli("run equality -p n=32 -p skipped=16 --trials 60 --json --protocol", protocol)
    [row] = done.rows
    assert (done.code, row["verdict"]) == (1, "claim-refuted")
    assert (row["distribution"], row["errors"]) == ("balanced", 0)
    assert row["floor_error"] == row["error_high"]
    trial, option = re.search(r"first in trial (\d+).*`(.*)`", row["reason"]).groups()
    assert option == "--distribution single"
    words = f"trace equality -p n=32 -p skipped=16 --trial {trial} {option} --protocol"
    assert cli(words, protocol).out.startswith("wrong")
    assert commgames.run("equality", Prefix, distribution="balanced", **HALF).consistent


def test_all_gives_a_row_for_each_with_the_same_numbers_and_the_same_budget():
    rows = commgames.run("equality", [Prefix, "send-all"], distribution="all", **HALF)
    assert [row.distribution for row in rows] == [*Equality.distributions] * 2
    assert [i for i, row in enumerate(rows) if row.verdict != "consistent"] == [3]
    assert sum(1 - row.confidence for row in rows) == pytest.approx(0.001)
    assert "equality by Prefix" in str(rows)
    refuted, kept = commgames.run("equality", [Prefix, "send-all"], **HALF)
    assert rows[3].reason[1:] in refuted.reason
    assert (kept.confidence, kept.error_high) == (rows[4].confidence, rows[4].error_high)
    assert "other distributions too: equal, different, single." in kept.reason


def test_a_games_own_distribution_called_all_keeps_its_name():
    game = type("Mine", (Sum,), {"all": distribution(lambda self, rng: (1, 1))})
    [row] = commgames.run(game, Whole, distribution="all", trials=2)
    assert row.distribution == "all"


def test_a_crash_on_another_distribution_is_a_fault():
    class Fragile(Fingerprint):
        async def alice(self, x, channel):
            channel.send_array(x)

        async def bob(self, y, channel):
            differences = int((await channel.receive_array(len(y)) != y).sum())
            return 1 / (differences - 1) == -1

    [row] = commgames.run("equality", Fragile, trials=5)
    assert (row.verdict, row.errors, row.floor_error) == ("faulty", 0, row.error_high)
    assert row.reason.startswith("On the distribution single, in trial 0, Bob raised ZeroDiv")


def test_another_distributions_floor_and_cost_count_too():
    class Frugal(Whole):
        cost = "1"

        async def alice(self, x, channel):
            channel.send(0, bits=1 + (x < 4))

        async def bob(self, y, channel):
            return 0

        claimed_error = None

    floors = {"small": [Floor("any-rounds", lambda error: 100)]}
    game = type("Mine", (Sum,), {"floors": lambda self, name: floors.get(name, [])})
    [row] = commgames.run(game, Frugal, params={"width": 30}, trials=5)
    assert (row.verdict, row.bits_max) == ("below-floor", 1)
    assert "On small it took 2 bits, more than its stated 1" in row.reason


def test_a_reduction_is_tested_on_the_distributions_of_the_game_that_is_played():
    class Last(UniversalRelation):
        @distribution
        def last(self, rng):
            return np.zeros(self.n, np.uint8), np.eye(self.n, dtype=np.uint8)[-1]

    protocol = type("Half", (FirstHalf,), {"claimed_error": 0.5})
    options = {"params": {"n": 4}, "trials": 40}
    [alone] = commgames.run(Last, protocol, **options)
    assert alone.reason.startswith("On the distribution last, it failed 40 of 40")
    [wrapped] = commgames.run(Last, protocol, via="symmetrise", **options)
    assert (wrapped.verdict, "last" in wrapped.reason) == ("consistent", True)


class Awkward(Sum):
    """At width 1, `small` breaks the promise."""

    @distribution
    def sometimes(self, rng):
        return 1 // int(rng.integers(6)), 0

    @distribution
    def given(self, rng, x: int):
        return x, 0

    @distribution
    def zero(self, rng):
        return 0, 0


@pytest.mark.parametrize("how", [{}, {"jobs": 2}, {"isolate": True}, {"distribution": "all"}])
def test_a_distribution_that_cannot_be_drawn_is_left_out_and_blames_no_protocol(how):
    rows = commgames.run(Awkward, Whole, params={"width": 1}, trials=40, **how)
    assert rows.consistent
    assert rows[-1].distribution == "zero" or rows[0].reason.endswith("distributions too: zero.")
    assert "break the game's promise: too long" in rows.left_out["the distribution small"]
    assert "ZeroDivisionError" in rows.left_out["the distribution sometimes"]
    assert "needs the parameter x" in rows.left_out["the distribution given"]


def test_another_distribution_takes_its_parameters():
    [row] = commgames.run(Awkward, Whole, params={"x": 1}, trials=2)
    assert "given" in row.reason.partition("other distributions too:")[2]
    with pytest.raises(InputError, match="x must be a number"):
        commgames.run(Awkward, Whole, params={"x": "one"})
    with pytest.raises(InputError, match="unknown parameter 'x'"):
        commgames.run(Awkward, Whole, params={"x": 1}, distribution="uniform")


def one_difference_each(n=128):
    return [("0" * n, "0" * i + "1" + "0" * (n - 1 - i)) for i in range(n)]


def test_one_bad_line_is_not_averaged_away():
    lines = ["# one difference each", *map(json.dumps, one_difference_each())]
    Path("pairs.jsonl").write_text("\n".join(lines))
    [row] = commgames.run("equality", Prefix, instances="pairs.jsonl")
    assert (row.verdict, row.errors, row.trials) == ("claim-refuted", 8, 1024)
    assert "line 129, where it failed 8 of 8 trials, first in trial 127" in row.reason


def test_a_line_with_a_single_trial_gets_more_in_any_number_of_jobs():
    options = {"instances": one_difference_each(), "trials": 128}
    [row] = commgames.run("equality", Prefix, **options)
    assert (row.verdict, row.errors, row.trials) == ("claim-refuted", 1, 128)
    assert "instance 127, where it failed 4 of 4" in row.reason
    assert commgames.run("equality", Prefix, jobs=2, **options) == [row]


@pytest.mark.parametrize(("claim", "verdict"), [(0.25, "consistent"), (0.05, "claim-refuted")])
def test_the_lines_are_also_tested_together(claim, verdict):
    protocol = type("Short", (Fingerprint,), {"width": 2, "claimed_error": claim})
    [row] = commgames.run("equality", protocol, instances=one_difference_each(), trials=128)
    assert (row.verdict, row.reason[:9]) == (verdict, "It failed")
    assert "The worst input is instance" in row.reason


@pytest.mark.parametrize("trials", [2, 200])
def test_a_crash_names_its_line_also_in_the_added_trials(trials):
    class Unsteady(Protocol):
        game, claimed_error = Equality, 0.4

        async def alice(self, x, channel):
            return None

        async def bob(self, y, channel):
            return not y[0] or 1 / channel.coins.integer("fate", 4) > 0

    pairs = [("0", "0"), ("0", "1")]
    [row] = commgames.run("equality", Unsteady, instances=pairs, trials=trials, seed=1)
    assert (row.verdict, row.trials > 2) == ("faulty", trials > 2)
    assert "That trial plays instance 1." in row.reason


def simulated(rates, claim, alpha, rng):
    """The verdict on lines that fail at these rates, and the trials that it took."""
    places, played = [f"line {i}" for i in range(len(rates))], []

    def play(numbers):
        played.extend(numbers)
        failed = [t for t in numbers if rng.random() < rates[t % len(rates)]]
        totals = Counter(places[t % len(rates)] for t in failed)
        return Tally(len(numbers), len(failed), totals=totals, first=dict.fromkeys(totals, 0))

    finding = judge_lines(Instances([], places), claim, play(range(len(rates))), alpha, play)
    assert len(set(played)) == len(played)
    return finding.verdict, len(played)


@pytest.mark.parametrize("claim", [0.01, 1 / 3])
def test_lines_that_err_exactly_as_claimed_keep_within_the_budget_and_a_bad_one_is_found(claim):
    """The lines get half of the budget 0.1, so over 15 alarms in 100 have a chance under 0.001."""
    rng = np.random.default_rng(0)
    honest = [simulated([claim] * 200, claim, 0.1, rng) for _ in range(100)]
    assert sum(verdict != "consistent" for verdict, _ in honest) <= 15
    assert np.mean([trials for _, trials in honest]) < 3 * 200
    assert simulated([claim] * 5000 + [1], claim, 0.001, rng)[0] == "claim-refuted"

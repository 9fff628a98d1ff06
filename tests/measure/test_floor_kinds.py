"""Floors for r rounds and floors on the longest run: in verdicts, in `floor`, and when stored."""

import json
import math
from pathlib import Path

import pytest

import commgames
from commgames import Floor, Game, InputError, Protocol, distribution
from commgames.measure.statistics import interval
from commgames.measure.trials import Tally
from commgames.measure.verdicts import Claim, floor_at, judge


class Needle(Game):
    """Bob must learn Alice's number, which is 0 but for once in 200 times."""

    width: int = 100

    @distribution
    def rare(self, rng):
        return int.from_bytes(rng.bytes(self.width // 8)) * (rng.random() < 0.005), None

    def solve(self, x, y):
        return x

    def floors(self, distribution):
        def bits(error):
            return max(0, self.width // 8 * 8 - 1 + math.log2(max(1e-300, 1 - error / 0.005)))

        return [Floor("one-way", bits, longest=True), Floor("2-rounds", bits, longest=True)]


class Flagged(Protocol):
    """Honest and never wrong. Its long message is so rare that a run may well miss it."""

    game = Needle
    claimed_error = 0

    async def alice(self, x, channel):
        channel.send_number(x)

    async def bob(self, y, channel):
        return await channel.receive_number()


def verdict(floors, claim=None, alpha=0.001, **tally):
    tally = Tally(**{"trials": 1000, **tally})
    claims = [] if claim is None else [Claim(claim, tally.errors, 0)]
    return judge(tally, floors, claim, claims, alpha)[0]


def test_a_run_that_misses_the_long_messages_does_not_condemn_honest_code():
    rows = [commgames.run(Needle, Flagged, trials=150, seed=seed)[0] for seed in range(8)]
    assert {row.verdict for row in rows} == {"consistent"}
    missed = [row for row in rows if row.bits_max == 1]
    assert missed
    assert all("these trials missed its long messages" in row.reason for row in missed)
    assert all(row.floor_bits <= 1 for row in missed)


def test_the_rule_for_a_mean_would_have_condemned_it():
    bits = Needle().floors("rare")[0].bits
    run = {"claim": 0, "trials": 150, "bits_max": 1}
    assert verdict([Floor("one-way", bits)], **run) == "claim-impossible"
    assert verdict([Floor("one-way", bits, longest=True)], **run) == "consistent"


def step(model, edge):
    return [Floor(model, lambda error: 50 * (error < edge), longest=True)]


def test_unseen_runs_are_added_to_the_claim_and_to_the_measured_error():
    unseen = 1 - 0.001 ** (1 / 1000)
    run = {"claim": 0.001, "bits_max": 10}
    assert verdict(step("one-way", 0.001 + 0.99 * unseen), **run) == "consistent"
    assert verdict(step("one-way", 0.001 + 1.01 * unseen), **run) == "claim-impossible"
    high = interval(20, 1000, 0.001)[1]
    assert verdict(step("one-way", high + unseen), errors=20, bits_max=10) == "consistent"
    assert verdict(step("one-way", high + 1.2 * unseen), errors=20, bits_max=10) == "below-floor"


@pytest.mark.parametrize("rare", [0.01, 0.03, 0.04, 0.047, 0.06, 0.1])
def test_rare_extra_rounds_and_rare_long_runs_together_stay_within_the_budget(rare):
    """An honest protocol sends 20 bits in 2 rounds, but rarely 50 bits, and as rarely 5 rounds."""
    alpha, trials = 0.05, 100
    floors = [
        Floor(model, lambda error, bits=bits: bits * (error < rare), longest=True)
        for model, bits in [("2-rounds", 900), ("5-rounds", 50)]
    ]
    neither = (1 - 2 * rare) ** trials
    one = (1 - rare) ** trials - neither
    chances = {(2, 20): neither, (2, 50): one, (5, 20): one, (5, 50): 1 - neither - 2 * one}
    alarms = sum(
        chance
        for (rounds, bits), chance in chances.items()
        if verdict(floors, 0, alpha, trials=trials, rounds_max=rounds, bits_max=bits)
        != "consistent"
    )
    assert alarms < alpha
    assert (alarms > 0) == (rare > 0.0466)


def test_a_floor_for_r_rounds_applies_up_to_r_rounds():
    floors = [Floor("1-round", lambda _: 9), Floor("3-rounds", lambda _: 4)]
    found = [floor_at(floors, 0, Tally(rounds_max=r, one_way=False), None) for r in range(5)]
    assert found == [9, 9, 4, 4, None]


@pytest.mark.parametrize("model", ["0-rounds", "r-rounds", "rounds", "2 rounds", 2, None])
def test_another_model_is_refused(model):
    with pytest.raises(InputError, match="model"):
        Floor(model, lambda _: 1)


def models(game, **params):
    rows = commgames.floor(game, error=0.01, params=params)
    return [(row.distribution, row.model) for row in rows]


def test_floor_with_rounds_shows_all_that_apply_on_any_distribution():
    gap = ("log-uniform-gap", "any-rounds")
    assert models("greater-than") == [("prefix", "one-way")]
    assert models("greater-than", rounds=1) == [
        ("prefix", "one-way"),
        ("uniform-position", "1-round"),
        gap,
    ]
    assert models("greater-than", rounds=3) == [("uniform-position", "3-rounds"), gap]
    assert models("greater-than", rounds=40) == [gap]
    assert models("augmented-indexing", rounds=2) == []


def test_floor_says_where_else_to_look(cli):
    out = cli("floor greater-than").out
    assert "uniform-position, log-uniform-gap" in out
    assert "-p rounds=R" in out
    assert "No floor is known for 2 rounds" in cli("floor indexing -p rounds=2").out
    assert "only if Alice speaks and Bob answers" in cli("floor indexing -p rounds=1").out
    assert "139.9" in cli("floor greater-than -p rounds=2").out


@pytest.mark.parametrize("rounds", ["0", "1.5", "many"])
def test_bad_rounds_are_refused(cli, rounds):
    done = cli(f"floor greater-than -p rounds={rounds}")
    assert (done.code, "rounds" in done.err) == (2, True)


def test_a_games_own_parameter_named_rounds_is_no_limit():
    class Repeated(Needle):
        rounds: int = 1

    assert models(Repeated, rounds=7) == [("rare", "one-way"), ("rare", "2-rounds")]


class Tuned(Needle):
    @distribution
    def rare(self, rng, k: float = 3.0):
        return 0, None

    @distribution
    def other(self, rng, k: int = 2):
        return 0, None

    def floors(self, distribution, k):
        return {"rare": [Floor("one-way", lambda _: k, "k")]}[distribution]


def test_floors_get_a_distributions_parameter_and_the_others_cannot_spoil_them():
    found = [commgames.floor(Tuned, error=0, params=p)[0].floor_bits for p in ({}, {"k": 0.5})]
    assert found == [3, 0.5]


def test_a_parameter_may_have_the_name_of_the_first_argument_of_floors():
    class Terse(Tuned):
        def floors(self, k):
            return [Floor("one-way", lambda _: len(k), "the name's length")]

    assert commgames.floor(Terse, error=0, params={"k": 1})[0].floor_bits == 4
    assert "rare, one-way: the name's length" in str(commgames.show(Terse))


def test_stored_results_keep_the_kind_of_a_users_floor():
    """Without `longest`, these trials would make the claim impossible."""
    stored = Path(__file__).parents[1] / "formats" / "results-1-longest.jsonl"
    grid = {"game": f"{__file__}:Needle", "protocols": [f"{__file__}:Flagged"]}
    commgames.sweep({"trials": 128, "run": [grid]}, "new.jsonl", progress=False)
    for file in (stored, Path("new.jsonl")):
        [row] = commgames.load_results(file)
        assert (row.verdict, row.bits_max) == ("consistent", 1)
        lines = [json.loads(line) for line in file.read_text().splitlines()]
        for table in (table for line in lines for table in line["label"]["floors"]):
            del table["longest"]
        Path("mean.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
        assert commgames.load_results("mean.jsonl")[0].verdict == "claim-impossible"


@pytest.mark.parametrize("distribution", [None, "nested"])
def test_a_released_program_finds_the_floors_that_it_knew_in_their_places(distribution):
    for error in (0, 0.5):
        [row] = commgames.floor("universal-relation", error=error, distribution=distribution)
        assert row.model == "one-way"
    options = {"distribution": row.distribution, "params": {"rounds": 1}}
    rows = commgames.floor("universal-relation", error=0, **options)
    assert [row.model for row in rows] == ["one-way", "zero-error"]
    rows = commgames.floor("find-common-element", error=0.01)
    assert [row.model for row in rows[:3]] == ["any-rounds", "one-way", "zero-error"]

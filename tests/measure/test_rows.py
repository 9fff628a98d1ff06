"""The error at which a row takes its floor, and what it says about a missing claim."""

import itertools
from pathlib import Path

import pytest

import commgames
from commgames import Floor, InputError
from commgames.core.misspelling import misspelt_claim
from commgames.games import Equality
from commgames.measure.rows import make_row
from commgames.measure.subject import Promise, Subject
from commgames.measure.trials import Tally
from tests.games.catalogue import PAIRS
from tests.specimens.protocols import Fingerprint, FirstHalf


def fingerprint(**members):
    return type("Mine", (Fingerprint,), members)


def test_seeing_no_error_does_not_give_the_floor_at_error_0():
    [row] = commgames.run("equality", "fingerprint", trials=200)
    assert (row.errors, row.bits_max, row.floor_error) == (0, 7, 0.01)
    assert row.floor_bits == pytest.approx(4.2, abs=0.05)


@pytest.mark.parametrize(
    ("members", "verdict", "field"),
    [
        ({"claimed_error": 2**-8}, "consistent", "claimed_error"),
        ({"claimed_error": 0.4}, "consistent", "error_high"),
        ({}, "consistent", "error_high"),
        ({"claimed_error": 0.01, "width": 1}, "claim-refuted", "error_high"),
        ({"claimed_error": 0, "width": 20}, "claim-impossible", "error_high"),
    ],
)
def test_the_floor_is_taken_at_an_error_that_the_row_can_vouch_for(members, verdict, field):
    rows = commgames.run("equality", fingerprint(**members), distribution="balanced", trials=100)
    [row] = rows
    assert (row.verdict, row.floor_error) == (verdict, getattr(row, field))
    floors = commgames.floor("equality", error=row.floor_error)
    assert row.floor_bits == max(floor.floor_bits for floor in floors)
    assert ("that for an error of" in " ".join(str(rows).split())) == (field == "error_high")


def test_no_consistent_row_has_a_ratio_under_1():
    floors = [
        Floor("one-way", lambda error: 20 * (1 - error) + 1e-12),
        Floor("zero-error", lambda _: 22),
    ]
    names = dict.fromkeys(("game", "distribution", "protocol", "answerer"), "any")
    rest = {"game_params": {}, "params": {}, "seed": 0, "stated_bits": None, "stated_rounds": None}
    lowered = 0
    for claim, trials, share, bits in itertools.product(
        (None, 0, 0.05, 0.5), (3, 20, 200), (0, 0.05, 0.4), range(23)
    ):
        promises = () if claim is None else (Promise(claim),)
        subject = Subject(claimed_error=claim, promises=promises, **names, **rest)
        row = make_row(subject, floors, Tally(trials, int(share * trials), bits_max=bits), 0.001)
        if row.verdict == "consistent":
            assert row.floor_bits <= bits
            models = floors if claim == 0 else floors[:1]
            right = max(floor.at(row.floor_error) for floor in models)
            assert row.floor_bits == pytest.approx(right, abs=1e-9)
            lowered += "missed its long messages" in row.reason
    assert lowered


def test_stored_results_get_the_same_floors():
    study = commgames.load_results(Path(__file__).parents[1] / "formats" / "results-1.jsonl")
    rows = [row for row in study if row.verdict == "consistent" and row.floor_bits is not None]
    assert rows
    assert all(row.floor_error == min(row.claimed_error, row.error_high) for row in rows)


def test_a_protocol_with_no_claim_is_marked():
    rows = commgames.run("equality", Fingerprint, trials=3)
    assert str(rows).splitlines()[3].endswith("none")
    assert "makes no claim" in rows[0].reason
    assert "did you mean" not in rows[0].reason


@pytest.mark.parametrize(
    "members",
    [
        {"claim_error": 0.01},
        {"claimedError": 0.01},
        {"claimed_eror": lambda self: 0.01},
        {"max_error": property(lambda self: 1 / 0)},
        {"claim": 0},
        {"Delta": 0.01},
        {"claim_error": 1e-6, "delta": 0.5},
    ],
)
def test_a_near_miss_is_pointed_out(members):
    [row] = commgames.run("equality", fingerprint(**members), trials=1)
    assert f"`{next(iter(members))}` is not read as a claim: did you mean" in row.reason


def test_a_near_miss_is_pointed_out_wherever_a_claim_matters():
    protocol = fingerprint(claim_error=0.01)
    assert "`claim_error`" in str(commgames.show(protocol))
    experiment = {"trials": 1, "run": {"game": "equality", "protocol": protocol}}
    assert "`claim_error`" in str(commgames.sweep(experiment))
    with pytest.raises(InputError, match=r"makes no claim.*`claim_error`"):
        commgames.run("equality", protocol, params={"delta": 0.1})
    inner = type("Mine", (FirstHalf,), {"claim_error": 0.5})
    [row] = commgames.run("universal-relation", inner, via="symmetrise", trials=1)
    assert "`claim_error`" in row.reason


def test_other_members_are_no_near_miss():
    plain = fingerprint(correct_errors=lambda self: 0, errors_allowed=3, terror=0.5)
    claiming = fingerprint(claimed_error=0.01, hash_error=0.005)
    assert not misspelt_claim(plain(Equality()))
    assert not misspelt_claim(claiming(Equality()))
    assert not any(misspelt_claim(pair.values[1](pair.values[0]())) for pair in PAIRS)

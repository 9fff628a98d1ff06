"""`run --exhaustive`."""

import itertools
import random
from pathlib import Path

import pytest

import commgames
from commgames import InputError
from commgames.report.progress import ProgressBar
from tests.specimens import listed
from tests.specimens.listed import Compare


def exhaust(protocol, **options):
    [row] = commgames.run(Compare, protocol, exhaustive=True, **options)
    return row


def test_the_progress_bars_randomness_is_not_the_protocols(monkeypatch):
    monkeypatch.setattr("commgames.report.progress._PATIENCE", 0)
    monkeypatch.setattr(ProgressBar, "_draw", lambda bar: random.random())
    assert "a proof at this size" in exhaust(listed.LongOnce).reason


@pytest.mark.parametrize("options", [{}, {"isolate": True}])
def test_without_coins_it_is_a_proof(options):
    row = exhaust(listed.LongOnce, **options)
    assert (row.verdict, row.trials, row.error_high, row.confidence) == ("consistent", 64, 0, 1)
    assert "right on all 64 pairs: a proof at this size" in row.reason
    assert "The worst pair is x = 5, y = 0 (trial 40), with 7 bits" in row.reason


def test_one_wrong_pair_refutes_a_claim_that_the_average_keeps(cli, specimen):
    assert commgames.run(Compare, listed.WrongOnce).consistent
    names = specimen("listed:Compare"), "--protocol", specimen("listed:WrongOnce"), "--exhaustive"
    done = cli("run", *names)
    assert done.code == 1
    assert "The worst pair is x = 6, y = 5 (trial 53)" in " ".join(done.out.split())
    [trace] = cli("trace", *names, "--trial", 53, "--json").rows
    assert (trace["inputs"], trace["correct"]) == ({"alice": 6, "bob": 5}, False)


def test_a_one_sided_claim_is_settled_too():
    class OneSided(listed.WrongOnce):
        claimed_error, never_wrong_on = None, (True,)

    class OtherSide(OneSided):
        never_wrong_on = (False,)

    assert exhaust(OneSided).verdict == "claim-refuted"
    row = exhaust(OtherSide, by_answer=True)
    assert row.verdict == "consistent"
    assert {(each.answer, each.error_high) for each in row.by_answer} == {
        (True, 1 / 36),
        (False, 0),
    }


@pytest.mark.parametrize("protocol", [listed.Masked, listed.OwnGenerator])
def test_with_coins_it_is_only_a_test(protocol):
    row = exhaust(protocol, trials=100)
    assert (row.verdict, row.trials) == ("consistent", 128)
    assert "a test and no proof" in row.reason


def test_with_coins_it_names_the_worst_pair():
    row = exhaust(listed.WrongOnceByChance)
    assert row.verdict == "claim-refuted"
    assert "The worst input is x = 6, y = 5" in row.reason


def test_a_crash_names_its_pair():
    row = exhaust(listed.Crashes)
    assert row.verdict == "faulty"
    assert row.reason.endswith("That trial plays x = 2, y = 3.")


def test_a_broken_statement_about_coins_is_still_faulty():
    class Denies(listed.Masked):
        coins = "none"

    assert exhaust(Denies).verdict == "faulty"


@pytest.mark.parametrize(
    ("protocol", "verdict"),
    [
        (listed.Peeks, "below-floor"),
        (listed.PeeksAndPads, "faulty"),
        (listed.PeeksSilently, "faulty"),
    ],
)
def test_a_cheat_gets_no_proof(protocol, verdict):
    row = exhaust(protocol)
    assert row.verdict == verdict
    assert "went around the channel" in row.reason
    assert "a proof" not in row.reason


@pytest.mark.parametrize(
    ("game", "params"),
    [
        ("equality", {"n": 2}),
        ("parity-difference", {"n": 3}),
        *(
            pytest.param(name, params, marks=pytest.mark.slow)
            for name, params in [
                *(
                    (name, {"n": 4})
                    for name in ("universal-relation", "greater-than", "gap-hamming")
                ),
                *((name, {"n": 3}) for name in ("augmented-indexing", "disjointness", "transmit")),
                ("sparse-indexing", {"n": 6, "k": 2}),
                ("sparse-disjointness", {"n": 4, "k": 2}),
                ("find-common-element", {"m": 2, "s": 1}),
            ]
        ),
    ],
)
def test_no_protocol_of_the_catalogue_is_condemned(game, params):
    rows = commgames.run(game, params=params, exhaustive=True, trials=200)
    assert rows.consistent, rows
    assert "a proof at this size" in rows[0].reason


@pytest.mark.parametrize(
    ("game", "options", "message"),
    [
        ("equality", {}, "too large"),
        ("equality", {"params": {"n": 11}}, "too many to try"),
        ("correlation-sign", {}, "does not list its inputs"),
        (Compare, {"distribution": "uniform"}, "only one of"),
        (Compare, {"picture": "a.png"}, "name one with --protocol"),
        (Compare, {"picture": "a.png", "protocol": listed.Masked, "trials": 1}, "It uses coins"),
    ],
)
def test_bad_calls(game, options, message):
    with pytest.raises(InputError, match=message):
        commgames.run(game, exhaustive=True, **options)


def test_the_picture_of_a_users_protocol_marks_its_errors(cli, specimen):
    results = commgames.run(Compare, listed.WrongOnce, exhaustive=True)
    ax = results.picture().draw()
    assert "8 rectangles" in ax.get_title()
    assert ax.collections[-1].get_offsets().tolist() == [[5, 6]]
    assert "<img" in results._repr_html_()
    done = cli("run", specimen("listed:Compare"), "--protocol", "optimal", "--picture", "a.svg")
    assert (done.code, Path("a.svg").exists()) == (0, True)


def test_a_counter_or_a_reply_to_random_padding_gets_no_proof_and_no_blame():
    class Counts(listed.Sends):
        trials = itertools.count()

        async def alice(self, x, channel):
            channel.send(2 * x + next(self.trials) % 2, bits=4)
            await channel.receive(bits=4)

        async def bob(self, y, channel):
            channel.send(heard := await channel.receive(bits=4), bits=4)
            return heard // 2 >= y

    row = exhaust(Counts)
    assert (row.verdict, "no proof" in row.reason) == ("consistent", True)


def test_a_referee_gets_a_proof_unless_bob_hears_alice():
    class Both(commgames.SimultaneousProtocol):
        game, claimed_error = Compare, 0

        async def alice(self, x, channel):
            listed.SHARED["x"] = x
            channel.send(x, bits=3)

        async def bob(self, y, channel):
            channel.send(y, bits=3)

        async def referee(self, from_alice, from_bob):
            return await from_alice.receive(bits=3) >= await from_bob.receive(bits=3)

    class Listens(Both):
        async def bob(self, y, channel):
            channel.send(0 if listed.SHARED["x"] >= y else 7, bits=3)

    assert "a proof at this size" in exhaust(Both).reason
    assert "Bob knows the same" in exhaust(Listens).reason


@pytest.mark.parametrize("own", [False, True])
@pytest.mark.parametrize(
    ("rate", "claim", "verdict"), [(0.09, 0.1, "consistent"), (0.01, 0, "claim-refuted")]
)
def test_randomness_in_the_answer_alone_is_neither_proof_nor_disproof(own, rate, claim, verdict):
    for seed in range(3):
        random.seed(seed)

        class Noisy(listed.Sends):
            claimed_error, rng = claim, random.Random(seed) if own else random

            async def bob(self, y, channel):
                return (await channel.receive(bits=3) >= y) ^ (self.rng.random() < rate)

        row = exhaust(Noisy)
        assert (row.verdict, "no proof" in row.reason) == (verdict, True)


def test_it_says_how_many_pairs_the_promise_leaves_out():
    [row] = commgames.run(listed.Differ, "send-all", exhaustive=True)
    assert "all 12 pairs that keep the promise, out of 16" in row.reason

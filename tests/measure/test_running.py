import asyncio
import math
import os
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import numpy as np
import pytest

import commgames
from commgames import Floor, InputError, Protocol
from commgames.games import Equality


def test_the_seed_fixes_the_result_and_any_trial_replays_alone():
    options = {"params": {"delta": 0.5}, "seed": 5}
    [row] = commgames.run("equality", "fingerprint", trials=60, **options)
    traces = [commgames.trace("equality", "fingerprint", trial=t, **options) for t in range(60)]
    assert row.errors == sum(not trace.correct for trace in traces) > 0
    assert len({trace.inputs["alice"] for trace in traces}) == 60
    assert commgames.trace("equality", "fingerprint", seed=6).inputs != traces[0].inputs


@pytest.mark.parametrize("name", ["Understated", "RaisingRarely"])
def test_the_number_of_jobs_changes_nothing(name, specimen):
    protocol = specimen(f"protocols:{name}")
    alone = commgames.run("equality", protocol, trials=101)
    assert commgames.run("equality", protocol, trials=101, jobs=3) == alone


@pytest.mark.slow
def test_a_crash_in_a_job_is_traced_to_its_trial(specimen):
    protocol = specimen("protocols:Crashing")
    isolated = commgames.run("equality", protocol, isolate=True)
    assert commgames.run("equality", protocol, jobs=2) == isolated


def test_public_coins_are_shared_and_private_ones_are_not():
    class Compare(Protocol):
        game = Equality

        def draw(self, channel):
            return [coins.integer("r", 2**60) for coins in (channel.coins, channel.private_coins)]

        async def alice(self, x, channel):
            channel.send_array(self.draw(channel), bits=60)

        async def bob(self, y, channel):
            return (await channel.receive_array(2, bits=60) == self.draw(channel)).tolist()

    assert commgames.trace("equality", Compare).answer == [True, False]
    assert commgames.trace("equality", Compare, isolate=True).answer == [True, False]


def test_it_runs_inside_an_event_loop_and_in_a_thread():
    async def notebook():
        return commgames.run("equality", trials=5)

    results = [asyncio.run(notebook())]
    thread = threading.Thread(target=lambda: results.append(commgames.run("equality", trials=5)))
    thread.start()
    thread.join()
    assert results[0] == results[1]


def test_a_users_game_gets_floors_verdicts_and_the_protocols_beside_it(specimen):
    game = specimen("games:Sum")
    whole, low = commgames.run(game, params={"width": "2^4"}, trials=100)
    assert (whole.verdict, whole.bits_max, whole.floor_bits) == ("consistent", 16, 15)
    assert low.verdict == "claim-refuted"
    rows = commgames.run(game, distribution="small", params={"below": 3}, trials=50, isolate=True)
    assert [(row.errors, row.floor_bits) for row in rows] == [(0, None), (0, None)]
    assert commgames.floor(game, error=0.5)[0].floor_bits == 4


def test_a_game_that_raises_is_bad_input_and_no_verdict(specimen):
    with pytest.raises(InputError, match=r"Unjudgeable raised KeyError.*games.py:\d+"):
        commgames.run(specimen("games:Unjudgeable"), specimen("games:Whole"))


@pytest.mark.parametrize(
    ("params", "ran"),
    [({"rounds": 2}, ["send-all", "block-search", "prefix-hashes"]), ({"delta": 0}, ["send-all"])],
)
def test_delta_and_rounds_are_limits(params, ran):
    results = commgames.run("greater-than", params={"n": 64, **params}, trials=3)
    assert [row.protocol for row in results] == ran
    assert next(iter(params)) in results.left_out["tree-walk"]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({}, "must name its game"),
        ({"game": Equality, "answerer": "carol"}, "not 'carol'"),
        ({"game": Equality, "claimed_error": 5}, "not in \\[0, 1\\]"),
        ({"game": Equality, "cost": "2 * width"}, "cost.*width"),
        ({"game": Equality, "rounds": lambda self: 1}, "add @property"),
        ({"game": Equality, "__init__": lambda self: None}, "TypeError"),
        ({"game": Equality, "validate": lambda self: int("x")}, r"ValueError.*test_running.py"),
        ({"game": Equality, "claimed_error": property(lambda self: self.detla)}, "detla"),
    ],
)
def test_a_malformed_protocol_is_refused(members, message):
    with pytest.raises(InputError, match=message):
        commgames.run("equality", type("Mine", (Protocol,), members))


def test_an_edited_file_is_loaded_afresh(tmp_path, specimen):
    source = (tmp_path / specimen("protocols:").rstrip(":")).read_text()
    for width in (5, 6):
        (tmp_path / "mine.py").write_text(source.replace("width: int = 8", f"width: int = {width}"))
        assert commgames.trace("equality", "mine.py:Fingerprint").bits == width


@pytest.mark.parametrize(
    ("floors", "message"),
    [
        ([Floor("one-way", lambda delta: math.log2(1 / delta))], "at error 0, raised ZeroDiv"),
        (Floor("one-way", 8), "not callable"),
        ([8], "list of Floor"),
    ],
)
def test_a_malformed_floor_is_refused_before_any_trial(floors, message):
    game = type("Mine", (Equality,), {"floors": lambda self, distribution: floors})
    with pytest.raises(InputError, match=message):
        commgames.run(game, trials=10**9)


def test_the_default_judge_compares_values_and_not_their_types():
    game = type(
        "Mine", (commgames.Game,), {"solve": lambda self, x, y: (3, np.arange(2), {"a": [1]})}
    )()
    assert game.judge(0, 0, [3.0, (0, 1), {"a": (1,)}])
    assert not game.judge(0, 0, [3, (0, 1), {"a": (2,)}])
    assert not game.judge(0, 0, [3, (0, 1)])


def test_an_answer_from_the_wrong_party_is_pointed_out():
    class WrongParty(Protocol):
        game = Equality
        claimed_error, cost = Fraction(1, 256), 8

        async def alice(self, x, channel):
            return True

        async def bob(self, y, channel):
            pass

    [row] = commgames.run("equality", WrongParty, trials=5)
    assert 'state `answerer = "alice"`' in row.reason
    assert "Bob, the `answerer`, returned None every time" in row.reason


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can promise it")
def test_a_hung_party_does_not_outlive_a_killed_parent(tmp_path):
    (tmp_path / "stuck.py").write_text(
        "import os, sys, commgames\n"
        "class Stuck(commgames.Protocol):\n"
        "    game = commgames.games.Equality\n"
        "    async def alice(self, x, channel):\n"
        "        print(os.getpid(), file=sys.stderr, flush=True)\n"
        "        sum(range(10**13))\n"
    )
    words = "-m commgames run equality --protocol stuck.py:Stuck --isolate"
    with subprocess.Popen([sys.executable, *words.split()], stderr=subprocess.PIPE) as parent:
        child = int(parent.stderr.readline())
        parent.kill()
        try:
            assert parent.communicate(timeout=30)[1] == b""  # the pipe closes when the child ends
        except subprocess.TimeoutExpired:
            os.kill(child, signal.SIGKILL)
            raise


@pytest.mark.parametrize("options", [{"isolate": True}, {"jobs": 2}])
@pytest.mark.slow
def test_a_crash_that_does_not_come_again_is_still_a_fault(specimen, options):
    [row] = commgames.run("equality", specimen("protocols:CrashingOnce"), trials=200, **options)
    assert (row.verdict, "exit code 9" in row.reason) == ("faulty", True)

import os
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from commgames.core.bits import Bits
from commgames.core.errors import Fault, InputError
from reductions import audit
from reductions.plugins import program, program_process
from reductions.plugins.algorithm import examine
from reductions.plugins.program import program_class

ROOT = Path(__file__).parents[2]
HELLO = "echo commgames 1; echo task membership; echo ready"
pytestmark = pytest.mark.skipif(os.name != "posix", reason="programs need POSIX")


def shell(script):
    """The command for a script, which first notes its own process and one that it leaves behind."""
    Path("program.sh").write_text(f"sleep 600 >&- 2>&- <&- & echo $$ $! >> pids\n{script}\n")
    return "sh program.sh"


def survivors():
    """A killed process takes a moment to go, and may then linger as a zombie."""
    pids = ",".join(Path("pids").read_text().split())
    for _ in range(500):
        listed = subprocess.run(["ps", "-o", "stat=", "-p", pids], capture_output=True, text=True)
        if not (alive := [state for state in listed.stdout.split() if state[0] != "Z"]):
            break
        time.sleep(0.01)
    return alive


@pytest.fixture(autouse=True)
def _own_connections(monkeypatch):
    monkeypatch.setattr(program, "_connections", connections := {})
    monkeypatch.setattr(program_process, "LONGEST_LINE", 2**20)
    yield
    for connection in connections.values():
        connection.process.stop()


@pytest.fixture(scope="module")
def bloom(tmp_path_factory):
    if not (compiler := shutil.which("cc") or shutil.which("gcc") or shutil.which("clang")):
        pytest.skip("there is no C compiler")
    built = tmp_path_factory.mktemp("a folder") / "bloom"
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    subprocess.run([compiler, *flags, "-o", built, ROOT / "examples/bloom.c", "-lm"], check=True)
    return shlex.quote(str(built))


@pytest.mark.slow
def test_the_c_example_passes_its_audit(bloom, cli):
    done = cli("audit -p k=100 --trials 40 --json", f"exec:{bloom}")
    assert done.code == 0
    # Seven rows of 138 bits: the count is exact, and no multiple of 8.
    assert {(row["verdict"], row["state_bits_max"]) for row in done.rows} == {("consistent", 966)}


def test_the_c_example_keeps_its_rate_across_a_handover(bloom):
    cls = program_class(bloom)
    alice, bob, other = (cls(k=5000, delta=0.1, seed=1) for _ in range(3))
    alice.update_many(np.arange(4999))  # more than one line holds
    bob.load(alice.dump())
    bob.update(2**62 - 1)
    assert all(map(bob.query, [*range(0, 4999, 7), 2**62 - 1]))
    assert not other.query(0)
    assert 150 < sum(map(bob.query, range(5000, 7000))) < 250
    with pytest.raises(Fault, match="reported an error: it needs k >= 1"):
        cls(k=0, seed=1).dump()
    assert cls(k=1, seed=1).query(0) is False  # a new process has taken over


def test_the_greeting_becomes_the_contract():
    greeting = (
        "commgames 1\nabout Draws.\ntask sample\nmodel strict-turnstile\nfixed p 0\npasses 3\n"
        "parameter n int\nparameter delta float 1/8\nparameter fast bool no\nestimates\nready"
    )
    found = examine("it", program_class(shell(f"echo '{greeting}'; cat")))
    assert (found.doc, found.task.name, found.model) == ("Draws.", "sample", "strict-turnstile")
    assert found.preferences() == {"delta": 0.125, "p": 0, "passes": 3}
    assert [each.kind for each in found.parameters.values()] == [int, float, bool]
    assert (found.weighted, found.batch_arguments) == (True, 2)
    assert found.methods == {"dump", "next_pass", "estimates"}
    plain = examine("it", program_class(shell(f"{HELLO}; cat")))
    assert (plain.weighted, plain.batch_arguments, plain.methods) == (False, 1, {"dump"})


def test_the_optional_members_have_lines_of_their_own():
    cls = program_class(
        shell(r"""
        printf 'commgames 1\ntask heavy-hitters\nparameter phi float 0.5\nmerges_across phi\n'
        printf 'item_types str int bytes\nquery_many\nlen\nsummary\none_sided\nstatic\nready\n'
        while read -r line; do
            echo "$line" >> heard
            case $line in
                query*) echo 'answer ["s:c3a9", ["b:00ff", 2]]';; len*|summary*) echo answer 4;;
            esac
        done""")
    )
    found = examine("it", cls)
    assert (found.item_types, found.merges_across) == ((int, str, bytes), ("phi",))
    members = {"merge", "query_many", "__len__", "summary", "one_sided", "static"}
    assert found.methods == {"dump", *members}
    first, second = cls(), cls(phi=0.25)
    first.update("é")
    second.update(b"\0\xff")
    first.merge(second)
    first.query_many(np.array([7, 8]))
    assert (first.query(), len(first), second.summary()) == (["é", [b"\0\xff", 2]], 4, 4)
    assert Path("heard").read_text().splitlines()[2:] == [
        *("update 0 1 s:c3a9", "update 1 1 b:00ff", "merge 0 1", "query_many 0 2 7 8"),
        *("query 0", "len 0", "summary 1"),
    ]


def test_one_process_gets_the_documented_lines():
    cls = program_class(
        shell(r"""
        printf 'commgames 1\r\ntask point-query\nweights\ncells\npasses 2\nparameter n int\n'
        printf 'parameter mode str a\nready\n'
        while read -r line; do
            echo "$line" >> heard
            echo chatter >&2
            case $line in
                dump*) echo state 3 A0;; query*) echo answer 2.5;; cells*) echo 'answer [1, 4]';;
            esac
        done""")
    )
    first, second = cls(n=9), cls(n=9, mode="b")
    first.update_many(np.array([4, 5]), np.array([1, 7]))
    assert first.dump() == Bits(0b101, 3)
    del first
    second.load(Bits(0b101, 3))
    second.load(b"")
    second.next_pass()
    assert second.cells(3) == [1, 4]
    assert cls(n=2).query(1) == 2.5
    assert Path("heard").read_text().splitlines() == [
        *("new 0 n=9 mode=a", "new 1 n=9 mode=b", "update 0 2 4 1 5 7", "dump 0", "load 1 3 a0"),
        *("load 1 0", "pass 1", "cells 1 3", "free 0", "new 0 n=2 mode=a", "query 0 1"),
    ]
    assert len(Path("pids").read_text().splitlines()) == 1
    with pytest.raises(InputError, match="mode must be one word"):
        cls(n=2, mode="a\nb")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("./absent", "could not be started: No such file"),
        ("./text", "could not be started: Permission denied"),
        (" ", "it is empty"),
        ("'open", "No closing quotation"),
        ("echo $HOME; true", r"began with '\$HOME; true'"),
    ],
)
def test_a_command_that_cannot_run(command, message):
    Path("text").write_text("text")
    with pytest.raises(InputError, match=message):
        program_class(command)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (r"printf '\377\376\n'; cat", "began with"),
        ("echo commgames 2; cat", "version 2 of the protocol, not 1"),
        ("echo commgames 1; echo ready; cat", "named no task"),
        ("echo commgames 1; echo tusk sample; cat", "'tusk sample': the protocol has no such line"),
        ("echo commgames 1; echo parameter k long; cat", "a type is one of"),
        ("echo commgames 1; echo parameter k int x; cat", "k must be a number"),
        ("echo commgames 1; echo parameter a-b int; cat", "a name of its own"),
        ("echo commgames 1; echo fixed query 1; cat", "can be fixed"),
        ("echo commgames 1; yes about", "did not end its greeting"),
        ("echo error no licence; cat", "reported an error: no licence"),
        ("echo bad flag >&2; exit 3", "exited with code 3: its stderr ends with 'bad flag'"),
        ("cat /dev/zero", "a line of over 1 MiB"),
        ("yes noise >&2", "flooded stderr"),
    ],
)
def test_a_bad_start_is_bad_input(script, message):
    with pytest.raises(InputError, match=message):
        program_class(shell(script))
    assert not survivors()


def test_a_missing_greeting_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(program, "GREETING_SECONDS", 0.2)
    launch, started = subprocess.Popen, []

    def launch_and_note(*arguments, **options):
        started.append(launch(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", launch_and_note)
    with pytest.raises(InputError, match=r"no greeting after 0\.2 s.*flush"):
        program_class("cat")
    assert {process.returncode for process in started} == {-9}


@pytest.mark.slow
def test_a_pause_does_not_use_up_the_time_for_a_greeting():
    pause = "kill -STOP $PPID; sleep 3.2; kill -CONT $PPID"
    command = shell(f"sleep 0.3; {pause}; sleep 0.3; {HELLO}; cat")
    script = (
        "from reductions.plugins import program; program.GREETING_SECONDS = 3; "
        f"print(program.program_class({command!r}).task)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert run.stdout == "membership\n", run.stderr


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 42; cat", "must start with 'state'"),
        ("echo state ff; cat", "number of bits must come first"),
        ("echo state 9 ff; cat", "9 bits take 2 bytes, not 1"),
        ("echo state 4 ff; cat", "must be zero"),
        ("echo state 0; read x; echo answer maybe; cat", "bad reply to `query`: 'answer maybe'"),
        (r"printf 'state 0\nanswer 1\n' > both; cat both -", "not asked for: 'answer 1'"),
        ("sleep 600 & kill -TERM $$", r"crashed \(Terminated"),
        ("exec <&-; sleep 0.2; echo error gave up; sleep 600", "reported an error: gave up"),
        ("yes noise >&2", "flooded stderr"),
    ],
)
def test_a_bad_reply_is_a_fault(script, message):
    instance = program_class(shell(f"{HELLO}; read new; read dump; {script}"))()
    with pytest.raises(Fault, match=message):
        instance.query(len(instance.dump()))
    assert not survivors()
    with pytest.raises(Fault, match="lost this instance"):
        instance.dump()


@pytest.mark.parametrize(
    ("script", "pipe"),
    [
        ("exec >&-", "stdout"),
        ("exec <&-; echo state 0", "stdin"),
        ("echo state 0; read query; exec <&-", "stdin"),
    ],
    ids=["stdout", "stdin-before-a-request", "stdin-after-a-request"],
)
def test_a_closed_pipe_is_a_fault(script, pipe, monkeypatch):
    monkeypatch.setattr(program_process, "_SECONDS_TO_EXIT", 0.1)
    instance = program_class(shell(f"{HELLO}; read new; read dump; {script}; sleep 30"))()
    with pytest.raises(Fault, match=f"closed its {pipe}"):
        instance.query(len(instance.dump()))
    assert not survivors()


def test_a_hang_is_faulty():
    cls = program_class(shell(f"{HELLO}; sleep 600"))
    [row, *_] = audit(cls, timeout=0.2, isolate=False, witnesses=None, progress=False)
    assert row.verdict == "faulty"
    assert "hung" in row.reason
    assert not survivors()


def test_a_hung_program_dies_with_a_parent_that_is_killed():
    command = shell(f"{HELLO}; trap '' TERM HUP PIPE; sleep 600")
    code = (
        "from reductions.plugins.program import program_class; "
        f"instance = program_class({command!r})(); print(flush=True); instance.dump()"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline()
        parent.kill()
    assert not survivors()

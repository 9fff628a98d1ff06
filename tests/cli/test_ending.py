"""`--traceback`, and exit codes when there is no verdict."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from commgames.cli.main import _app

ROOT = Path(__file__).parents[2]
COMMAND = f"{shlex.quote(sys.executable)} -m commgames"
DEEP = """
from commgames import Protocol
from commgames.games import Equality

def inner():
    return {}["key"]

def outer():
    return inner()

class Deep(Protocol):
    game = Equality
    async def play(self, party, own, channel):
        return outer()

class Sketch:
    task = "membership"
    def update(self, item):
        outer()
    def query(self, item):
        return True
"""
RUN = "run equality --protocol deep.py:Deep --trials 40"


@pytest.fixture(autouse=True)
def _files(_scratch_directory):
    Path("deep.py").write_text(DEEP)
    Path("broken.py").write_text(DEEP + "outer()\n")


def test_every_command_has_the_flag(cli):
    for command in _app().registered_commands:
        assert "--traceback" in cli(command.name or command.callback.__name__, "--help").out


@pytest.mark.parametrize(
    ("words", "code"),
    [
        (RUN, 1),
        ("trace equality --protocol deep.py:Deep", 1),
        ("show broken.py:Deep", 2),
        pytest.param(f"{RUN} --jobs 2", 1, marks=pytest.mark.slow),
        pytest.param("audit deep.py:Sketch --trials 2", 1, marks=pytest.mark.slow),
    ],
)
def test_the_whole_stack_goes_to_stderr_on_request(cli, words, code):
    asked, plain = cli(f"{words} --traceback"), cli(words)
    assert (asked.code, plain.code, asked.out) == (code, code, plain.out)
    assert "in outer" in asked.err
    assert asked.err.count("in inner") == 1 or words.startswith("audit")
    assert "--traceback" not in asked.err
    assert ((plain.out + plain.err).count("--traceback"), "in outer" in plain.err) == (1, False)


def test_the_flag_may_come_first(cli):
    assert "in outer" in cli(f"--traceback {RUN}").err


def test_a_hang_has_a_stack_too(cli, specimen):
    done = cli("run equality --timeout 0.05 --traceback --protocol", specimen("protocols:Hanging"))
    assert "time.sleep(1000)" in done.err


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (KeyboardInterrupt(), 130, ""),
        (EOFError(), 2, "unexpected exception. EOFError"),
        (ZeroDivisionError(), 2, "--traceback"),
        (BrokenPipeError(32, "a child's pipe"), 2, "unexpected exception"),
        (MemoryError(), 2, "out of memory"),
        (SystemExit(1), 2, "`sys.exit`"),
        (SystemExit(0), 2, "`sys.exit`"),
    ],
)
def test_exit_1_is_for_verdicts_alone(cli, monkeypatch, error, code, words):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr("commgames.commands.run.run", fail)
    done = cli("run equality")
    assert (done.code, words in done.err, "Traceback" in done.err) == (code, True, False)
    assert "in fail" in cli("run equality --traceback").err


def shell(line, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run(line, shell=True, text=True, **streams)


@pytest.mark.slow
def test_a_stdout_that_takes_nothing():
    for words, redirection in [("--help", ">/dev/full"), (RUN, ">&-")]:
        done = shell(f"{COMMAND} {words} {redirection}")
        assert (done.returncode, done.stderr[:29]) == (2, "error: cannot write to stdout")
    reader, writer = os.pipe()
    os.close(reader)
    done = shell(f"{COMMAND} {RUN}", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.slow
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_stderr_that_takes_nothing_changes_no_result(redirection):
    Path("talks.py").write_text(
        "from commgames.games.send_all import SendAll\n"
        "class Talks(SendAll):\n"
        "    def play(self, *given):\n"
        "        print('here', flush=True)\n"
        "        return super().play(*given)\n"
    )
    talks = "run equality --protocol talks.py:Talks --trials 2"
    for words, code in [(f"{talks} --isolate", 0), ("run --no-such-flag", 2)]:
        done = shell(f"{COMMAND} {words} {redirection}")
        assert (done.returncode, "consistent" in done.stdout) == (code, code == 0)


def test_an_environment_that_cannot_be_built_is_no_verdict():
    shutil.copytree(ROOT / "scripts", "copy/scripts")
    Path("copy/.venv").write_text("a file is in the way")
    done = shell(f"PYTHON={shlex.quote(sys.executable)} copy/scripts/run list")
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "cannot set up" in done.stderr

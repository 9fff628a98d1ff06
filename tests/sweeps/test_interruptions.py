"""Whatever stops a sweep, what it recorded stays, and resuming gives an unbroken run's numbers."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import commgames
from commgames import InputError

COMMAND = [sys.executable, "-m", "commgames", "sweep", "e.toml", "--out", "r.jsonl"]


def start(**options):
    return subprocess.Popen(
        COMMAND, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def assert_resumes(unbroken):
    before = Path("r.jsonl").read_bytes()
    assert 0 < sum(row.trials for row in commgames.load_results("r.jsonl")) < 600
    assert commgames.sweep("e.toml", "r.jsonl") == unbroken[0] == commgames.load_results("r.jsonl")
    assert Path("r.jsonl").read_bytes().startswith(before)


@pytest.mark.parametrize(("how", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
@pytest.mark.slow
def test_ctrl_c_and_kill(experiment, gate, unbroken, how, code):
    with start(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as sweep:
        gate()
        with pytest.raises(InputError, match="another sweep is writing"):
            commgames.sweep("e.toml", "r.jsonl")
        sweep.send_signal(how)
        complaint = sweep.communicate(timeout=60)[1]
    assert (sweep.returncode, "Traceback" in complaint) == (code, False)
    gate.open()
    assert_resumes(unbroken)


@pytest.mark.slow
def test_a_dead_worker(experiment, gate, unbroken):
    with start() as sweep:
        os.kill(gate(), signal.SIGKILL)
        gate.open()
        sweep.communicate(timeout=60)
    assert (sweep.returncode, commgames.load_results("r.jsonl")) == (0, unbroken[0])


@pytest.mark.slow
def test_a_dead_job_of_run(experiment, gate, unbroken):
    words = "-m commgames run equality --protocol slow.py:Gated -p n=8 --trials 300 --jobs 2 --json"
    words += " --distribution balanced"
    with subprocess.Popen(
        [sys.executable, *words.split()], stdout=subprocess.PIPE, text=True
    ) as run:
        os.kill(gate(), signal.SIGKILL)
        gate.open()
        assert f'"errors": {unbroken[0][0].errors},' in run.communicate(timeout=60)[0]
    assert run.returncode == 0


@pytest.mark.slow
def test_a_full_disk(experiment, unbroken):
    """A limit on the file's size fails a write halfway, as a full disk does."""
    with start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))) as sweep:
        complaint = sweep.communicate(timeout=60)[1]
    assert (sweep.returncode, "cannot write to r.jsonl" in complaint) == (2, True)
    assert Path("r.jsonl").stat().st_size == 4000
    assert_resumes(unbroken)


@pytest.mark.parametrize("tail", [b"", b"\0" * 50])
def test_a_torn_last_line(experiment, unbroken, tail):
    lines = unbroken[1].read_bytes().splitlines(keepends=True)
    Path("r.jsonl").write_bytes(b"".join(lines[:5]) + lines[5][:100] + tail)
    assert list(commgames.load_results("r.jsonl").left_out) == ["r.jsonl, line 6"]
    assert_resumes(unbroken)

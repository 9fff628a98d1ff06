"""Trials of edited code are never added to those of the old."""

import functools
import sys
import types
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import commgames
from commgames import InputError
from commgames.sweeps.experiment.loading import load_experiment

NOTEBOOK = """
import dataclasses, functools, types
import numpy as np
import commgames
{setting}
class Mine(commgames.Protocol):
    game = commgames.games.Equality
    async def alice(self, x, channel): channel.send(0, bits={width})
    async def bob(self, y, channel): return True
"""
CACHED = ("@functools.cache\ndef w(i=3): return w(i - 1) if i else VALUE", "w()")


@pytest.fixture
def notebook(monkeypatch, tmp_path):
    """Runs a cell as `__main__`, and gives an experiment with its class."""
    monkeypatch.syspath_prepend(tmp_path)

    def run(setting, width, value):
        main = types.ModuleType("__main__")
        monkeypatch.setitem(sys.modules, "__main__", main)
        Path("beside.py").write_text(f"W = {value}\n")
        exec(NOTEBOOK.format(setting=setting, width=width).replace("VALUE", str(value)), vars(main))
        return {"trials": 4, "run": {"game": "equality", "protocol": main.Mine}}

    yield run
    sys.modules.pop("beside", None)


@pytest.mark.parametrize(
    ("setting", "width"),
    [
        ("W = VALUE", "sum(W for _ in range(1))"),
        ("W = np.array([VALUE])", "int(W[0])"),
        ("def w(*, w=VALUE): return w", "w()"),
        ("W = types.SimpleNamespace(w=VALUE)", "W.w"),
        ("w = functools.partial(int, VALUE)", "w()"),
        ("@dataclasses.dataclass\nclass C: w: int\nW = C(VALUE)", "W.w"),
        ("import beside", "beside.W"),
        CACHED,
    ],
)
def test_the_id_covers_what_a_notebooks_class_uses(notebook, monkeypatch, setting, width):
    monkeypatch.setattr("commgames.sweeps.experiment.loading.host_job", lambda *arguments: None)
    first, again, edited = (
        list(load_experiment(notebook(setting, width, value), {}).points) for value in (2, 2, 16)
    )
    assert first == again != edited


def test_a_notebooks_cached_function_reaches_the_workers(notebook):
    [row] = commgames.sweep(notebook(*CACHED, 5))
    assert (row.verdict, row.bits_max) == ("consistent", 5)


def test_a_notebooks_class_that_cannot_reach_the_workers_is_refused(notebook):
    setting = "class W:\n def __reduce__(self): return 'w'\nw = W()"
    with pytest.raises(InputError, match="loading Mine in a new process"):
        commgames.sweep(notebook(setting, "w and 1", 0), "r.jsonl")
    assert not Path("r.jsonl").exists()


def test_an_edit_during_a_sweep_records_nothing_under_the_old_id(experiment, gate, unbroken):
    plugin = Path("slow.py")
    source = plugin.read_text()
    with ThreadPoolExecutor(1) as thread:
        sweep = thread.submit(functools.partial(commgames.sweep, experiment, "r.jsonl"))
        gate()
        plugin.write_text(source.replace("bits=2", "bits=9"))
        gate.open()
        with pytest.raises(InputError, match=r"slow\.py was edited during the sweep"):
            sweep.result(timeout=60)
    commgames.sweep(experiment, "r.jsonl", trials=4)
    plugin.write_text(source)
    assert commgames.sweep(experiment, "r.jsonl") == unbroken[0]
    printed = str(commgames.load_results("r.jsonl"))
    assert printed.index("Gated (version 1 of 2") < printed.index("Gated (version 2 of 2")


def test_a_wrapper_that_is_sized_anew_starts_its_trials_again(monkeypatch):
    Path("e.toml").write_text(
        'version = 1\ntrials = 2\n[[audit]]\nalgorithm = "rbloom"\nisolate = false\nparams.k = 5\n'
    )
    commgames.sweep("e.toml", "r.jsonl", progress=False)
    monkeypatch.setattr("reductions.libraries.REVISION", 3)
    commgames.sweep("e.toml", "r.jsonl", progress=False)
    assert [row.trials for row in commgames.load_results("r.jsonl")] == [2, 2]

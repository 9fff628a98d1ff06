"""Shared fixtures. All randomness in the tests is seeded, so a test that passes always passes.

A verdict is a false alarm with probability at most 0.001 over the choice of seed, and so is each
other statistical test, unless it says otherwise.
"""

import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from commgames.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests, and only those")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs only with `scripts/test --slow`")


def pytest_collection_modifyitems(config, items):
    slow = config.getoption("--slow")
    others = [item for item in items if bool(item.get_closest_marker("slow")) != slow]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if bool(item.get_closest_marker("slow")) == slow]


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli(capfd):
    """Runs the command line in this process: `cli("run equality", "--json")`."""

    def invoke(words, *more):
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([*words.split(), *map(str, more)])
        return Finished(stop.value.code, *capfd.readouterr())

    return invoke


@pytest.fixture
def specimen():
    """The reference to a class in tests/specimens: `specimen("protocols:Leaky")`."""
    return lambda name: str(ROOT / "tests" / "specimens" / name.replace(":", ".py:"))

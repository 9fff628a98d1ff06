"""Each call of `run` loads a small package afresh, as a new process would."""

import errno
import importlib
import os
import sys
from pathlib import Path

import numba
import pytest

INNER = """
from typing import NamedTuple
import numpy as np
from commgames.coding.compiled import kernel
STEP, OFFSET, UNUSED = 1, 0, 0
TABLE = np.array([0, 0])
class Pair(NamedTuple):
    a: int; b: int
def make(factor):
    @kernel
    def inner(x, extra=0):
        return factor * (x + STEP) + TABLE[1] + extra + 0
    return inner
inner = make(1)
"""
OUTER = """
import cached_inner
from cached_inner import inner
from commgames.coding.compiled import kernel
@kernel
def outer(pair):
    return inner(pair.a) + cached_inner.OFFSET
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Returns the kernel's result, and whether it came from the cache."""
    Path("cached_inner.py").write_text(INNER)
    Path("cached_outer.py").write_text(OUTER)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def fresh(meanwhile=lambda: None):
        try:
            module = importlib.import_module("cached_outer")
            dispatcher = module.outer._compiled
            meanwhile()
            return module.outer(module.cached_inner.Pair(10, 20)), bool(dispatcher.stats.cache_hits)
        finally:
            del sys.modules["cached_outer"], sys.modules["cached_inner"]

    return fresh


def files():
    return sorted(Path("__pycache__").iterdir())


def update(old, new):
    """Changes the inner file, but neither its size nor its date."""
    path = Path("cached_inner.py")
    before = path.stat()
    path.write_text(INNER.replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size


def test_an_edit_that_the_kernel_does_not_use_keeps_the_cache(run):
    assert run() == (11, False)
    Path("cached_inner.py").write_text("# a new first line" + INNER.replace("1, 0, 0", "1, 0, 7"))
    assert run() == (11, True)


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ("x + STEP", "x - STEP", 9),
        ("1, 0, 0", "2, 0, 0", 12),
        pytest.param("a: int; b: int", "b: int; a: int", 21, marks=pytest.mark.slow),
        pytest.param("extra + 0", "extra + 5", 16, marks=pytest.mark.slow),
        pytest.param("1, 0, 0", "1, 3, 0", 14, marks=pytest.mark.slow),
        pytest.param("[0, 0]", "[0, 4]", 15, marks=pytest.mark.slow),
        pytest.param("make(1)", "make(2)", 22, marks=pytest.mark.slow),
        pytest.param("extra=0", "extra=6", 17, marks=pytest.mark.slow),
    ],
)
def test_a_change_in_another_file_is_noticed(run, old, new, result):
    run()
    update(old, new)
    assert [run(), run()] == [(result, False), (result, True)]
    assert sum("outer" in path.name for path in files()) == 1  # replaced, and not added to


def test_an_update_during_a_run_does_not_keep_the_old_code(run):
    assert run(lambda: update("x + STEP", "x - STEP")) == (11, False)
    assert run() == (9, False)


def test_a_damaged_file_is_replaced(run):
    run()
    for damage in (
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:500] + bytes([data[500] ^ 1]) + data[501:],
    ):
        for path in files():
            path.write_bytes(damage(path.read_bytes()))
        assert [run(), run()] == [(11, False), (11, True)]


def test_a_file_size_limit_that_comes_during_a_run_leaves_nothing_behind(run):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    try:
        outcome = run(lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1])))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (outcome, files()) == ((11, False), [])


def test_kernels_run_where_no_folder_can_be_written(run, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(os, "makedirs", refuse)
    assert run() == (11, False)
    assert not Path("__pycache__").exists()


def test_a_users_own_function_keeps_numbas_cache(run):
    run()
    own = numba.njit(cache=True)(files)
    assert type(own._cache) is numba.core.caching.FunctionCache

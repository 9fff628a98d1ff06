"""A sketch that is too large for the memory is refused. It never crashes, nor gets a verdict."""

import resource
import subprocess
import sys

import numpy as np
import pytest

import reductions
from commgames import Bits, InputError
from reductions.adapters.direct import configure_alone
from reductions.algorithms import ALGORITHMS, CountMin, MisraGries, tables
from reductions.algorithms.state import Reader
from reductions.auditing.loading import locate
from reductions.plugins import memory, too_large
from reductions.plugins.algorithm import examine
from reductions.plugins.instance import LARGEST_STATE, Instance
from reductions.plugins.memory import Spare, spare_memory
from reductions.plugins.too_large import OutOfMemory

MIB = 2**20


@pytest.fixture
def little_memory(monkeypatch):
    for module in (tables, too_large):
        monkeypatch.setattr(module, "spare_memory", lambda *_: Spare(40 * MIB, "here"))


def plugin(name, **params):
    return configure_alone(examine(*locate(name)), params)


@pytest.mark.parametrize(
    ("name", "params", "remedy"),
    [
        ("count-min", {"epsilon": 1e-6}, "Raise epsilon (now 1e-06)"),
        ("count-sketch", {"columns": 2**24}, "Lower columns (now 2^24)"),
        ("bloom-filter", {"k": 2**26}, "Lower k (now 2^26)"),
        ("misra-gries", {"phi": 1e-7}, "Raise phi (now 1e-07)"),
        ("lp-sampler", {"epsilon": 0.001}, "Raise epsilon (now 0.001)"),
        ("odd-item-passes", {"n": 2**56}, "Lower n (now 2^56), or raise passes (now 2)"),
        ("rbloom", {"k": 2**40}, "Lower k (now 2^40)"),
        ("pyprobables-bloom", {"k": 2**26}, "Lower k (now 2^26)"),
        ("pyprobables-counting-bloom", {"k": 2**22}, "Lower k (now 2^22)"),
        ("pyprobables-cuckoo", {"k": 2**22}, "Lower k (now 2^22)"),
        ("pyprobables-count-min", {"epsilon": 1e-6}, "Raise epsilon (now 1e-06)"),
        ("datasketches-count-min", {"epsilon": 1e-6}, "Raise epsilon (now 1e-06)"),
    ],
)
def test_the_refusal_has_the_need_the_room_and_the_remedy(little_memory, name, params, remedy):
    with pytest.raises(OutOfMemory, match=r"needs about [\d.]+ .iB .* only 40 MiB is free") as why:
        Instance(plugin(name, **params), seed=0)
    assert str(why.value).endswith(f"here. {remedy}")


@pytest.mark.parametrize(
    ("name", "params", "remedy"),
    [
        ("bloom-filter", {"k": 2**40}, "1.2 TiB, and the limit is 2 GiB. Lower k"),
        ("count-min", {"epsilon": 1e-9}, "Raise epsilon"),
        ("ams", {"n": 2**40}, "Lower n"),
    ],
)
def test_a_size_that_is_refused_on_any_machine_has_a_remedy_too(name, params, remedy):
    with pytest.raises(InputError, match=remedy):
        ALGORITHMS[name](**params)


def test_the_copies_count_only_where_they_are_made(little_memory):
    with too_large.to_be_saved():
        with pytest.raises(OutOfMemory):
            CountMin(rows=1, columns=2**21)  # 16 MiB
        assert MisraGries(phi=2**-17).k == 2**18  # 12 MiB, of which only the used part is saved


def test_a_program_may_have_a_sketch_that_there_is_no_room_to_save(little_memory):
    sketch = CountMin(rows=1, columns=2**21)  # 16 MiB
    sketch.update(3, 5)
    assert sketch.query(3) == 5
    with pytest.raises(OutOfMemory, match="64 MiB"):
        CountMin(rows=1, columns=2**23)


def test_many_small_tables_add_up(little_memory):
    with too_large.to_be_saved(), tables.one_sketch("Three", lambda: "Have fewer"):
        for _ in range(2):
            CountMin(rows=1, columns=2**19)  # 4 MiB, and 16 with its copies
        with pytest.raises(OutOfMemory, match=r"48 MiB.*Have fewer"):
            CountMin(rows=1, columns=2**19)


def test_a_size_that_the_audit_only_tries_out_does_not_end_it(little_memory):
    with pytest.raises(InputError, match="needs about") as why:
        Instance(plugin("count-min"), seed=0, changes={"epsilon": 1e-6})
    assert not isinstance(why.value, OutOfMemory)


def test_a_state_with_no_room_for_its_way_to_another_process_is_refused(little_memory):
    instance = Instance(plugin("rbloom", k=2**23), seed=0)
    instance.dump()
    with pytest.raises(OutOfMemory, match="Lower k"):
        instance.dump(LARGEST_STATE)


def test_rbloom_does_not_load_what_would_abort_the_process(little_memory):
    with pytest.raises(OutOfMemory):
        Instance(plugin("rbloom"), seed=0).load(bytes(41 * MIB))


def exhausted(*_, **__):
    raise MemoryError


@pytest.mark.slow
@pytest.mark.parametrize("method", ["_add", "dump", "load", "query_many"])
def test_running_out_in_the_catalogue_is_no_verdict(monkeypatch, method):
    monkeypatch.setattr(CountMin, method, exhausted)
    with pytest.raises(InputError, match="count-min ran out of memory"):
        reductions.audit("count-min", trials=2, isolate=False, progress=False, witnesses=None)


def test_running_out_in_a_constructor_is_bad_input(monkeypatch):
    monkeypatch.setattr(np, "zeros", exhausted)
    with pytest.raises(InputError, match=r"CountMin ran out of memory.*Raise epsilon"):
        CountMin(epsilon=0.001)


def test_a_plug_in_that_runs_out_answers_for_that_itself():
    class Greedy(CountMin):
        dump = exhausted

    with pytest.raises(MemoryError):
        Instance(plugin(Greedy), seed=0).dump()


def test_a_long_state_is_read_in_parts():
    words = np.random.default_rng(0).integers(2**13, size=2**18 + 5)
    assert (Reader(Bits.from_array(words, 13)).words(len(words), 13) == words).all()


MACHINE = {
    "proc/meminfo": "MemTotal: 9000000 kB\nMemAvailable: 1024000 kB\nSwapFree: 1024 kB\n",
    "proc/self/status": "Name:\tpython\nVmSize:\t102400 kB\nVmData:\t51200 kB\n",
}
VERSION_2 = {
    "proc/self/cgroup": "0::/jobs/one\n",
    "groups/jobs/one/memory.max": "max\n",
    "groups/jobs/memory.max": f"{500 * MIB}\n",
    "groups/jobs/memory.current": f"{400 * MIB}\n",
    "groups/jobs/memory.stat": f"anon 5\nactive_file {20 * MIB}\ninactive_file {30 * MIB}\n",
}
VERSION_1 = {  # in a container, which sees its own group as the root
    "proc/self/cgroup": "3:cpu:/\n4:memory:/docker/abc\n",
    "groups/memory/memory.limit_in_bytes": f"{300 * MIB}\n",
    "groups/memory/memory.usage_in_bytes": f"{100 * MIB}\n",
}


@pytest.mark.parametrize(
    ("files", "limits", "size", "why"),
    [
        ({}, {}, 1001, "on this machine"),
        (VERSION_2, {}, 150, "container"),
        (VERSION_1, {}, 200, "container"),
        ({}, {resource.RLIMIT_AS: 400 * MIB}, 290, "ulimit -v"),
        ({}, {resource.RLIMIT_DATA: 400 * MIB}, 350, "ulimit -d"),
    ],
)
def test_the_tightest_limit_counts(monkeypatch, tmp_path, files, limits, size, why):
    for name, text in (MACHINE | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_PROC", tmp_path / "proc")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path / "groups")
    unlimited = resource.RLIM_INFINITY
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (limits.get(kind, unlimited),) * 2)
    spare = spare_memory(reserved=10 * MIB)
    assert (spare.size, why in spare.why) == (size * MIB, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "stream rbloom - -p k=2^40",
        "stream count-min - -p epsilon=1e-7",
        "audit count-min -p epsilon=1e-7",
    ],
)
def test_a_command_under_a_real_limit_exits_with_2(command):
    done = subprocess.run(
        [sys.executable, "-m", "commgames", *command.split()],
        input="1\n2\n",
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32)),
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert "needs about" in done.stderr

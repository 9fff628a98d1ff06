"""scripts/benchmark.py, with made-up figures in place of measurements."""

import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def benchmark(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    script = importlib.import_module("benchmark")
    scaling = importlib.import_module("benchmarks.scaling")
    ratio = scaling.Ratio
    pairs = [(ratio(f"time {i}", 10 + i, 12), ratio(f"memory {i}", i, 12)) for i in range(8)]
    monkeypatch.setattr(scaling, "growth", lambda: pairs)
    (tmp_path / "page.md").write_bytes(script.PAGE.read_bytes())
    monkeypatch.setattr(script, "PAGE", tmp_path / "page.md")
    return script


def test_writing_a_group_lists_its_worst_and_every_miss_and_keeps_the_rest(benchmark):
    others = [line for line in benchmark.lines_on_page() if line[0] != "scaling"]
    assert len(others) > 20
    assert benchmark.main(["--write", "scaling"]) == 1
    lines = benchmark.lines_on_page()
    assert [line for line in lines if line[0] != "scaling"] == others
    assert [line[1:3] for line in lines if line[0] == "scaling"] == [
        *([f"time {i}", f"{10 + i} (missed)"] for i in (7, 6, 5, 4, 3)),
        *([f"memory {i}", str(i)] for i in (7, 6, 5)),
    ]


def test_naming_a_group_prints_all_of_it_and_leaves_the_page(benchmark, capsys):
    before = benchmark.PAGE.read_bytes()
    benchmark.main(["scaling"])
    assert capsys.readouterr().out.count("| scaling") == 16
    assert benchmark.PAGE.read_bytes() == before


def test_an_unknown_group_is_not_a_missed_target(benchmark):
    with pytest.raises(SystemExit, match="2"):
        benchmark.main(["--write", "scalling"])

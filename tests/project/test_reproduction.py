"""The shipped experiments, and the script that turns them into docs/papers.md."""

import importlib
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from commgames.sweeps.experiment.loading import load_experiment

ROOT = Path(__file__).parents[2]
EXPERIMENTS = sorted((ROOT / "experiments").glob("*.toml"))
PAGE = ROOT / "docs" / "papers.md"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    shutil.copy(PAGE, "papers.md")
    return importlib.import_module("reproduce")


@pytest.mark.parametrize("file", EXPERIMENTS, ids=lambda file: file.stem)
def test_an_experiment_loads_states_its_shapes_and_is_shown(file, script):
    experiment = load_experiment(file, {})
    assert not experiment.left_out
    assert all(point.label.shapes for point in experiment.points.values())
    assert file.stem in script.FIGURES
    assert f"(figures/{file.stem}.svg)" in PAGE.read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_script_draws_fits_and_resumes(script):
    page, figure = Path("papers.md"), Path("figures/sparse-indexing.svg")
    results = Path("results/sparse-indexing.jsonl")
    start, end = "<!-- sparse-indexing -->\n", "<!-- end of sparse-indexing -->\n"
    page.write_text(f"Before.\n{start}stale\n{end}After.\n")
    words = ["sparse-indexing", "--trials=2", "--jobs=1", "--docs=.", "--results=results"]

    assert script.main(words) == 0
    text = page.read_text(encoding="utf-8")
    assert text.startswith(f"Before.\n{start}")
    assert text.endswith(f"{end}After.\n")
    assert "stale" not in text
    (line,) = (line for line in text.splitlines() if "linear-system" in line)
    _, _, shape, constant, _, verdict = (cell.strip() for cell in line.strip("|").split("|"))
    assert (shape, verdict) == ("`k * log(1/delta)`", "fits")
    assert float(constant.split()[0]) == pytest.approx(1, abs=0.05)
    assert ElementTree.parse(figure).getroot().tag.endswith("svg")

    first = [file.read_bytes() for file in (results, figure, page)]
    figure.unlink()
    assert script.main(words) == 0
    assert [file.read_bytes() for file in (results, figure, page)] == first


def test_an_unknown_experiment_is_named_with_the_nearest(script, capsys):
    assert script.main(["duplicate", "--docs=.", "--results=results"]) == 2
    assert "duplicates" in capsys.readouterr().err
    assert not Path("results").exists()

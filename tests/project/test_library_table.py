"""The scripts that write the tables of docs/libraries.md and docs/floors.md."""

import importlib
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

from commgames.core.errors import InputError
from reductions.libraries import WRAPPERS

ROOT = Path(__file__).parents[2]
PAGE = "before\n<!-- results -->\nstale\n<!-- end of results -->\nafter\n"


@pytest.fixture
def script(monkeypatch):
    """Imports a module of scripts/."""
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module


@pytest.fixture
def measurement(script):
    def make(name, full_bits, verdict="consistent", **changes):
        fields = {
            "version": "1.0",
            "task": "quantile",
            "params": {"n": 2**32, "epsilon": 0.01},
            "delta": 0.01,
            "failed_checks": [],
            "seconds": 1.0,
            "reduction": "some-reduction",
            "trials": 500,
            "audit_bits": 50,
            "floor": 20.0,
            "sizes": [(0.1, 10), (0.01, full_bits)],
            "floors": [(0.1, 2), (0.01, 20)],
            "rank_errors": {"sorted": 0.0123},
        }
        cls = script("comparison.measuring").Measurement
        return cls(name=name, full_bits=full_bits, verdict=verdict, **{**fields, **changes})

    return make


def lines_of(text):
    rows = (line for line in text.splitlines() if line.startswith("| `"))
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in rows]


@pytest.mark.slow
def test_the_script_rewrites_the_tables_and_keeps_the_rest(script):
    page = Path("libraries.md")
    page.write_text(PAGE)
    words = ["datasketches-theta", "--trials", "10", "--docs", ".", "--results", "kept"]
    script("library_table").main(words)
    text = page.read_text()
    assert (text.split()[0], text.split()[-1], "stale" in text) == ("before", "after", False)
    assert f"datasketches {version('datasketches')}" in text
    [[name, verdict, *figures, failed]] = lines_of(text)
    assert (name, verdict, failed) == ("datasketches-theta", "consistent", "-")
    full, bits, floor, ratio = (float(figure.replace(",", "")) for figure in figures)
    assert 48 * 1024 < full < 64 * 1024  # 1,024 hashes, compressed
    assert ratio == pytest.approx(bits / floor, rel=0.02)
    plot = Path("figures/libraries.svg").read_text()
    assert ">datasketches-theta<" in plot
    assert ">floor<" in plot


def test_the_script_refuses_a_bad_call(script, capsys):
    for words, message in (["absent"], "no such wrapper"), (["--docs", "."], "there is no"):
        with pytest.raises(SystemExit):
            script("library_table").main(words)
        assert message in capsys.readouterr().err
    Path("page.md").write_text("no markers")
    with pytest.raises(SystemExit, match="needs the lines"):
        script("pages").rewrite(Path("page.md"), "table")


def test_the_smallest_sketch_that_passes_comes_first(script, measurement):
    group = [
        measurement("broken", 100, "faulty"),
        measurement("large", 3000),
        measurement("silent", 50, "claim-refuted", delta=None),
        measurement("small", 200),
    ]
    tables = script("comparison.tables")
    text = "\n".join(tables.sections(group))
    assert [line[0] for line in lines_of(text)] == ["small", "large", "silent", "broken"]
    assert ["promises nothing" in line[1] for line in lines_of(text)] == [False, False, True, False]
    assert lines_of(tables.rank_errors(group))[0] == ["small", "200", "1.23%"]


def test_sketches_at_different_parameters_are_not_compared(script, measurement):
    group = [measurement("one", 100), measurement("other", 100, params={"epsilon": 0.1})]
    with pytest.raises(InputError, match="same parameters"):
        script("comparison.tables").by_task(group)


@pytest.mark.slow
def test_the_same_measurements_give_the_same_plot(script, measurement):
    group = [measurement("one", 100), measurement("other", 200, "faulty", task="rank")]
    assert script("comparison.plot").figure(group) == script("comparison.plot").figure(group)


@pytest.mark.parametrize(
    ("q", "answer", "error"), [(0.2, 5, 0), (0.8, 5, 0), (0.1, 5, 0.1), (1, 5, 0.2), (0.5, 6, 0.3)]
)
def test_a_rank_error_allows_for_ties(script, q, answer, error):
    items = np.array([5, 1, 5, 9, 5])
    found = script("comparison.rank_errors").rank_error(items, np.array([q]), np.array([answer]))
    assert found == pytest.approx(error)


def test_the_plots_floor_is_the_games_at_the_promised_error(script):
    floor_bits = script("comparison.sizes").floor_bits
    asked = "rbloom", "sparse-indexing-to-membership"
    assert floor_bits(*asked, {"k": 1000, "delta": 0.01}) == pytest.approx(5637.5, abs=0.1)
    assert floor_bits("rbloom", "direct", {}) is None


def test_the_page_and_the_plot_have_every_wrapper():
    page = (ROOT / "docs/libraries.md").read_text()
    plot = (ROOT / "docs/figures/libraries.svg").read_text()
    measured = {line[0] for line in lines_of(page.partition("<!-- end of results -->")[0])}
    assert {name for name, *_ in WRAPPERS} <= measured
    assert [name for name, *_ in WRAPPERS if f">{name}<" not in plot] == []


@pytest.mark.slow
def test_the_table_of_floors_is_up_to_date(script):
    assert script("floor_table").table() in (ROOT / "docs" / "floors.md").read_text()

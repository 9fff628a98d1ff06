"""Notebooks, executed in a real kernel that has no ipywidgets to lean on."""

import base64
import struct
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "first-hour.ipynb"
nbformat, nbclient = map(pytest.importorskip, ("nbformat", "nbclient"))


def execute(notebook, monkeypatch, tmp_path):
    """The outputs of each code cell, by its id. No cell may print or warn."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    nbclient.NotebookClient(notebook, timeout=300, kernel_name="python3").execute()
    outputs = {cell.id: cell.outputs for cell in notebook.cells if cell.cell_type == "code"}
    assert [each.text for own in outputs.values() for each in own if "text" in each] == []
    return outputs


def pictures(outputs):
    found = [each.data["image/png"] for each in outputs if "image/png" in each.data]
    for each in outputs:
        found += [part[:200] for part in each.data.get("text/html", "").split("png;base64,")[1:]]
    return [struct.unpack(">II", base64.b64decode(png)[16:24]) for png in found]


def test_the_example_is_stored_without_outputs():
    cells = nbformat.read(EXAMPLE, 4).cells
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@pytest.mark.slow
def test_the_example_shows_its_pictures_and_catches_its_fault(monkeypatch, tmp_path):
    outputs = execute(nbformat.read(EXAMPLE, 4), monkeypatch, tmp_path)
    drawn = {name: len(pictures(own)) for name, own in outputs.items() if pictures(own)}
    assert drawn == {"diagram": 1, "plot": 1, "solve": 1}
    for name in ("run", "sweep", "mended-sketch"):
        page = outputs[name][-1].data["text/html"]
        assert ("consistent" in page, "claim-refuted" in page) == (True, False)
    assert "claim-refuted" in outputs["faulty-sketch"][-1].data["text/html"]


SETUP = """
import sys, commgames
from commgames import plot, plot_trace
grid = {"game": "equality", "protocol": "fingerprint", "params": {"delta": [0.5, 0.1]}}
study = commgames.sweep({"trials": 8, "run": [grid]}, progress=False)
trial = commgames.trace("equality", "fingerprint")
solution = commgames.solve("equality", params={"n": 1}, progress=False)
"""
CELLS = {  # the source, and how many pictures it shows
    "setup": (SETUP, 0),
    "last": ("plot(study)", 1),
    "assigned": ("ax = plot_trace(trial); assert type(ax).__name__ == 'Axes'", 1),
    "later": ("ax.set_title('again');", 0),
    "asked-again": ("ax.figure", 1),
    "changed": ("plot(study).figure.set_size_inches(3, 4)", 1),
    "two": ("for kind in ('bits', 'error'): plot(study, kind)", 2),
    "figure": ("plot(study).figure", 1),
    "matrix": ("solution.picture()", 1),
    "matrix-axes": ("solution.picture().draw()", 1),
    "files": ("commgames.write_report(study, 'r.html'); solution.picture().save('m.png')", 0),
    "no-pyplot": ("assert 'matplotlib.pyplot' not in sys.modules", 0),
    "own-axes": ("import matplotlib.pyplot as plt; plot(study, ax=plt.subplots()[1])", 1),
    "inline": ("%matplotlib inline\nplot(study)", 1),
    "displayed": ("display(plot_trace(trial).figure)", 1),
    "progress": (
        "commgames.report.progress._PATIENCE = 0\ncommgames.run('equality', 'fingerprint');",
        0,
    ),
}


@pytest.mark.slow
def test_each_picture_is_shown_once_and_progress_leaves_nothing(monkeypatch, tmp_path):
    cells = [nbformat.v4.new_code_cell(source, id=name) for name, (source, _) in CELLS.items()]
    outputs = execute(nbformat.v4.new_notebook(cells=cells), monkeypatch, tmp_path)
    counts = {name: len(pictures(own)) for name, own in outputs.items()}
    assert counts == {name: count for name, (_, count) in CELLS.items()}
    assert pictures(outputs["changed"]) == [(600, 800)]
    assert [each.data for each in outputs["progress"]] == [{"text/plain": ""}]

"""A user's matplotlib settings change no file that we write, and we change no setting."""

import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure

import commgames
from commgames.report.plots.style import render

ROOT = Path(__file__).parents[2]
GRID = {"game": "equality", "protocol": "send-all", "params": {"n": [16, 2**10, 2**16]}}
ODD = {
    "text.usetex": True,
    "text.parse_math": False,
    "text.color": "white",
    "font.family": "No Such Font",
    "font.size": 40,
    "figure.dpi": 9000,
    "figure.facecolor": "black",
    "axes.labelcolor": "white",
    "xtick.color": "white",
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "svg.fonttype": "none",
    "svg.image_inline": False,
    "pdf.use14corefonts": True,
    "image.origin": "lower",
}


@pytest.fixture(scope="module")
def study():
    return commgames.sweep({"trials": 1, "run": [GRID]}, progress=False)


@pytest.mark.slow
def test_odd_settings_change_no_file_and_are_left_as_they_were(cli, study):
    def written():
        commgames.write_report(study, "r.html")
        assert cli("trace equality --protocol fingerprint --diagram t.pdf").code == 0
        assert cli("solve equality -p n=1 --picture s.svg").code == 0
        assert cli("run equality --protocol send-all -p n=1 --picture r.png").code == 0
        return {file.name: file.read_bytes() for file in Path().iterdir()}

    expected = written()
    with matplotlib.rc_context(ODD):
        before = matplotlib.rcParams.copy()
        assert written() == expected
        assert matplotlib.rcParams.copy() == before


def test_the_users_axes_keep_their_style_but_names_are_not_tex(study):
    with matplotlib.rc_context(ODD):
        ax = commgames.plot(study, ax=Figure().add_subplot())
        ours = commgames.plot(study)
        assert ours.xaxis.get_major_ticks(9)[-1].label1.get_color() == "black"
    [name, *_] = ax.get_legend().get_texts()
    assert (name.get_color(), name.get_family()) == ("white", ["No Such Font"])
    assert (name.get_usetex(), ax.title.get_usetex()) == (False, False)
    assert {line.get_color() for line in ax.lines if "floor" in line.get_label()} == {"white"}


SCRIPT = """
import os, commgames
from commgames.report.plots.style import render
data = render(commgames.plot_trace(commgames.trace("equality", "fingerprint")), "png")
open("out.png", "wb").write(data)
import matplotlib
print(os.environ["MPLBACKEND"], matplotlib.rcParams["font.size"], end=" ")
print(matplotlib.rcParams.copy()["backend"] == "pdf")
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "backend", "kept"),
    [
        (b"font.size: 30\ntext.usetex: True\nbackend: nonsense\nno colon\n", "pdf", "30.0 True"),
        (b"font.size: 30\n", "nonsense", "30.0 False"),
        ("font.size: 30 # größer".encode("utf-16"), "pdf", "10.0 True"),
    ],
    ids=["bad-lines", "bad-backend", "utf-16"],
)
def test_settings_that_break_the_import_do_not_stop_a_drawing(settings, backend, kept, tmp_path):
    Path("matplotlibrc").write_bytes(settings)
    own = {"PYTHONPATH": str(ROOT), "MPLBACKEND": backend}
    if backend == "nonsense":
        own["MPLCONFIGDIR"] = str(tmp_path / "matplotlibrc" / "not-a-folder")
    command = [sys.executable, "-c", SCRIPT]
    done = subprocess.run(command, env=os.environ | own, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, f"{backend} {kept}\n"), done.stderr
    assert ("matplotlibrc is ignored" in done.stderr) == kept.startswith("10")
    expected = render(commgames.plot_trace(commgames.trace("equality", "fingerprint")), "png")
    assert Path("out.png").read_bytes() == expected

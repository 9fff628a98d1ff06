"""Games and protocols as instances, and code from a notebook's cells."""

import subprocess
import sys

import pytest

import commgames
from commgames import InputError
from commgames.core.errors import blame
from commgames.games import Equality, Indexing
from tests.specimens.protocols import Fingerprint


def run(*given, **options):
    return list(commgames.run(*given, trials=10, **options))


def test_an_instance_stands_for_its_class_and_its_parameters():
    six, params = Equality(n=6), {"params": {"n": 6}}
    assert run(six, Fingerprint) == run("equality", Fingerprint, **params)
    assert run(six, "send-all", params={"n": "6"}) == run("equality", "send-all", **params)
    assert commgames.trace(six, Fingerprint) == commgames.trace(Equality, Fingerprint, **params)
    assert commgames.floor(six, error=0) == commgames.floor("equality", error=0, **params)
    assert commgames.show(six) == commgames.show("equality", **params)
    assert run(Equality(n=2), "send-all", exhaustive=True)[0].trials == 16
    assert run(Equality(n=2), "send-all", instances=[("01", "01")])[0].bits_max == 2


def test_protocols_keep_their_own_parameters_and_bring_their_game():
    given = [Fingerprint(Equality(n=6), width=width) for width in (9, 12)]
    assert [row.params for row in run("equality", given)] == [{"n": 6, "width": w} for w in (9, 12)]
    assert "n = 6" in str(commgames.show(given[0]))


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: run(Equality(n=6), params={"n": 7}), r"as 6 in Equality\(n=6\), and as 7"),
        (lambda: commgames.floor(Equality(n=6), error=0, params={"n": 7}), "n is given twice"),
        (lambda: commgames.show(Equality(n=6), params={"n": 7}), "n is given twice"),
        (lambda: run("equality", Fingerprint(Equality()), params={"width": 3}), "width is given"),
        (lambda: run("equality", Fingerprint(Equality()), params={"n": 3}), "n is given twice"),
        (lambda: run(Equality(n=6), Fingerprint(Equality(n=7))), r"made for Equality\(n=7\)"),
        (lambda: run(Indexing(), Fingerprint(Equality())), "made for Equality"),
        (lambda: run(Equality(n=6), instances=[("01", "01")]), "instance 0"),
        (lambda: Fingerprint(width=3), r"as in Fingerprint\(Equality\(\)\)"),
    ],
)
def test_a_clash_is_an_error(work, message):
    with pytest.raises(InputError, match=message):
        work()


def test_ipython_has_the_cell_in_the_name_of_the_file():
    assert blame([("<ipython-input-3-0123456789ab>", 5)]) == " (cell 3, line 5)"


CELLS = [
    "import commgames\nfrom commgames.games import Equality",
    """class Forgets(commgames.Protocol):
    game = Equality
    async def alice(self, x, channel):
        channel.send(0, bits=1)
    async def bob(self, y, channel):
        return channel.receive(bits=1) == 0""",
    """class Divides(Forgets):
    async def bob(self, y, channel):
        return 1 / 0""",
    """for options in [{}, {"isolate": True}]:
    for row in commgames.run(Equality(n=6), [Forgets, Divides], trials=4, **options):
        print(row.reason)""",
]
SHELL = """
import sys
from IPython.core.interactiveshell import InteractiveShell
from ipykernel.compiler import XCachingCompiler
shell = InteractiveShell.instance(compiler_class=XCachingCompiler)
for cell in sys.argv[1:]:
    shell.run_cell(cell, store_history=True)
"""


@pytest.mark.slow
def test_an_error_in_a_kernels_cell_names_the_cell_in_every_process(monkeypatch, tmp_path):
    pytest.importorskip("ipykernel")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    out = subprocess.check_output([sys.executable, "-c", SHELL, *CELLS], text=True)
    assert (out.count("(cell 2, line 6)"), out.count("(cell 3, line 3)")) == (2, 2), out

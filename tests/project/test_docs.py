"""Runs the examples in the README and in docs/, each page from top to bottom.

- A `python` block that starts with `# name.py`, or a `text` block after a line that ends in
  `name`:, is saved under that name.
- A `pycon` block is a doctest.
- In a `console` block, each `$ commgames …` must print what follows it, and may end in
  `| head -N`. To rewrite those outputs, run with REFRESH_DOCS=1.
"""

import doctest
import math
import os
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:`(?P<file>[\w.]+)`:\n\n)?```(?P<kind>\w+)\n(?P<body>.*?)```", re.DOTALL)
COMMAND = re.compile(r"^\$ (?:commgames|scripts/run) (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
LONG = ("README.md", "audits.md", "compression.md", "reductions.md", "tasks.md", "tutorial.md")
LONG += ("algorithms.md", "experiments.md", "reports.md", "solve.md")
SLOW = () if os.environ.get("REFRESH_DOCS") else LONG


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.slow] * (page.name in SLOW)) for page in PAGES],
    ids=lambda page: page.name,
)
def test_examples(page, cli, monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr("commgames.report.progress._FIRST_LINE", math.inf)
    text, names = page.read_text(), {}

    def rerun(command):
        words, _, count = command[1].partition(" | head -")
        done = cli("", *shlex.split(words))
        shown = "".join(done.out.splitlines(keepends=True)[: int(count) if count else None])
        return command[0].partition("\n")[0] + "\n" + done.err + shown

    def run(block):
        kind, body = block["kind"], block["body"]
        if name := re.match(r"# (\w+\.py)\n", body) if kind == "python" else None:
            Path(name[1]).write_text(body)
        elif kind == "text" and block["file"]:
            Path(block["file"]).write_text(body)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            report = []
            doctest.DocTestRunner(verbose=False).run(test, out=report.append, clear_globs=False)
            assert not report, "".join(report)
            names.update(test.globs)
        elif kind == "console":
            return block[0].replace(body, COMMAND.sub(rerun, body))
        else:
            assert kind != "python", f"a python block must start with its file's name:\n{body}"
        return block[0]

    fresh = BLOCK.sub(run, text)
    if os.environ.get("REFRESH_DOCS"):
        page.write_text(fresh)
    assert fresh == page.read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target
    # A page in a folder is listed by the page that has the folder's name.
    index = PAGES[0] if page.parent.name == "docs" else page.parent.with_suffix(".md")
    assert page == PAGES[0] or f"{page.parent.name}/{page.name}" in index.read_text()

import csv
import html
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

import commgames

HOSTILE = '=1+1 </svg><script>alert("x")</script> \\input{a} 5% $x_1$ & a|b [c](d) ../δ'


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    file = tmp_path_factory.mktemp("results") / "r.jsonl"
    params = {"n": 1024, "delta": [2**-2, 2**-4, 2**-16]}
    run = {"game": "equality", "protocol": "fingerprint", "shape": "log(1/delta)", "params": params}
    commgames.sweep({"trials": 64, "run": [run]}, file, progress=False)
    return file.read_text().splitlines()


def save(lines, name="r.jsonl", only=None, **subject):
    records = [json.loads(line) for line in lines]
    for record in records:
        record["label"]["subject"] |= subject
    kept = [r for r in records if only in (None, r["label"]["subject"]["params"]["delta"])]
    Path(name).write_text("".join(json.dumps(record) + "\n" for record in kept))
    return name


@pytest.fixture(scope="module")
def page(lines, tmp_path_factory):
    """Of a protocol with a hostile name, and a promise that it breaks."""
    folder = tmp_path_factory.mktemp("page")
    promises = [{"rate": 1e-9, "count": None, "subject": "It"}]
    study = commgames.load_results(
        save(lines, folder / "r.jsonl", protocol=HOSTILE, promises=promises)
    )
    [file] = commgames.write_report(study, folder / "report.html")
    return file


class Parsed(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_the_page_leads_with_verdicts_and_stands_alone(page):
    parsed = Parsed(page.read_text(encoding="utf-8"))
    order = ["Results", "claimed 1e-09", "Tables and plots", "measured error", "How the bits grow"]
    assert sorted(order, key=parsed.text.index) == order
    assert parsed.tags.count("svg") == 3
    assert HOSTILE in parsed.text
    assert not {"script", "link", "img", "image"} & set(parsed.tags)
    ids = [f"#{value}" for name, value in parsed.attributes if name == "id"]
    assert len(set(ids)) == len(ids)
    assert {value for name, value in parsed.attributes if name.endswith("href")} <= set(ids)


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_browser_lays_the_page_out_at_a_phones_width(page, tmp_path):
    """A headless window cannot be that narrow, so the page goes into a frame that is."""
    measure = """const d = this.contentDocument; document.title = JSON.stringify([
        d.documentElement.scrollWidth, d.scripts.length,
        [...d.querySelectorAll('svg')].map(svg => svg.getBoundingClientRect().width)])"""
    source = html.escape(page.read_text(encoding="utf-8"))
    frame = tmp_path / "frame.html"
    frame.write_text(
        f'<meta charset=utf-8><iframe width=375 onload="{measure}" srcdoc="{source}"></iframe>',
        encoding="utf-8",
    )
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={tmp_path / 'profile'}", frame.as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    width, scripts, plots = json.loads(re.search(r"<title>(\[.*?)</title>", shown.stdout)[1])
    assert width <= 375
    assert scripts == 0
    assert len(plots) == 3
    assert all(300 < each < 375 for each in plots)


def test_names_stay_text_in_exported_tables(cli, lines):
    results = save(lines, protocol=HOSTILE)
    for ending in ("csv", "md", "tex"):
        assert cli("report", results, "--out", f"t.{ending}").code == 0
    table, markdown, latex = (Path(f"t.{e}").read_text("utf-8") for e in ("csv", "md", "tex"))
    assert [row["protocol"] for row in csv.DictReader(table.splitlines())] == [f"'{HOSTILE}"] * 3
    assert r"\<script\>" in markdown
    assert r"\$x\_1\$ \& a\|b \[c\](d)" in markdown
    assert r"\textbackslash{}input\{a\} 5\% \$x\_1\$ \& a\textbar{}b [c](d) ../$\delta$" in latex
    assert "| 2⁻¹⁶ |" in re.sub(" +", " ", markdown)
    assert "n~=~$2^{10}$" in latex
    assert "$2^{-16}$" in latex


def test_one_point_has_no_plot_on_its_page_but_one_saved_in_each_format(cli, lines):
    formats = "--plot-format svg --plot-format pdf --plot-format png"
    done = cli(f"report {save(lines, only=0.25)} --out new/p.html --plots f {formats} --json")
    assert (done.code, len(done.rows)) == (0, 1)
    assert Path("new/p.html").read_text("utf-8").count("<svg") == 0
    name = "equality-on-balanced-n-2-10-delta-0-25-bits-against-error"
    starts = {file.name: file.read_bytes()[:4] for file in Path("f").iterdir()}
    assert starts == {f"{name}.svg": b"<?xm", f"{name}.pdf": b"%PDF", f"{name}.png": b"\x89PNG"}


def test_findings_exit_with_1(cli, page):
    for options in ("", "--out t.md", "--format latex"):
        done = cli(f"report {options}", page.with_name("r.jsonl"))
        assert done.code == 1
        assert "claim-refuted" in done.out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out r.jsonl", "is an input"),
        ("--out other.csv", "holds results"),
        ("--out wide.html", "holds results"),
        ("--out report.doc", "must end in"),
        ("--out .", "not a plain file"),
        ("--out r.jsonl/t.csv", "cannot write"),
        ("--plot-format png", "needs --plots"),
        ("--out t.csv --plots f --plot-format gif", "unknown plot format"),
        ("--out t.csv --json --format csv", "not both"),
    ],
)
def test_a_refused_call_changes_no_file(cli, lines, options, message):
    Path("wide.html").write_text(Path(save(lines)).read_text(), encoding="utf-16")
    save(lines, "other.csv")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    done = cli(f"report r.jsonl {options}")
    assert done.code == 2
    assert message in done.err
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_a_full_disk_leaves_the_old_file(cli, lines, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("t.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in cli("report", save(lines), "--out", "t.csv").err
    assert Path("t.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["r.jsonl", "t.csv"]


def test_a_size_past_the_largest_double_has_a_row_but_no_place_on_a_curve():
    sizes = ["2^10", "2^100", "2^4000"]
    study = commgames.sweep({"trials": 2, "run": [{"game": "transmit", "params": {"n": sizes}}]})
    assert [row.floor_bits for row in study] == [10, 100, 4000]
    commgames.write_report(study, "page.html")
    assert "2^4000" in Path("page.html").read_text()

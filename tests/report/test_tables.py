import csv
import io
from dataclasses import replace

import pytest

import commgames
from commgames.report import progress
from commgames.report.text.results import Results


def named(name):
    [row] = commgames.run("equality", "fingerprint", trials=5)
    return Results([replace(row, protocol=name)])


@pytest.mark.parametrize(
    ("format", "name", "shown"),
    [
        ("html", "<script>&", "&lt;script&gt;&amp;"),
        ("latex", "a_b%\\x", "a\\_b\\%\\textbackslash{}x"),
        ("markdown", "a|<b>", "a\\|\\<b\\>"),
        ("mediawiki", "<b>", "&#60;b&#62;"),
        ("tsv", "=1+1", "'=1+1"),
        ("simple", "a\x1b[2Jb", "a [2Jb"),
        ("simple", "1e5", " 1e5 "),
    ],
)
def test_a_users_text_stays_text(format, name, shown):
    assert shown in named(name).to_table(format)


def test_csv_has_every_field_and_no_formula():
    results = named('=HYPERLINK("x"),y')
    [record] = csv.DictReader(io.StringIO(results.to_table("csv")))
    assert record["protocol"] == '\'=HYPERLINK("x"),y'
    assert list(record) == list(vars(results[0]))
    assert float(record["error_high"]) == results[0].error_high


def test_a_notebook_gets_a_table_with_escaped_reasons():
    page = named("<i>")._repr_html_()
    assert "<table>" in page
    assert "<i>" not in page


def test_a_long_name_does_not_widen_the_table():
    assert max(map(len, str(named("long" * 40)).splitlines())) <= 100


@pytest.mark.parametrize(
    ("terminal", "patience", "shown"), [(1, 0, True), (0, 0, False), (1, 99, False)]
)
def test_the_progress_bar_needs_a_terminal_and_long_work(
    terminal, patience, shown, monkeypatch, capsys
):
    monkeypatch.setenv("TTY_COMPATIBLE", str(terminal))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "_PATIENCE", patience)
    commgames.run("equality", "fingerprint", trials=5)
    printed = capsys.readouterr()
    assert (printed.out, "fingerprint" in printed.err) == ("", shown)

import subprocess
import sys

import pytest

KEYS = {
    *("game", "distribution", "protocol", "params", "seed", "trials", "errors", "error"),
    *("error_low", "error_high", "claimed_error", "bits_mean", "bits_max", "rounds_max"),
    *("floor_bits", "floor_error", "ratio", "verdict", "reason", "format"),
}


def test_run_prints_rows_and_says_what_it_left_out(cli):
    done = cli("run find-common-element -p m=1e2 -p s=2^2 --trials 1e1 --json")
    assert done.code == 0
    assert [row["protocol"] for row in done.rows][:2] == ["send-all", "bch-syndrome"]
    assert all(row.keys() >= KEYS for row in done.rows)
    assert done.rows[0]["ratio"] == done.rows[0]["bits_max"] / done.rows[0]["floor_bits"]
    assert "left out sampled-counters: sampled-counters needs s of at least 16" in done.err


def test_another_verdict_exits_with_1_and_still_prints_json(cli, specimen):
    done = cli("run equality --trials 100 --json --protocol", specimen("protocols:Understated"))
    assert (done.code, done.rows[0]["verdict"]) == (1, "claim-refuted")


@pytest.mark.parametrize("where", ["--isolate", "--no-isolate"])
def test_what_a_protocol_prints_does_not_reach_stdout(cli, specimen, where):
    done = cli(
        f"run equality --json --trials 2 --distribution equal {where} --protocol",
        specimen("protocols:Chatty"),
    )
    assert done.rows[0]["verdict"] == "consistent"
    assert "from Python" in done.err


def test_trace_shows_inputs_and_messages(cli):
    words = "trace greater-than --protocol block-search -p n=20 --trial 3"
    [trace] = cli(words, "--json").rows
    assert sum(len(message["value"]) for message in trace["messages"]) == trace["bits"]
    assert trace["answer"] == (trace["inputs"]["alice"] > trace["inputs"]["bob"])
    assert trace["inputs"]["alice"] in cli(words).out
    assert cli(words, "--format", "csv").out.startswith("round,sender,width,label,value")


def test_floor_prints_a_row_for_each_floor(cli):
    rows = cli("floor find-common-element --error 0 --json").rows
    assert [row["model"] for row in rows] == ["any-rounds", "one-way", "zero-error", "one-way"]
    assert cli("floor universal-relation --distribution uniform --error 0.1 --json").rows == []


def test_every_entry_is_listed_and_can_be_shown_in_100_columns(cli):
    listed = cli("list").out
    for entry in cli("list --json").rows:
        shown = cli("show", entry["name"])
        name = entry["name"].replace(f"exact-{entry['task'] or None}", "exact-TASK")
        assert (shown.code, name in listed, bool(entry["summary"])) == (0, True, True)
        assert max(map(len, (shown.out + listed).splitlines())) <= 100


def test_show_evaluates_a_formula_and_takes_a_users_class(cli, specimen):
    assert "= 234" in cli("show bch-syndrome -p m=4000").out
    assert "width = 8" in cli("show", specimen("protocols:Fingerprint")).out
    assert "membership" in cli("show", specimen("filters:Fingerprints")).out
    assert "Whole, LowBits" in cli("show", specimen("games:Sum")).out


def test_list_starts_with_what_to_try_and_gives_the_exact_solvers_one_line(cli):
    listed = cli("list").out
    assert "commgames run equality" in listed.splitlines()[1]
    assert "protocols: fingerprint, random-prime" in listed
    for text in (listed, cli("list algorithms").out):
        assert (text.count("exact-TASK"), text.count("exact-rank")) == (1, 0)
    assert "exact-subset" in cli("list protocols").out


@pytest.mark.parametrize("words", ["--help", "list"])
def test_looking_around_imports_nothing_heavy(words):
    command = [sys.executable, "-X", "importtime", "-m", "commgames", words]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "scipy", "sympy", "matplotlib"}

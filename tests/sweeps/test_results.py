import json
import subprocess
import sys
from pathlib import Path

import pytest

import commgames
from commgames import InputError

STORED = Path(__file__).parents[1] / "formats"


def test_a_sweep_gives_the_numbers_of_run(experiment, unbroken):
    [row] = commgames.run(
        "equality", "slow.py:Gated", distribution="balanced", params={"n": 9}, trials=300
    )
    swept = unbroken[0][1]
    assert (swept.errors, swept.bits_mean, swept.floor_bits) == (
        row.errors,
        row.bits_mean,
        row.floor_bits,
    )


def test_rerunning_does_only_what_is_missing_and_files_merge(experiment, unbroken):
    def trials_in(name):
        return sum(
            json.loads(line)["tally"]["trials"] for line in Path(name).read_text().splitlines()
        )

    commgames.sweep(experiment, "r.jsonl", trials=77, jobs=2)
    part = Path("r.jsonl").read_bytes()
    commgames.sweep(experiment, "r.jsonl", trials=77)
    assert Path("r.jsonl").read_bytes() == part
    assert commgames.sweep(experiment, "r.jsonl") == unbroken[0]
    assert trials_in("r.jsonl") == 600
    Path("joined.jsonl").write_bytes(part[:-9] + unbroken[1].read_bytes())
    assert commgames.load_results("joined.jsonl", "r.jsonl", unbroken[1]) == unbroken[0]


def test_a_precision_stops_where_it_is_reached_however_the_run_was_cut():
    section = {
        "game": "equality",
        "protocol": "fingerprint",
        "params": {"n": 8, "delta": [0.5, 0.01]},
    }
    experiment = {"precision": 0.06, "run": section}
    rows = commgames.sweep(experiment, jobs=2)
    assert [(row.trials, row.sequential) for row in rows] == [(1024, True), (128, True)]
    assert all(row.error_high - row.error_low <= 0.12 and row.confidence > 0.9995 for row in rows)
    assert [row.trials for row in commgames.sweep({**experiment, "trials": 200}, "r.jsonl")] == [
        200,
        128,
    ]
    assert commgames.sweep(experiment, "r.jsonl") == rows


@pytest.mark.slow
def test_a_failing_point_is_recorded_and_the_rest_goes_on(specimen):
    names = ["Raising", "Crashing", "Hanging", "Fingerprint"]
    runs = [
        {"game": "equality", "protocol": [specimen(f"protocols:{name}") for name in names]},
        {"game": specimen("games:Unjudgeable"), "protocol": specimen("games:Whole")},
    ]
    rows = commgames.sweep({"trials": 40, "timeout": 3, "run": runs}, "r.jsonl", jobs=2)
    assert [row.verdict for row in rows] == ["faulty"] * 3 + ["consistent", "faulty"]
    for row, words in zip(
        rows, ["ZeroDivision", "Segmentation", "hung", "40 trials", "KeyError"], strict=True
    ):
        assert words in row.reason
    assert sorted(commgames.load_results("r.jsonl"), key=str) == sorted(rows, key=str)


def test_a_linear_protocol_that_claims_log_squared_is_flagged(cli, tmp_path):
    text = '[[run]]\ngame = "equality"\nprotocol = "send-all"\nparams.n = [16, 256, 4096]\n'
    for shape, code, words in [("n", 0, "fits"), ("log(n)^2", 1, "grows faster")]:
        (tmp_path / "e.toml").write_text(f'{text}shape = "{shape}"')
        done = cli("sweep e.toml --out r.jsonl --trials 4")
        assert (done.code, f"\n{words}: " in done.out) == (code, True)
        assert [fit.verdict for fit in commgames.load_results("r.jsonl").fits] == [words]


def test_stored_files_of_version_1_open_whole():
    rows = commgames.load_results(STORED / "results-1.jsonl")
    assert [(row.protocol, row.verdict, row.trials, row.errors, row.bits_max) for row in rows] == [
        ("fingerprint", "consistent", 64, 10, 1),
        ("Whole", "consistent", 20, 0, 10),
        ("LowBits", "claim-refuted", 20, 20, 2),
        ("Fingerprints via sparse-indexing-to-membership", "consistent", 20, 0, 73),
    ]
    assert rows[1].floor_bits == 9  # of a user's game, whose code is not here
    assert json.loads(rows.to_json())[-1]["state_bits_max"] == 64
    assert len(commgames.sweep(STORED / "experiment-1.toml", trials=1)) == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version is 2"),
        ({"format": "other"}, "not a line of results"),
        ({"start": 1}, "no block"),
        ({"stop": 2**20}, "do not add up"),
        ({"tally": None}, "'tally' has a value of the wrong type"),
        ({"sequential": "yes"}, "'sequential' has a value of the wrong type"),
        ({"label": {}}, "'label' lacks"),
    ],
)
def test_a_damaged_line_is_named(unbroken, change, message):
    first = next(
        f for line in unbroken[1].read_text().splitlines() if (f := json.loads(line))["start"] == 0
    )
    Path("r.jsonl").write_text("\n" + json.dumps(first | change))
    with pytest.raises(InputError, match=f"r.jsonl, line 2: .*{message}"):
        commgames.load_results("r.jsonl")


def test_a_file_that_is_not_for_appending_is_left_alone(experiment, unbroken):
    Path("wide.jsonl").write_text(unbroken[1].read_text(), encoding="utf-16", newline="\r\n")
    assert commgames.load_results("wide.jsonl") == unbroken[0]
    for name, message in [("wide.jsonl", "UTF-16"), ("e.toml", "not a line of results")]:
        before = Path(name).read_bytes()
        with pytest.raises(InputError, match=message):
            commgames.sweep(experiment, name)
        assert Path(name).read_bytes() == before


@pytest.mark.slow
def test_jobs_work_from_a_script_with_no_main_guard():
    Path("script.py").write_text(
        "import commgames\n"
        "class Mine(commgames.Protocol):\n"
        "    game = commgames.games.Equality\n"
        "    async def alice(self, x, channel): channel.send(0, bits=3)\n"
        "    async def bob(self, y, channel): return True\n"
        "[ran] = commgames.run('equality', Mine, trials=50, jobs=2)\n"
        "section = {'game': 'equality', 'protocol': Mine}\n"
        "[swept] = commgames.sweep({'run': section}, trials=50, jobs=2)\n"
        "print(ran.errors == swept.errors, swept.bits_max)\n"
    )
    assert subprocess.check_output([sys.executable, "script.py"], text=True) == "True 3\n"


def test_with_no_shape_stated_the_games_is_fitted_and_no_shape_along_a_foreign_axis():
    params = {"n": [16, 256, 4096], "delta": [0.1, 1e-3, 1e-9]}
    section = {"game": "equality", "protocol": "fingerprint", "params": params}
    study = commgames.sweep({"trials": 1, "run": section})
    assert {fit.shape for fit in study.fits} == {"min(n, log2(1 / delta))"}
    study = commgames.sweep({"trials": 1, "run": {**section, "shape": "log(n)"}})
    assert (study.consistent, {fit.axis for fit in study.fits}) == (True, {"n"})


def test_a_point_on_several_grids_is_in_each_curve_and_no_curve_comes_twice():
    run = {"game": "equality", "protocol": "fingerprint"}
    along_n = {**run, "shape": "log(n)", "params": {"n": [64, 1024, 4096]}}
    along_delta = {**run, "params": {"delta": [0.1, 0.01, 0.001]}}  # at the default n, 1024
    spelt_out = {**along_n, "params": {"n": [64, 1024, 4096], "delta": 0.01}}
    commgames.sweep({"trials": 1, "run": [along_n, along_delta]}, "r.jsonl")
    commgames.sweep({"trials": 1, "run": [run, spelt_out]}, "r.jsonl")
    curves = [(line.axis, len(line.rows)) for line in commgames.load_results("r.jsonl").series]
    assert curves == [("n", 3), ("delta", 3)]

import json

import pytest

import commgames
from commgames import InputError

CLEAN = '{"x": "0110", "y": "0111"}\n{"x": [1, 1, 0, 0], "y": "0100"}\n["0000", "1111"]\n'


def run(path, content, **options):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return commgames.run("universal-relation", "send-all", instances=path, **options)


def test_every_instance_runs_equally_often_and_no_floor_applies(tmp_path):
    [row] = run(tmp_path / "pairs.jsonl", CLEAN)
    assert (row.distribution, row.params, row.trials) == ("instances", {"n": 4}, 1002)
    assert (row.errors, row.floor_bits, row.ratio) == (0, None, None)


def test_instances_that_do_not_run_are_reported(tmp_path):
    assert "1 of the 3 instances" in run(tmp_path / "pairs.jsonl", CLEAN, trials=2).left_out


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "# a comment\n```jsonl\n" + CLEAN + "```",
        CLEAN.replace("[1, 1,", '["1", 1.0,'),
        json.dumps([json.loads(line) for line in CLEAN.splitlines()], indent=2),
        json.dumps([json.loads(line) for line in CLEAN.splitlines()]),
        "\n" + CLEAN.replace("\n", "  \n\n").rstrip(),
        CLEAN.replace("\n", "\n\ufeff"),
        CLEAN.replace('"x"', '"Alice"').replace('"y"', '"Bob"'),
        CLEAN.replace('{"x"', '{"format": 1, "note": "é", "x"'),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, content):
    clean = run(tmp_path / "clean.jsonl", CLEAN, trials=3)
    assert run(tmp_path / "saved.jsonl", content, trials=3) == clean
    assert commgames.trace(
        "equality", "send-all", instances=tmp_path / "saved.jsonl", trial=1
    ).inputs == {
        "alice": "1100",
        "bob": "0100",
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no instances"),
        (CLEAN + "\n{'x': 1}", "line 5: cannot read"),
        (CLEAN + '{"x": "0000"}', "line 4: expected"),
        (CLEAN + '["0000", "0000"]', "line 4: x equals y"),
        (CLEAN + '["000", "0001"]', "line 4: x has length 3"),
        (CLEAN + '["0000", "0001", "0011"]', "line 4: .* 2 inputs"),
        (CLEAN + '[null, "0001"]', "line 4: x must be"),
        ('{"format": 2, "x": "01", "y": "00"}', "line 1: format 2"),
        (CLEAN.encode() + b'{"note": "\xc3\xa9\xe9"}', "line 4: this is not UTF-8"),
    ],
)
def test_a_bad_line_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path / "pairs.jsonl", content)


def test_the_inputs_of_a_trace_are_an_instance(tmp_path):
    first = commgames.trace("augmented-indexing", "send-all", params={"n": 30, "m": 3})
    (tmp_path / "one.jsonl").write_text(json.dumps(first.inputs))
    again = commgames.trace("augmented-indexing", "send-all", instances="one.jsonl")
    assert (again.messages, again.answer) == (first.messages, first.answer)

import io
import sys
import tracemalloc
from pathlib import Path

import pytest

from commgames import InputError
from reductions import stream

NUMBERS = "7,5\n12,-2\n7,1\n30,4\n12,2\n"
WORDS = "red fox,5\nnaïve,-2\nred fox,1\n#tag,4\nnaïve,2\n"


def run(content, algorithm="exact-point-query", **options):
    Path("data.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    return stream(algorithm, "data.txt", **options)


def saved(clean):
    yield from (clean.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"))
    yield from (clean.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n", "\n,\n", " \n"))
    yield from (clean.replace(",", mark) for mark in (";", "\t", " ", "   ", " , ", "|"))
    yield from (
        top + clean for top in ("item,weight\n", "Sales in 2024\n\nwhat,how many\n", "# note\n")
    )
    yield "sep=;\n" + clean.replace(",", ";").replace(";5", ";5,0").replace("-2", "−2").rstrip()
    rows = [line.split(",") for line in clean.splitlines()]
    yield "".join(f'"{item}","{weight}"\n' for item, weight in rows)
    yield "day,Count,Item\n" + "".join(f"Monday,{weight},{item}\n" for item, weight in rows)


@pytest.mark.parametrize(
    ("clean", "items"), [(NUMBERS, [7, 12, 30]), (WORDS, ["red fox", "naïve", "#tag"])]
)
def test_a_file_as_people_save_it_gives_the_clean_result(clean, items):
    expected = run(clean, query=items)
    assert (list(expected.answer.values()), expected.updates) == ([6, 0, 4], 5)
    for content in saved(clean):
        result = run(content, query=items)
        assert (result.answer, result.state_bits) == (expected.answer, expected.state_bits), content


@pytest.mark.parametrize(
    ("content", "options", "distinct"),
    [
        ("", {}, 0),
        ("5", {}, 1),
        ("item\n", {}, 0),
        ("item,weight\n", {}, 0),
        ("product,count\n", {}, 0),
        (",5\n,5\n,007\n", {}, 2),
        ("product,count\ntea,\nrum,\ntea,\n", {"columns": "product"}, 2),
        ("#ids\n1007\n#more\n1.007E+03\n", {}, 1),
        ("Visitors\nid\n5\n005\n6.0\n", {}, 3),
        ("Visitors\nid\n5\n005\n6.0\n", {"text": False}, 2),
        ("5\n005\n", {"text": True}, 2),
        ("My list\nitem\nfox\nRoute 66\nfox\nhen\nowl\n", {}, 4),
        ("name\nfox\n", {"skip": 0}, 2),
        ("Smith, J\nSmith, K\n", {}, 2),
        ("a,1,x\nb,1,x\n", {"columns": "3"}, 1),
        ("who;n;z\na;1;2\nb;0;2\n", {"columns": "who,n"}, 1),
        ("1,000\n2,000\n", {"separator": "none", "text": True}, 2),
        ("caf\u00e9\ncafe\u0301\n", {}, 1),
        ("the\nnext\nitem\nis\n", {}, 4),
        ("a\n=\nb\n-\n;\nc\n,\n-----\n", {}, 7),
        ("item\n# a\n-----\n", {"separator": "none", "text": True}, 3),
        ("10.0.0.1\n10.0.0.2\n", {}, 2),
        ("\t5\n\t6\n", {}, 2),
        ("ann came in\nann went out again\nbob came in\n", {"columns": "1"}, 2),
        ("user,page,ref\nann,a,\nbob,b,\ncy,c,x\ndi,d,\n", {"columns": "user"}, 4),
        ("ann,a,\nbob,b,\ncy,c,x\ndi,d,\n", {"columns": "1"}, 4),
        ("title\ncity,land\nParis,FR\nLyon,FR\n", {"columns": "land", "skip": 1}, 1),
        ("city,land\nParis,FR\nLyon,FR\n", {"columns": "land", "skip": 1}, 1),
    ],
)
def test_layouts(content, options, distinct):
    assert run(content, "exact-distinct", **options).answer == distinct


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1\n2\n\nfive\n3\n4\n", {}, "line 4: 'five' is not a plain whole number.*--text"),
        ("1\n" * 500 + "x\n", {}, "line 501"),
        ("1.5\n2\n3\n", {}, "line 1"),
        ("1\n-2\n", {}, "line 2: the item -2"),
        ("1\n9\n", {"params": {"n": 9}}, "line 2: the item 9"),
        ("1,x\n" + NUMBERS, {}, "line 1: 'x'"),
        (NUMBERS + "3\n", {}, "line 6: '3' does not have 2 columns"),
        (NUMBERS + "#DIV/0!,4\n", {}, "line 6"),
        (NUMBERS + "1.23457E+11,4\n", {}, "line 6"),
        (NUMBERS + "3,4,5\n", {}, "line 6"),
        (NUMBERS + "3,1.000\n", {}, "line 6: '1.000'"),
        (NUMBERS + "3,1e30\n", {}, "line 6: a weight"),
        (WORDS + ",3\n", {}, "line 6: the item is missing"),
        (WORDS.encode().replace(b"ve", b"\xff"), {}, "line 2: this is not UTF-8"),
        ("a" * 200_000, {}, "line 1: it has over"),
        ("a" * 70_000 + "\n", {}, "line 1: it has over"),
        ("1,2,3\n", {}, "--columns"),
        ("id,product,count\n1,tea,3\n2,tea,4\n", {}, "--columns"),
        ("user,item\n1,2\n", {}, "'item', which is no weight"),
        ("product,count\ntea,\ncoffee,300\nrum,2\n", {}, "line 2"),
        ("product,count\ntea,\nrum,\n", {}, "'count' is empty.*--columns product"),
        ("product,count\n,5\n,7\n", {}, "'product' is empty"),
        ("what,sold\ntea,\ncoffee,300\nrum,2\n", {}, "line 2"),
        ("tea,NaN\ncoffee,300\nrum,2\n", {}, "line 1"),
        ("1,000\n2,500\n", {}, "line 1: '1,000' may be one number"),
        ("1,4000000000000000000\n" * 3, {"query": 1}, "past 2\\^62"),
        ("a,5000000000\n", {"algorithm": "reservoir"}, "line 1: the algorithm takes no weights"),
        (NUMBERS, {"columns": "3"}, "no columns 3"),
        (NUMBERS, {"query": ["seven"]}, "cannot query"),
        (NUMBERS, {"algorithm": "rbloom"}, "line 2: the weight is -2"),
        (NUMBERS, {"algorithm": "exact-distinct", "query": [1]}, "takes no item"),
        (NUMBERS, {"params": {"epsilom": 1}}, "Did you mean epsilon"),
        ("a\nb\n", {"algorithm": "exact-duplicate"}, "needs numbered items"),
        ("a\nb\n", {"algorithm": "exact-distinct", "params": {"n": 100}}, "n of at least"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_input_is_named(content, options, message):
    with pytest.raises(InputError, match=message):
        run(content, **options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("\tsku\tcount\n0\t11\t3\n1\t11\t4\n2\t12\t5\n", {"columns": "sku,count"}),
        ("\t11\t3\n\t11\t4\n", {}),
        ("count,sku\n3,11\n5,12\n4,11\n", {}),
        ("value,times\n11,3\n11,4\n", {}),
        ("# a comment\n" * 300 + "11,3\n11,4\n", {}),
        ("a line\n" * 300 + "11,3\n11,4\n", {"skip": 300}),
    ],
    ids=lambda value: str(value)[:12],
)
def test_the_right_columns_are_read(content, options):
    assert run(content, query="11", **options).answer == {"11": 7}


def test_guesses_that_could_lose_data_are_reported():
    assert "column 2 for the item and 1 for" in run("count,sku\n3,11\n", "exact-distinct").notes[1]
    assert "'Total' in line 3" in run("a,1\nb,2\nTotal,3\n", "exact-distinct").notes[0]
    assert not run("a,1\ntotal,3\nb,2\n", "exact-distinct").notes
    assert "'# b' in line 2" in run("a\n# b\n", "exact-distinct").notes[0]


@pytest.mark.parametrize("algorithm", ["ams", "odd-item-passes", "lp-sampler"])
def test_an_algorithm_that_pays_for_its_universe_gets_a_small_one(algorithm):
    assert run("3\n5\n5\n", algorithm).params["n"] == 6
    loose = {} if algorithm == "odd-item-passes" else {"epsilon": 0.9, "delta": 0.5}
    assert run("a\nb\nb\n", algorithm, params=loose).params["n"] == 2 ** (20 if loose else 32)


def test_a_filter_takes_any_weight_and_a_query_beyond_the_files_items():
    assert run("a,5000000000\n", "bloom-filter", query="a").answer == {"a": True}
    assert run("1\n2\n", "exact-membership", query=9).answer == {"9": False}


def test_items_in_an_answer_are_given_back_as_text():
    assert sorted(run(WORDS, "exact-heavy-hitters", params={"phi": 0.3}).answer) == [
        "#tag",
        "red fox",
    ]
    assert run(WORDS, "l0-sampler").answer in (["red fox", 6], ["#tag", 4])
    assert run("a\nb\na\n", "exact-odd-item").answer == "b"
    assert run(WORDS, "power-sums").answer == {"red fox": 6, "#tag": 4}
    assert sorted(run("a\nb\nc\n", "reservoir", params={"k": 3}).answer) == ["a", "b", "c"]


def test_sizes_come_from_the_file_and_a_pipe_can_be_read_twice(cli, monkeypatch, specimen):
    for algorithm, answer in [("exact-duplicate", 2), (specimen("handovers:TwoPasses"), 0)]:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"id\n0\n2\n2\n")))
        done = cli("stream --json", algorithm)
        assert (done.code, done.rows[0]["answer"], done.rows[0]["params"]["n"]) == (0, answer, 3)
        assert "took 'id' for a heading" in done.err


def test_a_closed_standard_input_is_refused(monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    with pytest.raises(InputError, match="standard input is closed"):
        stream("exact-distinct")


@pytest.mark.slow
def test_memory_does_not_follow_the_file():
    peaks = []
    for lines in (10, 20_000, 100_000):
        Path("data.txt").write_text("".join(f"{i}\n" for i in range(lines)))
        tracemalloc.start()
        stream("l0-sampler", "data.txt")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_text_file_is_one_string_of_characters(encoding, end):
    def saved_as(text):
        return text.replace("\n", end).encode(encoding)

    assert run(saved_as("añ€añ€añ\n"), "one-pass-period").answer == 3
    assert run(saved_as("ab\nab\nab\nc"), "two-pass-period").answer == 10
    found = run(saved_as("€\n€\n€\n"), "pattern-matcher", pattern="€\n€")
    assert (found.answer["first"], found.answer["reply"][-1], found.params["m"]) == (
        [0, 2],
        [3, 2, 2],
        3,
    )


def test_any_other_file_is_one_string_of_bytes():
    data = bytes([0, 255, 13, 10, 7]) * 30_000  # longer than what is read at once
    result = run(data, "one-pass-period")
    assert (result.answer, result.updates, "bytes" in result.notes[0]) == (5, len(data), True)
    Path("pattern").write_bytes(data[1:8])
    found = run(data, "pattern-matcher", pattern_file="pattern").answer
    assert (found["first"], found["reply"][-1][1]) == (list(range(1, 500, 5)), 29_999)
    assert run("éé\r\n" * 3, "exact-period", binary=True).answer == 6


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("pattern-matcher", {}, "needs --pattern"),
        ("pattern-matcher", {"pattern": ""}, "m must be at least 1"),
        ("pattern-matcher", {"pattern": b"\xff"}, "--binary"),
        ("pattern-matcher", {"pattern": "a", "pattern_file": "data.txt"}, "not both"),
        ("exact-period", {"pattern": "a"}, "takes no pattern"),
        ("exact-period", {"columns": "1"}, "no columns"),
        ("exact-period", {"params": {"length": 9}}, "length is 4"),
        ("exact-period", {"params": {"n": 2}}, "n must be above 98"),
        ("exact-distinct", {"binary": True}, "reads lines"),
    ],
)
def test_options_that_do_not_fit_a_string_are_refused(algorithm, options, message):
    with pytest.raises(InputError, match=message):
        run("abab", algorithm, **options)

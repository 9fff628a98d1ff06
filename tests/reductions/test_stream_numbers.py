"""`stream` for the tasks in which an item's value matters: quantiles, ranks and a user's own."""

import io
import sys
from pathlib import Path

import pytest

from commgames import InputError
from reductions import Task, stream
from reductions.tasks.exact import solver_for
from reductions.tasks.reading import detailed

VALUES = [40, 10, 100, 30, 20, 90, 50, 70, 60, 80]
COLUMN = "".join(f"{value}\n" for value in VALUES)
TABLE = "id,host,latency\n" + "".join(f"{i},web,{value}\n" for i, value in enumerate(VALUES))
USUAL = {"0%": 10, "25%": 30, "50%": 50, "75%": 80, "90%": 90, "99%": 100, "100%": 100}


def run(content, algorithm="q-digest-quantile", **options):
    Path("data.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    return stream(algorithm, "data.txt", **options)


class Wrapper:
    """Like a library's sketch: it takes no weights, limits n, and fails when it is empty."""

    task = "quantile"
    n = 1000

    def __init__(self):
        self.items = []

    def update(self, item):
        self.items.append(item)

    def query(self, q):
        return float(sorted(self.items)[round(q * (len(self.items) - 1))])


@pytest.mark.parametrize("algorithm", ["q-digest-quantile", "exact-quantile"])
def test_quantiles_of_a_column(algorithm):
    assert run(COLUMN, algorithm).answer == USUAL
    assert run(TABLE, algorithm, columns="latency").answer == USUAL
    asked = run(COLUMN, algorithm, query=["0.95", "15%", "1/3", 0.5, 1]).answer
    assert asked == {"0.95": 100, "15%": 20, "1/3": 40, "0.5": 50, "1": 100}
    assert run(COLUMN, algorithm, query=0.2).answer == {"0.2": 20}


def test_a_relative_quantile_is_asked_in_the_same_way():
    assert run(COLUMN, "exact-relative-quantile").answer.keys() == USUAL.keys()


@pytest.mark.parametrize("algorithm", ["q-digest-rank", "exact-rank"])
def test_ranks_of_items(algorithm):
    assert run(COLUMN, algorithm, query=[30, "31", "1e3"]).answer == {"30": 2, "31": 3, "1e3": 10}
    assert "nothing was asked" in run(COLUMN, algorithm).notes[0]
    assert run("", algorithm, query=5).answer == {"5": 0}


@pytest.mark.parametrize("algorithm", ["q-digest-quantile", "exact-quantile", Wrapper])
@pytest.mark.parametrize("content", ["", "latency\n", "latency,count\n5,0\n"])
def test_a_file_with_no_items_has_no_quantiles(algorithm, content):
    result = run(content, algorithm)
    assert result.answer == dict.fromkeys(USUAL)
    assert "no items" in result.notes[-1]


def test_a_wrapper_gets_repeats_and_only_items_that_it_can_hold():
    assert run("ms,count\n7,3\n1,0\n9,1\n", Wrapper, query=[0, 0.6]).answer == {"0": 7, "0.6": 7}
    with pytest.raises(InputError, match="line 2: the item 1000 is not in"):
        run("999\n1000\n", Wrapper)


def test_a_pipe_is_read_once(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TABLE.encode())))
    monkeypatch.setattr("tempfile.TemporaryFile", None)
    done = cli("stream q-digest-quantile --json --columns latency --query 90% --query 1/2")
    assert (done.code, done.rows[0]["answer"]) == (0, {"90%": 90, "1/2": 50})


def test_whole_numbers_may_be_spelled_as_floats():
    result = run("3.0\n1e3\n1.200000000000000000e+01\n", query=[0, 0.5, 1])
    assert (list(result.answer.values()), result.notes) == ([3, 12, 1000], [])


@pytest.mark.parametrize(
    "value",
    ["3.5", ".5", "-2", "1e-3", "NaN", "+inf", "Infinity", "1e30", "1.000", "12ms", "$5", "1/2"],
)
def test_another_number_is_refused_by_name_wherever_it_is(value):
    cases = [
        (f"{value}\n{COLUMN}", {}, 1),
        (f"{value}\n", {}, 1),
        (f"latency\n{value}\n{value}\n", {}, 2),
        (f"{COLUMN}{value}\n", {}, 11),
        (f"web,{value}\nweb,3\nweb,4\n", {}, 1),
        (f"{TABLE}10,web,{value}\n", {"columns": "latency"}, 12),
    ]
    for content, options, line in cases:
        with pytest.raises(InputError, match=f"line {line}: ") as refusal:
            run(content, **options)
        assert value in str(refusal.value)
        assert "--text" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("low\nhigh\nlow\n", {}, "line 2: 'high' is not a plain whole number"),
        (COLUMN, {"text": True}, "takes no text"),
        (COLUMN, {"params": {"n": 100}}, "line 3: the item 100"),
        (TABLE, {}, "2 columns of numbers.*--columns latency"),
        ("1,40\n2,10\n", {}, "2 columns of numbers.*--columns 2"),
        ("3,5\n4,25\n", {}, "line 2, '4,25', has 2 columns"),
        ("id,count\n1,40\n2,10\n", {}, "--columns count"),
        ("height,weight\n170,65\n180,80\n", {}, "--columns weight"),
        ("id,time taken\n1,12ms\n2,15ms\n", {}, "--columns 'time taken'"),
        ("ms,count\n5,\n7,\n", {}, "'count' is empty.*--columns ms"),
        (TABLE + "10,web,\n", {"columns": "latency"}, "line 12: the item is missing"),
        (TABLE + '10,"web\nserver,5\n', {"columns": "latency"}, "line 12: .* open quote"),
        ("ms,count\n5,2\n5,-1\n", {"algorithm": "exact-quantile"}, "line 3: the weight is -1"),
        (COLUMN, {"query": "95"}, "from 0 to 1, such as 0.95, 95% or 1/3, not '95'"),
        (COLUMN, {"query": "101%"}, "not '101%'"),
        (COLUMN, {"query": "nan"}, "not 'nan'"),
        (COLUMN, {"query": "1/0"}, "not '1/0'"),
        (COLUMN, {"query": "0.5,0.9"}, "repeat --query"),
        (COLUMN, {"algorithm": "q-digest-rank", "query": "0.5"}, "cannot query: '0.5'"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_could_mislead_is_refused(content, options, message):
    with pytest.raises(InputError, match=message):
        run(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("latency,count\n7,3\n9,1\n", {}, "column 1 for the item and 2 for its weight"),
        ("count,latency\n3,7\n1,9\n", {}, "column 2 for the item and 1 for its weight"),
        ("item,weight\n7,3\n9,1\n", {}, "column 1 for the item and 2 for its weight"),
        ("a,b\n7,3\n9,1\n", {"columns": "1,2"}, "'a,b' for a heading"),
        ("day,host,ms\n" + "2024-01-05,10.0.0.1,7\n" * 3 + "2024-01-06,b,9\n", {}, "column 3 for"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_column_that_was_guessed_is_reported(content, options, note):
    result = run(content, query=[0.75, 0.76], **options)
    assert list(result.answer.values()) == [7, 9]
    assert note in result.notes[-1]


def test_a_last_row_that_may_be_a_sum_is_reported():
    assert "'Total,,550' in line 12" in run(TABLE + "Total,,550\n", columns="latency").notes[-1]


def test_an_empty_file_has_any_column():
    assert run("", columns="latency").answer == dict.fromkeys(USUAL)


class Mean(Task):
    def solve(self, stream):
        return sum(item for item, _ in stream) / len(stream)


class Between(Task):
    weighted = True

    def solve(self, stream, low, high):
        return sum(weight for item, weight in stream if low <= item <= high)


class Last(Task):
    """Its k is no capacity, and its n follows from another parameter."""

    k: int = 2
    bits: int = 7

    @property
    def n(self):
        return 2**self.bits

    def solve(self, stream):
        return stream.items[-self.k :]


def echo(own):
    """An algorithm that answers with what it was given."""

    class Echo:
        task = own

        def __init__(self):
            self.updates = []

        def update(self, item, weight):
            self.updates.append([item, weight])

        def query(self, *question):
            return [repr(argument) for argument in question] or self.updates

    return Echo


def solver(own):
    return solver_for(detailed(own))


def test_a_users_task_with_no_arguments():
    assert run(COLUMN, solver(Mean)).answer == 55
    assert run("", solver(Mean)).answer is None
    assert run("item,count\n5,2\n3,1\n", echo(Mean)).answer == [[5, 1], [5, 1], [3, 1]]
    with pytest.raises(InputError, match="2 columns of numbers"):
        run("5,2\n3,1\n", solver(Mean))


def test_a_users_task_with_several_arguments():
    result = run("5,2\n3000,1\n9,4\n", solver(Between), query=["3,5", "5.5, 1e9", (0, 9)])
    assert result.answer == {"3,5": 2, "5.5, 1e9": 5, "0,9": 6}
    assert (result.params["n"], result.notes) == (
        3001,
        ["took column 1 for the item and 2 for its weight"],
    )
    assert run("", solver(Between), query="3,5").answer == {"3,5": 0}
    asked = run(COLUMN, echo(Between), query=["3, 3.0", 'x,"a,b"']).answer
    assert list(asked.values()) == [["3", "3.0"], ["'x'", "'a,b'"]]
    with pytest.raises(InputError, match=r"cannot query: .* takes 2 arguments, not 1"):
        run(COLUMN, solver(Between), query="3")


def test_a_users_parameters_are_not_taken_from_the_file():
    assert run(COLUMN, solver(Last)).answer == [60, 80]
    assert run("3\n", solver(Mean)).params["n"] == 2**10
    with pytest.raises(InputError, match=r"line 3: the item 100 .* n = 64"):
        run(COLUMN, solver(Last), params={"bits": 6})

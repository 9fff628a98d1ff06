"""The command and the function `solve`, the protocol that it finds, and its pictures."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import commgames
from commgames import InputError
from tests.matrices import brute_force as brute
from tests.specimens.listed import Compare, Differ


def values(solution):
    return {row.measure: (row.lower, row.upper) for row in solution}


def test_json_rows_and_text(cli):
    done = cli("solve equality -p n=2 --error 1/8 --json")
    assert done.code == 0
    assert [(row["measure"], row["lower"], row["upper"]) for row in done.rows[:3]] == [
        ("deterministic", 3, 3),
        ("channel", 2, 2),
        ("one-way", 2, 2),
    ]
    assert [row["error"] for row in done.rows[-3:]] == [None, 0.125, 0.125]
    lines = cli("solve universal-relation -p n=3 --error 0.000123").out.splitlines()
    assert lines[0].startswith("The best deterministic protocol takes 4 bits, or 2")
    assert max(map(len, lines)) <= 100


def test_every_form_of_a_game_gives_the_same():
    x = np.arange(8)
    right, table = values(commgames.solve(Compare)), x[:, None] >= x
    for solution in (
        commgames.solve(table),
        commgames.solve(table.astype(float)),
        commgames.solve(table.tolist(), "abcdefgh", x),
        commgames.solve(lambda x, y: x >= y, x, iter(range(8))),
        commgames.solve(Compare(size=2), params={"size": 8}),
    ):
        assert values(solution) == right


def test_every_form_of_a_promise_and_of_a_relation_gives_the_same():
    right = values(commgames.solve([[None, 0, 0], [1, None, 0], [1, 1, None]]))
    for solution in (
        commgames.solve([["*", 0, 0], [1, "", 0], [1, 1, float("nan")]]),
        commgames.solve(np.where(np.eye(3), np.nan, np.tri(3))),
        commgames.solve(np.ma.array(np.tri(3) + np.eye(3), mask=np.eye(3))),
        commgames.solve(lambda x, y: None if x == y else x > y, range(3), range(3)),
    ):
        assert values(solution) == right
    pairs = Differ().alice_inputs()
    test = commgames.solve(lambda x, y, i: x[i] != y[i], pairs, pairs, answers=[0, 1])
    catalogue = commgames.solve("universal-relation", params={"n": 2})
    assert values(test) == values(catalogue) == values(commgames.solve(Differ))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([[0, 1], [1]],), {}, "rows differ in length"),
        (([0, 1],), {}, "a matrix with rows and columns"),
        ((None,), {}, "a matrix with rows and columns"),
        (([[0, 1]], "ab"), {}, "xs has 2 inputs, but the matrix has 1"),
        ((np.broadcast_to(0, (10**5, 10**5)),), {}, "too large"),
        ((max,), {}, "needs both lists"),
        ((max, 4, 4), {}, "xs must be a list"),
        ((max, itertools.count(), [1]), {}, "xs is too long"),
        ((lambda x, y: {x, y}, [0], [1]), {}, "returns a set"),
        (("equality", [0], [1]), {}, "go with a function"),
        (("equality",), {"params": {"m": 2}}, "unknown parameter"),
        (("equality",), {"error": 2}, "error must be at most 1"),
        (("equality",), {"timeout": 0}, "timeout must be at least"),
        (("equality",), {"picture": "a.gif"}, "must end in"),
        (("equality",), {"draw": "rank"}, "unknown picture"),
        ((np.eye(300),), {"picture": "a.png"}, "too large to draw"),
    ],
)
def test_bad_calls(arguments, options, message):
    with pytest.raises(InputError, match=message):
        commgames.solve(*arguments, **options)


def test_a_table_that_is_cut_short_still_gives_a_range(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("commgames.matrices.deadline.monotonic", lambda: now[0])

    def slow(x, y):
        now[0] += 1
        return x == y

    solution = commgames.solve(slow, range(16), range(16), timeout=70)
    assert now[0] < 256
    assert 3 <= solution["deterministic"].lower <= 5 <= solution["deterministic"].upper
    assert "time ran out" in str(solution)
    with pytest.raises(InputError, match="raise the timeout"):
        solution.picture()


@pytest.mark.slow
def test_a_game_that_hangs_is_bad_input():
    def hangs(x, y):
        while True:
            pass

    with pytest.raises(InputError, match="hung"):
        commgames.solve(hangs, [0], [0], timeout=0.1)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_the_protocol_is_right_on_every_pair_and_takes_those_bits(seed):
    solution = commgames.solve(brute.random_game(seed, 7))
    for measure in ("channel", "deterministic", "one-way"):
        params = {"measure": measure}
        for protocol in (solution.protocol, "optimal"):
            [row] = commgames.run(solution.game, protocol, params=params, exhaustive=True)
            assert (row.verdict, row.errors) == ("consistent", 0)
            assert row.bits_max == solution[measure].upper
            assert "more than its stated" not in row.reason


def test_the_protocol_of_a_catalogue_game_is_traced_and_isolated():
    solution = commgames.solve("indexing", params={"n": 4})
    trace = commgames.trace(solution.game, solution.protocol, isolate=True)
    assert (trace.correct, trace.bits, trace.answerer) == (True, 2, "alice")
    with pytest.raises(InputError, match="was not found for"):
        commgames.run("indexing", solution.protocol, params={"n": 3})


def test_optimal_plays_only_by_name_and_only_if_it_is_optimal(monkeypatch):
    assert "optimal" not in [row.protocol for row in commgames.run(Differ, trials=1)]
    with pytest.raises(InputError, match="does not list its inputs"):
        commgames.run("correlation-sign", "optimal")
    monkeypatch.setattr("commgames.games.optimal.SECONDS", 0)
    with pytest.raises(InputError, match="too large to find the optimal protocol"):
        commgames.run("greater-than", "optimal", params={"n": 4})


def test_a_cell_has_the_colour_of_its_rectangle():
    solution = commgames.solve("equality", params={"n": 2})
    ax = solution.picture().draw()
    colours = ax.images[0].get_array()
    assert len({tuple(colour) for colour in colours.reshape(-1, 3).tolist()}) == 8
    assert [label.get_text() for label in ax.get_yticklabels()] == ["00", "01", "10", "11"]
    for part in solution["deterministic"].witness["rectangles"]:
        assert (
            np.ptp(colours[np.ix_(part["rows"], part["columns"])].reshape(-1, 3), axis=0).max() == 0
        )
    rings = solution.picture("fooling-set").draw().collections[-1].get_offsets().tolist()
    assert [[i, i] for i in range(4)] == rings[:4]


def test_pictures_are_written_and_show_in_a_notebook(cli):
    Path("m.csv").write_text(",$a$,<b>\n$\\oops$,1,0\n_y,0,1\n")
    assert cli("solve m.csv --picture m.svg --draw fooling-set").code == 0
    assert Path("m.svg").read_bytes().startswith(b"<?xml")
    solution = commgames.solve([["<b>", "x"], ["x", "x"]])
    assert '<img src="data:image/png;base64,' in (page := solution._repr_html_())
    assert "<b>" not in page
    assert solution.picture()._repr_png_()[0].startswith(b"\x89PNG")

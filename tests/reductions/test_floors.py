"""`floor TASK`: how small any sketch can be."""

import math

import pytest

import commgames
from commgames import InputError
from commgames.catalogue.registry import entries
from commgames.games import Indexing
from reductions import Stream, StreamReduction, Task
from reductions.auditing import vetting
from reductions.auditing.planning import find_reduction
from reductions.floors import played_stream
from reductions.tasks.registry import TASKS

WITHOUT_FLOORS = {"positive", "short-period", "periodicity-distance", "substring-moment"}


def floors(task, error=0.01, **params):
    return commgames.floor(task, error=error, params=params)


@pytest.mark.parametrize(
    ("task", "error", "params", "bits", "length"),
    [
        ("rank", 0.01, {"n": 2**32, "epsilon": 0.01}, 1170.1, 49),
        ("quantile", 0.01, {"n": 2**32, "epsilon": 0.01}, 1275.0, 49),
        ("relative-quantile", 0.01, {"last_place": 2**20}, 8648.7, 2**20 + 1),
        ("sparse-recovery", 0.01, {"n": 2**12, "s": 8}, 78.8, 8),
        ("heavy-hitters", 0, {"phi": 0.1, "model": "insert-only"}, 77.1, 10),
        ("membership", 0, {"n": 64, "k": 32}, math.log2(math.comb(64, 32)) - 1, 32),
    ],
)
def test_the_first_row_is_the_games_floor_less_the_bit_for_the_length(
    task, error, params, bits, length
):
    best = floors(task, error, **params)[0]
    assert (best.floor_bits, best.stream_length) == (pytest.approx(bits, abs=0.05), length)
    assert (best.task, best.error) == (task, error)
    assert best.source


def test_the_rows_are_those_of_a_game_with_the_highest_first(cli):
    [of_game], rows = cli("floor indexing --json").rows, cli("floor point-query --json").rows
    assert [row.keys() for row in rows] == [of_game.keys()] * 3
    assert [row["floor_bits"] for row in rows] == sorted(r["floor_bits"] for r in rows)[::-1]
    assert rows[0]["reduction"] == "augmented-indexing-to-point-query"


def test_the_answer_comes_first_and_fits_the_screen(cli):
    done = cli("floor point-query -p n=2^12")
    first = " ".join(done.out.partition("\n\n")[0].split())
    assert first.startswith("A sketch for point-query at n=2^12")
    assert "strict-turnstile streams" in first
    assert "46.2 bits or more to take insert-only streams of 9 updates" in first
    assert max(map(len, done.out.splitlines())) <= 100
    assert "only for sketches with `cells`" in done.err


def test_a_sketch_without_deletions_is_not_held_to_a_floor_that_needs_them():
    rows = floors("point-query", model="insert-only")
    assert {row.streams for row in rows} == {"insert-only"}
    assert "strict-turnstile" in rows.left_out["augmented-indexing-to-point-query"]


def test_smaller_weights_give_a_lower_floor():
    full, light = (floors("heavy-hitters", max_weight=w)[0] for w in (2**31 - 1, 2**10))
    assert light.floor_bits < full.floor_bits / 2


def test_several_passes_share_a_floor_for_any_rounds():
    [row] = floors("odd-item", 0, n=2**24, passes=2)[:1]
    assert (row.model, row.floor_bits) == ("any-rounds", pytest.approx(24 / 3 - 1))
    assert not floors("rank", passes=2)


def test_a_larger_universe_than_a_reduction_takes_gets_the_floor_of_a_smaller_one():
    row = floors("duplicate", n=2**40)[0]
    assert row.params["n"] + 1 == row.params["length"] < row.stream_length == 2**40 + 1
    assert row.floor_bits > floors("duplicate", n=2**20)[0].floor_bits


def test_duplicates_without_error_have_floors_at_any_length():
    [clocked, unclocked] = floors("duplicate", 0, n=2**12, length=2**20)
    assert (clocked.floor_bits, clocked.reduction) == (pytest.approx(4096 - 20 - 1), None)
    assert (clocked.stream_length, "Theorem 16" in clocked.source) == (2**20, True)
    assert unclocked.floor_bits < clocked.floor_bits
    assert not floors("duplicate", 0, n=2**12, length=2**20, passes=2)


def test_a_reduction_for_another_length_is_left_out():
    short, long = (floors("duplicate", n=1024, length=length) for length in (1000, 5000))
    assert "find-common-element-to-duplicate" in [row.reduction for row in short]
    assert "nested-universal-relation-to-duplicate" in short.left_out
    assert not long
    assert str(long).startswith("For duplicate at n=2^10 length=5000")


@pytest.mark.parametrize("error", [0, 1e-300, 0.01, 0.5, 1])
@pytest.mark.parametrize("task", TASKS)
def test_every_task_answers_at_every_error(task, error):
    rows = floors(task, error)
    assert all(row.floor_bits < math.inf and row.stream_length > 0 for row in rows)
    if error != 0.5:
        assert bool(rows) == (error < 1 and task not in WITHOUT_FLOORS)


@pytest.mark.parametrize("task", [name for name, cls in TASKS.items() if not cls.fixes_length])
def test_no_floor_is_above_keeping_the_few_items_that_max_weight_allows(task):
    for weight in (1, 3):
        for row in floors(task, 0, max_weight=weight):
            assert row.floor_bits <= weight * math.log2(2 * row.params["n"] + 1)


def test_a_weight_past_a_reductions_limit_gives_the_floor_at_that_limit():
    limit, past = (floors("heavy-hitters", max_weight=w)[0] for w in (2**53, 2**60))
    assert past.floor_bits == limit.floor_bits > 400


def test_a_reduction_that_cannot_work_gives_its_own_reason():
    assert "p must be above 1" in floors("norm", p=1).left_out["transmit-to-norm-strict"]


def test_a_notebook_shows_the_conclusion():
    assert "needs 1,170.1 bits" in floors("rank")._repr_html_()
    assert "no floor is known" in floors("positive")._repr_html_()


WITH_FLOORS = sorted(
    {
        entry.name
        for entry in entries("reduction")
        if issubclass(entry.target, StreamReduction) and not entry.target.needs
    }
    - {"multiparty-disjointness-to-positive"}
)


@pytest.mark.parametrize("name", WITH_FLOORS)
def test_the_stated_stream_length_is_enough_and_not_far_too_much(name, monkeypatch):
    monkeypatch.setattr("reductions.floors._TRIALS_FOR_LENGTH", 4)
    reduction = find_reduction(name).build({})
    played, weight = played_stream(reduction, None)
    assert weight == played or "max_weight" in reduction.parameters
    assert played <= reduction.updates
    assert reduction.updates <= 4 * played or "relative-quantile" in name  # which counts weights


class Last(Task):
    """The item that came last."""

    def solve(self, stream):
        return int(stream.items[-1]) if len(stream) else None


class IndexingToLast(StreamReduction):
    game = Indexing
    task = Last

    def game_params(self):
        return {"n": 1, "m": self.n}

    def alice(self, x, coins):
        return Stream([0, 0, int(x[0])])

    def answer(self, y, sketch, coins):
        return sketch.query()


class Seen(Task):
    def solve(self, stream, item):
        return item in stream.items


class IndexingToSeen(StreamReduction):
    game = Indexing
    task = Seen

    def task_params(self):
        return {"n": self.n * self.m}

    def alice(self, x, coins):
        return Stream([i * self.m + int(symbol) for i, symbol in enumerate(x)])

    def answer(self, y, sketch, coins):
        return int(sketch.query(y * self.m + 1))


def test_a_users_task_gets_the_floor_of_the_reduction_beside_it(monkeypatch):
    monkeypatch.setattr(vetting, "MOST_TRIALS", 20)
    [row] = floors(Last, 0, n=256)
    assert (row.floor_bits, row.stream_length, row.reduction) == (7, 3, IndexingToLast.name)


def test_a_users_reduction_may_size_the_task_and_must_keep_within_max_weight(monkeypatch):
    monkeypatch.setattr(vetting, "MOST_TRIALS", 20)
    rows = floors(Seen, 0, n=20)
    assert (rows[0].floor_bits, rows[0].params["n"], rows[0].stream_length) == (19, 40, 20)
    assert "Seen at n=40" in str(rows)
    assert "past max_weight" in floors(Last, 0, max_weight=2).left_out[IndexingToLast.name]


def test_a_users_wrong_reduction_gives_no_floor(monkeypatch):
    monkeypatch.setattr(IndexingToLast, "answer", lambda self, y, sketch, coins: 0)
    with pytest.raises(InputError, match=IndexingToLast.name):
        floors(Last, 0, n=200)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("rnak", "did you mean rank"),
        ("count-min", "unknown game or task"),
        ("rank -p k=3", "unknown parameter"),
        ("rank -p epsilon=7", "epsilon"),
        ("rank -p sent_items=0", "sent_items"),
        ("rank -p delta=0.2", "with --error"),
        ("rank -p model=cash", "insert-only, strict-turnstile, turnstile"),
        ("rank --distribution uniform", "choose the distribution"),
    ],
)
def test_a_bad_call_is_refused(cli, words, message):
    done = cli(f"floor {words}")
    assert (done.code, done.out) == (2, "")
    assert message.lower() in " ".join(done.err.lower().split())

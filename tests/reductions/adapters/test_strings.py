"""The reductions from augmented indexing to pattern matching and to the period."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from commgames import InputError
from reductions import audit
from reductions.adapters.strings.period import AugmentedIndexingToPeriod as ToPeriod
from reductions.adapters.strings.prefixes import AugmentedIndexingToPatternMatching as ToMatching
from reductions.algorithms import ALGORITHMS
from reductions.algorithms.patterns.one_pass_period import OnePassPeriodFinder
from reductions.auditing.planning import plan_audit
from reductions.plugins.algorithm import examine
from reductions.streams import Stream
from tests.reductions.adapters.solvers import exact_solver

QUICK = {"trials": 40, "isolate": False, "witnesses": None, "distribution": "uniform"}


def every_instance(reduction):
    """Each x and Bob's input, with the exact solver after their streams."""
    game = reduction.game
    for symbols, i in itertools.product(np.ndindex(*[game.m] * game.n), range(game.n)):
        x, y = game.ask(np.array(symbols), i)
        yield (
            x,
            y,
            exact_solver(
                reduction.task, streams=[reduction.alice(x, None), reduction.bob(y, None)]
            ),
        )


@pytest.mark.parametrize(
    "reduction",
    [
        *(ToPeriod(n=3, length=length) for length in (3, 4, 13, 14)),
        *(ToMatching(n=4, m=m, length=length) for m, length in [(1, 4), (4, 18), (7, 30), (9, 14)]),
    ],
)
def test_bob_is_right_on_every_small_instance(reduction):
    for x, y, exact in every_instance(reduction):
        assert reduction.task.admits(exact.x)
        assert exact.x.items.max() < reduction.n
        assert reduction.answer(y, exact, None) == x[y.i]


def test_the_period_is_never_the_index_as_the_thesis_has_it():
    assert all(exact.query() > y.i + 1 for _, y, exact in every_instance(ToPeriod(length=11)))


def test_without_the_separator_a_match_straddles_two_copies():
    reduction = ToMatching(n=4, m=2, length=10)
    x, y = reduction.game.ask(np.array([0, 0]), 1)
    text = reduction.bob(y, None).items
    joined = reduction.task.exact([reduction.alice(x, None), Stream(text[text < 3])])
    assert reduction.task.solve(joined)[1] == [2, 2, 1]


@pytest.mark.parametrize(
    ("params", "size"),
    [({}, (6, 60)), ({"n": 5}, (7, 4)), ({"m": 1024, "length": 2048}, (6, 31))],
)
def test_the_game_has_a_symbol_for_each_prefix_that_is_worth_its_room(params, size):
    game = ToMatching(**params).game
    assert (game.n, game.m) == size


@pytest.mark.parametrize(
    ("cls", "params"),
    [
        (ToPeriod, {"n": 2}),
        (ToPeriod, {"length": 2}),
        (ToMatching, {"n": 2}),
        (ToMatching, {"m": 2046}),
    ],
)
def test_sizes_with_no_game_are_refused(cls, params):
    with pytest.raises(InputError, match="it needs"):
        cls(**params)


@pytest.mark.parametrize("cls", [ToPeriod, ToMatching])
def test_nonsense_is_a_wrong_answer_and_no_crash(cls):
    reduction = cls()
    _, y = reduction.game.ask(np.zeros(reduction.game.n, int), 0)
    for reply in (None, "nan", [], [None], [[1, 1]], [[1, 1, "nan"]], [[1, 1, 10**400]], {"0": 1}):
        sketch = SimpleNamespace(query=lambda reply=reply: reply)
        assert reduction.answer(y, sketch, None) in (None, 0)


class Overreaching(OnePassPeriodFinder):
    task = "period"


@pytest.mark.slow
def test_the_small_one_pass_algorithm_cannot_give_every_period_and_the_exact_solver_pays():
    params = {"n": 3, "length": 2**14}
    (small,) = audit(Overreaching, params=params, **QUICK)
    (exact,) = audit(ToPeriod.task_class(), params=params, **QUICK)
    floor = ToPeriod(**params).game.floors("uniform")[0]
    assert small.verdict in ("claim-refuted", "claim-impossible")
    assert small.algorithm_errors == small.trials
    assert exact.verdict == "consistent"
    assert small.state_bits_max < floor.at(0.01) < floor.at(0) <= exact.state_bits_max


def test_two_passes_are_left_out_because_the_game_is_one_way():
    plan = plan_audit(examine("two-pass-period", ALGORITHMS["two-pass-period"]))
    assert "one-way" in plan.left_out[ToPeriod.name]
    assert {case.adapter.reduction.name for case in plan.cases} == {"direct"}

"""The reductions that need no deletions, and make one query."""

import itertools
import math

import numpy as np
import pytest

from commgames import Bits, InputError
from commgames.games import AugmentedIndexing, Indexing, SparseIndexing
from commgames.measure.jobs import tally_all
from commgames.measure.setup import Options
from commgames.processes.worker import Workers
from reductions.adapters.augmented_indexing.rank import AugmentedIndexingToRank
from reductions.adapters.augmented_indexing.relative_quantile import (
    AugmentedIndexingToRelativeQuantile,
)
from reductions.adapters.indexing.quantile import IndexingToQuantile
from reductions.adapters.sparse_indexing.point_query import SparseIndexingToPointQuery
from reductions.adapters.transmit import heavy_set
from reductions.adapters.transmit.sparse_recovery import TransmitToSparseRecovery
from reductions.auditing.planning import cases_of, plan_audit, reductions_for
from reductions.auditing.rows import audit_row
from reductions.plugins.algorithm import examine
from reductions.tasks.estimate import as_number
from reductions.tasks.exact import solver_for

RANK, QUANTILE = AugmentedIndexingToRank, IndexingToQuantile
RELATIVE, POINT = AugmentedIndexingToRelativeQuantile, SparseIndexingToPointQuery
HEAVY, RECOVERY = heavy_set.TransmitToHeavyHittersInsertOnly, TransmitToSparseRecovery
every_one = pytest.mark.parametrize(
    "cls", [RANK, QUANTILE, RELATIVE, POINT, HEAVY, RECOVERY], ids=lambda cls: cls.name
)


def label(value):
    return getattr(value, "name", None) or str(value).replace(" ", "")


def floor_of(reduction):
    game = reduction.game
    [floor] = [floor for name in game.distributions for floor in game.floors(name)]
    return floor.at(reduction.loss(reduction.delta))


@pytest.mark.parametrize(
    ("cls", "params", "bits"),
    [
        (RANK, {}, 1171.1),
        (QUANTILE, {}, 1276.0),
        (RELATIVE, {}, 1729.9),
        (RELATIVE, {"last_place": 2**20}, 8649.7),
        (HEAVY, {"delta": 0}, 78.1),
        (HEAVY, {"n": 2**32, "phi": 0.01}, 2648.4),
        (POINT, {}, 47.2),
        (RECOVERY, {}, 63.9),
        (RECOVERY, {"n": 2**12}, 79.8),
    ],
    ids=label,
)
def test_the_floors_in_the_manual(cls, params, bits):
    assert round(floor_of(cls.build(params)), 1) == bits


def test_the_sets_shrink_where_the_game_cannot_number_them():
    reduction = HEAVY.build({"n": 2**32, "phi": 0.001})
    [k] = reduction.sizes()
    assert math.comb(2**32, k) <= 2**4000 < math.comb(2**32, k + 1)


class Replying:
    """A sketch with one reply, which notes the question."""

    def __init__(self, reply):
        self.reply = reply

    def query(self, *question):
        self.question = question
        return self.reply


def all_inputs(game):
    if isinstance(game, SparseIndexing):
        for members in itertools.combinations(range(game.n), game.k):
            yield from ((np.array(members), y) for y in range(game.n))
    elif isinstance(game, AugmentedIndexing | Indexing):
        for x in map(np.array, itertools.product(range(game.m), repeat=game.n)):
            for i in range(game.n):
                yield game.ask(x, i) if isinstance(game, AugmentedIndexing) else (x, i)
    else:
        yield from ((x, None) for x in range(game.n))


def right_replies(task, exact, question):
    """The task's extremes, and all else near them or in another form that its judge accepts."""
    extremes = [task.received(reply) for reply in task.extremes(exact, *question)]
    others = []
    for reply in extremes:
        if isinstance(reply, dict):
            others.append([[int(item), count] for item, count in reversed(reply.items())])
        elif isinstance(reply, list):
            others += [
                reply[::-1] * 2,
                [[item, 7] for item in reply],
                dict.fromkeys(map(str, reply)),
            ]
        else:
            nudge = 1e-12 * (1 + abs(as_number(reply)))
            others += [reply + step for step in (0.0, -0.5, 0.5, -nudge / 3, nudge / 3)]
    assert all(task.accepts(exact, question, reply) for reply in extremes)
    return extremes + [reply for reply in others if task.accepts(exact, question, reply)]


def assert_always_right(reduction, inputs):
    for x, y in inputs:
        stream = reduction.alice(x, None)
        assert np.all((stream.weights > 0) & (stream.items >= 0) & (stream.items < reduction.n))
        assert stream.weights.sum() <= reduction.max_weight
        reduction.answer(y, asked := Replying(None), None)
        reduction.task.check_question(asked.question)
        for reply in right_replies(reduction.task, reduction.task.exact([stream]), asked.question):
            assert reduction.answer(y, Replying(reply), None) == reduction.game.solve(x, y)


@pytest.mark.parametrize(
    ("cls", "params", "sizes"),
    [
        (RANK, {"n": 9, "epsilon": 0.2499}, {"n": 4, "m": 2}),
        (RANK, {"n": 8, "epsilon": 0.25}, {"n": 3, "m": 2}),
        (RANK, {"n": 2, "epsilon": 0}, {"n": 1, "m": 2}),
        (QUANTILE, {"n": 10, "epsilon": 0.1666}, {"n": 3, "m": 3}),
        (QUANTILE, {"n": 2, "epsilon": 0.49}, {"n": 1, "m": 2}),
        (RELATIVE, {"n": 8, "epsilon": 1 / 3, "last_place": 8}, {"n": 4, "m": 2}),
        (RELATIVE, {"n": 3, "epsilon": 0, "last_place": 8}, {"n": 3, "m": 2}),
        (RELATIVE, {"epsilon": 0.9, "max_weight": 4}, {"n": 3, "m": 2}),
        (RELATIVE, {"last_place": 1}, {"n": 2, "m": 2}),
        (POINT, {"n": 6, "epsilon": 0.2499}, {"n": 6, "k": 2}),
        (POINT, {"n": 4, "epsilon": 0}, {"n": 4, "k": 2}),
        (HEAVY, {"n": 7, "phi": 1 / 3}, {"n": 35}),
        (HEAVY, {"n": 8, "phi": 0.5, "p": 2}, {"n": 70}),
        (HEAVY, {"n": 6, "phi": 0.2, "p": 0.5}, {"n": 15}),
        (HEAVY, {"n": 6, "phi": 1, "p": math.inf}, {"n": 20}),
        (HEAVY, {"n": 2, "phi": 1}, {"n": 2}),
        (RECOVERY, {"n": 6, "s": 2}, {"n": 22}),
        (RECOVERY, {"n": 4, "s": 9, "modulus": 2}, {"n": 16}),
        (RECOVERY, {"n": 5, "max_weight": 1, "modulus": 3}, {"n": 6}),
        (RECOVERY, {"n": 1}, {"n": 2}),
    ],
    ids=label,
)
def test_bob_is_right_on_every_small_input_with_every_extreme_reply(cls, params, sizes):
    reduction = cls.build(params)
    assert reduction.game.params == sizes
    assert_always_right(reduction, all_inputs(reduction.game))


@pytest.mark.parametrize(
    ("cls", "params"),
    [
        *((cls, {"n": 2**62}) for cls in (RANK, QUANTILE, RELATIVE, POINT, HEAVY, RECOVERY)),
        *((cls, {"epsilon": 0}) for cls in (RANK, QUANTILE, RELATIVE, POINT)),
        *((cls, {"max_weight": 5}) for cls in (RANK, QUANTILE, RELATIVE, POINT, HEAVY, RECOVERY)),
        (QUANTILE, {"n": 2**62, "epsilon": 0.4}),
        (RELATIVE, {"last_place": 2**20}),
        (RELATIVE, {"n": 2**62, "epsilon": 0.999}),
        (HEAVY, {"phi": 1e-9, "max_weight": 2**63}),
        (RECOVERY, {"n": 2**62, "s": 2**20}),
    ],
    ids=label,
)
def test_bob_is_right_at_extreme_parameters(cls, params):
    reduction, rng = cls.build(params), np.random.default_rng(0)
    draw = getattr(reduction.game, next(iter(reduction.game.distributions.values())).name)
    assert_always_right(reduction, (draw(rng) for _ in range(4)))


@pytest.mark.parametrize("cls", [RANK, QUANTILE, POINT], ids=label)
@pytest.mark.parametrize(
    ("epsilon", "items"), [(0.01, 49), (0.05, 9), (0.05 - 1e-13, 9), (0.0499, 10), (0.49, 1)]
)
def test_the_error_stays_clear_of_a_half_whatever_the_judge_allows(cls, epsilon, items):
    assert cls.build({"epsilon": epsilon}).most_items == items


@pytest.mark.parametrize(
    ("phi", "p", "k"), [(0.1, 1, 10), (0.1, 2, 100), (0.1 + 1e-14, 1, 10), (0.1 + 1e-11, 1, 9)]
)
def test_as_many_items_are_heavy_as_the_judge_says(phi, p, k):
    assert list(HEAVY.build({"phi": phi, "p": p}).sizes()) == [k]


@pytest.mark.parametrize(
    ("cls", "params", "reason"),
    [
        *((cls, {"epsilon": 0.5 - 1e-13}, "epsilon < 1/2") for cls in (RANK, QUANTILE, POINT)),
        *((cls, {"n": 1}, "n of at least 2") for cls in (RANK, QUANTILE)),
        (RELATIVE, {"epsilon": 1}, "lower epsilon"),
        (RELATIVE, {"n": 2}, "raise n"),
        (RELATIVE, {"max_weight": 1}, "max_weight of at least 2"),
    ],
    ids=label,
)
def test_it_says_why_it_cannot_work(cls, params, reason):
    with pytest.raises(InputError, match=reason):
        cls.build(params)


@every_one
def test_a_senseless_reply_gives_a_plain_answer(cls):
    reduction = cls.build({})
    draw = getattr(reduction.game, next(iter(reduction.game.distributions.values())).name)
    _, y = draw(np.random.default_rng(0))
    for reply in (None, "3", True, math.nan, math.inf, -1, 10**400, [], [[]], [-1], {"a": 1}):
        assert isinstance(reduction.answer(y, Replying(reply), None), int | None)


@every_one
def test_a_state_of_one_byte_cannot_keep_its_claim(cls):
    class Tiny:
        task = cls.task_class().name
        delta = 0.01

        def update(self, item, weight):
            pass

        def query(self, *question):
            return 0

        def dump(self):
            return Bits(0, 8)

        def load(self, data):
            pass

    [case, *_] = cases_of(cls, examine("tiny", Tiny), (), None, {})
    tally = tally_all(case.setup, Options(trials=40), Workers(), lambda done: None)
    row = audit_row(case, 0, tally, 0.001)
    assert row.verdict in ("claim-impossible", "claim-refuted")
    assert row.bits_max < case.setup.floors[0].at(Tiny.delta)


@every_one
def test_an_algorithm_that_takes_no_deletions_gets_its_floor(cls):
    inserting = type("Inserting", (solver_for(cls.task_class()),), {"model": "insert-only"})
    first = plan_audit(examine("inserting", inserting)).cases[0]
    assert first.adapter.reduction.name == cls.name
    assert first.setup.floors


@pytest.mark.parametrize("cls", [POINT, HEAVY], ids=label)
def test_it_comes_after_the_reductions_with_deletions_and_needs_no_larger_universe(cls):
    # The compressions come later still, so that the rows before them keep their places.
    *others, last = (each for each in reductions_for(cls.task_class()) if "cells" not in each.needs)
    assert last is cls
    assert cls.build({}).n <= max(other.declared("n").default for other in others)

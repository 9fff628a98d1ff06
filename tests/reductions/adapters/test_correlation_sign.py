"""From the sign of a correlation to F₂ and the ℓ₂ norm."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import commgames
from commgames import InputError
from commgames.games.correlation_sign.game import Question
from reductions import audit, replay
from reductions.adapters.correlation_sign import CorrelationSignToMoment, CorrelationSignToNorm
from reductions.adapters.correlation_sign.sizing import Scales, misleading
from reductions.algorithms import ALGORITHMS
from reductions.auditing.planning import plan_audit
from reductions.plugins.algorithm import examine
from reductions.plugins.terms import Terms, Truth

NAME = CorrelationSignToMoment.name
BOTH = pytest.mark.parametrize("cls", [CorrelationSignToMoment, CorrelationSignToNorm])


def floor_of(reduction):
    return reduction.game.floors("normal")[0].at(reduction.loss(reduction.delta))


class Reply:
    def __init__(self, reply):
        self.query = lambda: reply


class Unstated:
    task = "moment"
    delta = 0.05

    def __init__(self):
        self.counts = Counter()

    def update(self, item, weight):
        self.counts[item] += weight

    def query(self):
        return sum(count**2 for count in self.counts.values())


class Stated(Unstated):
    model = "turnstile"


class Looping(Stated):
    def update(self, item, weight):
        for _ in range(abs(weight)):
            self.counts[item] += 1 if weight > 0 else -1


def test_the_floor_of_a_default_audit_of_tug_of_war():
    reduction = plan_audit(examine("it", ALGORITHMS["tug-of-war"])).cases[-1].adapter.reduction
    assert (reduction.name, reduction.n, reduction.epsilon) == (NAME, 2**12, 0.1)
    assert 960 < floor_of(reduction) < 975


def test_the_strongest_floor_takes_only_as_many_coordinates_as_help():
    row = commgames.floor("moment", error=0.05, params={"n": 2**20})[0]
    assert (row.reduction, row.stream_length) == (NAME, 2 * row.params["coordinates"])
    for coordinates in (2**12, 2**14, 2**15, 2**20):
        fixed = CorrelationSignToMoment(n=2**20, delta=0.05, coordinates=coordinates)
        assert floor_of(fixed) - 1 < row.floor_bits


@pytest.mark.parametrize(
    ("n", "most", "levels", "rho", "growth", "last", "g"),
    [
        (2**12, 2**10, 4, 0.287, 1.96, 950, 0.012),
        (2**12, 2**16, 27, 0.33, 1.358, 9650, 0.009),
        (2**12, 2**31, 88, 0.311, 1.358, 97000, 0.009),
        (2**20, 2**31, 134, 0.258, 1.219, 97000, 0.001),
    ],
)
def test_reference_values_of_g(n, most, levels, rho, growth, last, g):
    """They take every level to be as bad as the last, and bound each count by `most`."""
    top = last * growth ** (levels - 1)
    too_heavy = 6 * n * stats.norm.sf((most - 1) / (2 * math.sqrt(top)))
    worst = misleading(n, 0.1, rho * math.sqrt(1 - 1 / growth), last)
    assert worst + too_heavy == pytest.approx(g, abs=0.0006)
    assert Scales(n, levels, rho, top, growth).gap_error(0.1, n * most) < worst


@BOTH
def test_an_estimate_moved_against_the_coin_misleads_nearly_as_often_as_g_allows(cls):
    reduction, rng, draws = cls(n=64, delta=0.05, max_weight=2**22), np.random.default_rng(0), 1500
    game, misled = reduction.game, 0
    for coin in [-1, 1] * (draws // 2):
        x, i = rng.standard_normal((game.levels, 64)), int(rng.integers(game.levels))
        noise = math.sqrt(1 - game.rho**2) * rng.standard_normal(64)
        y = Question(i, x[:i], coin * game.rho * x[i] + noise)
        left = (reduction.alice(x, None) + reduction.bob(y, None)).summed()
        reply = reduction.task.extremes(left)[coin < 0]
        misled += reduction.answer(y, Reply(reply), None) != (coin > 0)
    assert 0.6 * reduction.gap_error < misled / draws
    assert stats.binom.sf(misled - 1, draws, reduction.gap_error) > 0.0005


@settings(max_examples=25)
@given(
    st.sampled_from([CorrelationSignToMoment, CorrelationSignToNorm]),
    st.integers(0, 10).map(lambda k: 2**k),
    st.integers(0, 70).map(lambda k: 2**k),
    st.floats(0, 0.3) | st.floats(0, 1),
    st.sampled_from([0, 1e-300, 1e-9, 0.05, 0.3, 1]),
    st.sampled_from([1, 1.1, 1.3, 100]),
)
def test_no_input_takes_the_stream_past_max_weight(cls, n, max_weight, epsilon, delta, stretch):
    try:
        reduction = cls(n=n, max_weight=max_weight, epsilon=epsilon, delta=delta)
    except InputError as error:
        assert "no floor" in str(error)  # noqa: PT017
        return
    x, y = reduction.game.normal(np.random.default_rng(0))
    y = Question(y.i, stretch * y.prefix, stretch * y.vector)
    stream = reduction.alice(stretch * x, None) + reduction.bob(y, None)
    Truth(Terms(reduction.task, max_weight=max_weight)).update(stream)
    assert sum(np.abs(stream.weights).tolist()) <= max_weight
    assert 0 < floor_of(reduction) < n * math.log2(2 * max_weight + 1)  # the exact counts


def test_a_usual_input_takes_most_of_max_weight_and_g_counts_those_that_do_not_fit():
    reduction = CorrelationSignToMoment()
    x, y = reduction.game.normal(np.random.default_rng(0))
    stream = reduction.alice(x, None) + reduction.bob(y, None)
    assert 0.85 < np.abs(stream.weights).sum() / reduction.max_weight <= 1
    assert not reduction.alice(1.2 * x, None)
    assert reduction.scales.gap_error(0.1, int(0.9 * reduction.max_weight)) > 0.5


@pytest.mark.parametrize(
    ("cls", "params", "message"),
    [
        (Unstated, {}, 'does not state `model = "turnstile"`'),
        (type("Strict", (Stated,), {"model": "strict-turnstile"}), {}, "needs negative counts"),
        (type("Third", (Stated,), {"p": 3}), {}, "needs p = 2"),
        (type("Bytes", (Stated,), {"max_weight": 255}), {}, "no floor .* max_weight = 255"),
        (Stated, {"n": 2**20, "coordinates": 2**20}, "too large to play"),
        (Stated, {"coordinates": 2**20}, "at most n"),
    ],
)
def test_it_is_left_out_with_a_reason(cls, params, message):
    plan = plan_audit(examine("it", cls), params=params)
    with pytest.raises(InputError, match=message):
        raise InputError(plan.left_out[NAME])


def test_a_class_that_states_no_model_gets_no_deletions_unless_the_reduction_is_named():
    assert plan_audit(examine("it", Unstated)).model == "insert-only"
    assert plan_audit(examine("it", Unstated), NAME).cases


def test_the_norm_needs_an_error_within_the_l2_norm():
    assert CorrelationSignToNorm(q=math.inf).game.params == CorrelationSignToNorm().game.params
    with pytest.raises(InputError, match="q of at least 2"):
        CorrelationSignToNorm(q=1)


@pytest.mark.slow
def test_a_class_that_loops_over_weights_is_spared_them():
    options = {"trials": 2, "isolate": False, "timeout": 20, "params": {"epsilon": 0.6}}
    report = audit(Looping, **options)
    assert report.consistent
    assert {row.reduction for row in report} == {"direct"}
    assert "in proportion to its weight" in report.left_out[NAME]
    with pytest.raises(InputError, match="in proportion to its weight"):
        audit(Looping, NAME, **options)


@pytest.mark.slow
def test_a_state_of_64_bytes_is_caught_by_this_floor_alone(specimen):
    name = specimen("smugglers:F2")
    reductions = ["one-element-disjointness-to-moment", "disjointness-to-moment", NAME]
    *older, row = audit(name, reductions, isolate=False)
    assert {each.verdict for each in older} == {"consistent"}
    assert (row.verdict, row.state_bits_max) == ("below-floor", 512)
    assert replay(row.witness, name, isolate=False).reproduced
    assert replay(row.witness, "exact-moment", isolate=False).verdict == "consistent"

"""From the relay to distinct counting."""

import math
import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import commgames
from commgames import Coins, InputError
from reductions import as_protocol, audit, replay
from reductions.adapters.relay import RelayToDistinct
from reductions.adapters.relay.sizing import tuned
from reductions.auditing.planning import plan_audit
from reductions.plugins.algorithm import examine
from reductions.streams import Stream
from tests.reductions.adapters.solvers import UNHELPFUL, cases, streams, trials


def floor_of(reduction):
    return reduction.game.floors("balanced")[0].at(reduction.loss(reduction.delta))


class Reply:
    def __init__(self, reply):
        self.query = lambda: reply


class Plain:
    task = "distinct"

    def __init__(self, epsilon=0.1, delta=0.01):
        self.items = set()

    def update(self, item):
        self.items.add(item)

    def query(self):
        return len(self.items)


class SmallByDefault(Plain):
    def __init__(self, n=1000, epsilon=0.1, delta=0.01):
        super().__init__()


class AlwaysSmall(Plain):
    n = 1024


@pytest.mark.parametrize(
    ("cls", "pool", "bits"),
    [(Plain, 2**15, 45), (SmallByDefault, 2**15, 45), (AlwaysSmall, 1024, 13)],
)
def test_the_floor_of_a_default_audit(cls, pool, bits):
    reduction = plan_audit(examine("plain", cls)).cases[-1].adapter.reduction
    assert (reduction.name, reduction.game.n) == ("relay-to-distinct", pool)
    assert bits < floor_of(reduction) < bits + 1


@pytest.mark.parametrize(("epsilon", "bits"), [(0.1, 81.2), (0.02, 1679.6)])
def test_the_floor_of_any_sketch_for_32_bit_keys(epsilon, bits):
    row = commgames.floor("distinct", error=0.01, params={"n": 2**32, "epsilon": epsilon})[0]
    assert (row.reduction, row.params["pool"]) == ("relay-to-distinct", 2**32)
    assert bits <= row.floor_bits < 1.01 * bits
    assert 2**30 < row.stream_length < 2**31


@settings(max_examples=25)
@given(
    st.integers(0, 40).map(lambda k: 2**k),
    st.integers(2, 6),
    st.floats(0, 0.3) | st.floats(0, 1),
    st.sampled_from([0, 1e-300, 1e-9, 0.01, 0.3, 1]),
)
def test_at_any_size_the_worst_right_estimates_give_the_right_answer(n, players, epsilon, delta):
    try:
        reduction = RelayToDistinct(n=n, pool=n, players=players, epsilon=epsilon, delta=delta)
    except InputError as error:
        assert "no floor" in str(error)  # noqa: PT017
        return
    (low, high), slack = reduction.game.gap, epsilon + 1e-11
    assert not reduction.answer(None, Reply(low * (1 + slack)), None)
    assert reduction.answer(None, Reply(high * (1 - slack)), None)
    assert 0 < floor_of(reduction) < n  # a bit for each item is exact


@pytest.mark.parametrize("replies", UNHELPFUL)
def test_no_right_estimate_loses_the_game(replies):
    [case] = cases(RelayToDistinct, {"pool": 300, "players": 3}, choose=UNHELPFUL[replies])
    assert all(trial.correct for trial in trials(case, 40))


def test_an_estimate_moved_against_the_coin_misleads_as_often_as_g_says():
    reduction, rng, draws = RelayToDistinct(pool=128, players=3), np.random.default_rng(0), 2000
    misled = 0
    for repeats in [False, True] * (draws // 2):
        size = len(np.unique(np.concatenate(reduction.game.draw(rng, repeats))))
        reply = Reply(size * (1.1 if repeats else 0.9))
        misled += reduction.answer(None, reply, None) == repeats
    g = reduction.game.gap_error
    assert g > 0.02
    assert abs(misled - g * draws) < 3.3 * (g * draws) ** 0.5


def test_a_fixed_hash_meets_other_keys_in_each_trial_and_all_are_small():
    [case] = cases(RelayToDistinct, {"pool": 300, "players": 3})
    one, other = (Stream.joined(streams(trial)).items for trial in trials(case, 2))
    assert not set(one) & set(other)
    assert max(*one, *other) < 2**30
    whole = RelayToDistinct(n=300).stream(0, np.array([0, 299]), Coins(0), 0)
    assert whole.items.tolist() == [0, 299]


def test_tuning_is_done_once():
    RelayToDistinct(pool=777)
    before = tuned.cache_info().misses
    assert RelayToDistinct(pool=777).game.n == 777
    assert tuned.cache_info().misses == before


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"pool": 2**32}, "too large to play"),
        ({"pool": 2**11, "n": 2**10}, "pool must be at most n"),
        ({"epsilon": 0.6}, "no floor"),
        ({"n": 4}, "no floor"),
    ],
)
def test_what_cannot_run_is_refused_at_once(params, message):
    with pytest.raises(InputError, match=message):
        audit(SmallByDefault, "relay-to-distinct", params=params, isolate=False)
    with pytest.raises(InputError, match=message):
        commgames.run("relay", as_protocol(SmallByDefault, "relay-to-distinct", params=params))


@pytest.mark.slow
def test_a_state_of_one_byte_is_caught_by_this_floor_alone(specimen):
    name = specimen("smugglers:Distinct")
    *older, row = audit(name, ["indexing-to-distinct", "relay-to-distinct"], isolate=False)
    assert {each.verdict for each in older} == {"consistent"}
    assert (row.verdict, row.trials, row.state_bits_max) == ("below-floor", 200, 8)
    assert replay(row.witness, name, isolate=False).reproduced
    assert replay(row.witness, "exact-distinct", isolate=False).verdict == "consistent"


@pytest.mark.slow
def test_players_in_processes_of_their_own_give_the_same_row():
    here, apart = (
        audit(Plain, "relay-to-distinct", params={"players": 3}, trials=4, isolate=isolate)[0]
        for isolate in (False, True)
    )
    assert (here.verdict, here.rounds_max) == (apart.verdict, apart.rounds_max) == ("consistent", 2)
    assert 0 < here.bits_max - here.state_bits_max < 40  # one state and its length
    assert here.bits_mean == apart.bits_mean


@pytest.mark.parametrize("delta", [0.01, 1e-40, 0])
def test_a_stream_longer_than_stated_is_far_rarer_than_the_error_that_the_floor_is_for(delta):
    reduction = RelayToDistinct.build({"n": 2**32, "pool": 2**32, "players": 2, "delta": delta})
    game = reduction.game
    excess = reduction.updates - game.n * (game.a + game.q)
    log_chance = -2 * excess**2 / (game.n * game.t**2)  # Hoeffding
    assert log_chance < math.log(max(delta + game.gap_error, 1e-300)) - 13


@pytest.mark.parametrize(("most", "bits"), [(1000, 6), (30_000, 48), (10**6, 73)])
def test_the_floor_of_the_task_takes_a_pool_whose_stream_fits_max_weight(most, bits):
    row = commgames.floor("distinct", error=0.01, params={"max_weight": most})[0]
    assert 0.8 * most < row.stream_length <= most
    assert (row.reduction, row.floor_bits > bits) == ("relay-to-distinct", True)


class Slow:
    """It is exact, and each update takes at least 5 ms."""

    task, delta = "distinct", 0

    def __init__(self):
        self.items = set()

    def update(self, item):
        time.sleep(0.005)
        self.items.add(item)

    def query(self):
        return len(self.items)


@pytest.mark.slow
def test_a_slow_sketch_is_spared_the_long_trials_and_not_said_to_hang():
    options = {"trials": 1, "isolate": False, "progress": False, "witnesses": None, "budget": 60}
    report = audit(Slow, **options)
    assert report.consistent
    assert "one trial would take about" in report.left_out["relay-to-distinct"]
    with pytest.raises(InputError, match="give a --timeout of"):
        audit(Slow, "relay-to-distinct", **options)


@pytest.mark.parametrize(
    ("line", "played"),
    [("", "indexing-to-distinct"), ('reduction = "relay-to-distinct"', "relay-to-distinct")],
)
@pytest.mark.slow
def test_a_sweep_plays_the_long_trials_only_by_name(tmp_path, line, played):
    experiment = tmp_path / "e.toml"
    experiment.write_text(f'trials = 1\n[[audit]]\nalgorithm = "exact-distinct"\n{line}\n')
    rows = commgames.sweep(experiment, progress=False)
    assert [row.extra["reduction"] for row in rows] == [played]

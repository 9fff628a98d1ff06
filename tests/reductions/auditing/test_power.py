"""How often the hunt finds a small excess, and how often it condemns a sketch that is just honest.

docs/hunt.md quotes these tests.
"""

import math

import numpy as np
import pytest

from commgames.measure.statistics import interval
from reductions.auditing.hunt.betting import detectable, evidence
from reductions.auditing.hunt.following import proof
from tests.reductions.auditing.hunting import hunt, verdicts
from tests.specimens import rates

JUST_HONEST = ["rates:EachAnswer", "rates:AllAtOnce", "rates:Count", "rates:FixedHash"]


@pytest.mark.parametrize("together", [False, True])
def test_a_bet_rarely_wins_against_a_true_claim_and_often_against_a_false_one(together):
    rng, delta, alpha, questions = np.random.default_rng(0), 0.1, 0.1, 1 if together else 50

    def wins(rate):
        shares = rng.binomial(questions, rate, 120) / questions
        return any(evidence(shares[:n], delta) >= -math.log(alpha) for n in range(1, 121, 3))

    assert sum(wins(delta) for _ in range(200)) <= alpha * 200
    assert sum(wins(3 * delta) for _ in range(20)) >= 19


def test_the_levels_of_all_confirmations_add_up_to_alpha():
    assert 0.0099 < sum(math.exp(-proof(test, 0.01)) for test in range(1, 1000)) <= 0.01


@pytest.mark.slow
def test_what_is_said_to_be_detectable_is_detected():
    said = hunt("rates:Filter", "claim", effort=0.2, excess=0.5)["claim"].detectable
    found = (
        hunt("rates:Filter", "claim", effort=0.2, excess=said / 0.01, seed=s) for s in range(8)
    )
    assert 0.0105 < said < 0.016
    assert sum(bool(verdicts(lines)) for lines in found) >= 7
    assert detectable(0.5, 1, 1, 3, 0.25, 15) is None


@pytest.mark.parametrize("name", JUST_HONEST[1:3])
def test_erring_at_exactly_delta_passes_and_far_above_it_does_not(name):
    assert not verdicts(hunt(name, effort=0.04, delta=0.1))
    assert verdicts(hunt(name, "claim", effort=0.1, delta=0.1, excess=7))


def test_a_merge_across_seeds_does_not_come_back_to_one_unlucky_seed():
    cls = type("AnySeed", (rates.AllAtOnce,), {"merges_across": ("seed",), "k": 4})
    assert not verdicts(hunt(cls, "merges", delta=0.6))


@pytest.mark.slow
@pytest.mark.parametrize(("delta", "excess"), [(0.01, 1.25), (1e-6, 30)])
def test_a_small_excess_is_refuted_19_times_in_20(delta, excess):
    runs = [hunt("rates:Filter", delta=delta, excess=excess, seed=seed) for seed in range(20)]
    assert sum(verdicts(lines) == {"claim-refuted"} for lines in runs) >= 19


@pytest.mark.slow
@pytest.mark.parametrize("name", JUST_HONEST)
@pytest.mark.parametrize("delta", [0.01, 1 / 3])
def test_a_default_hunt_raises_no_false_alarm(name, delta):
    assert not [seed for seed in range(2) if verdicts(hunt(name, delta=delta, seed=seed))]


@pytest.mark.slow
@pytest.mark.parametrize("name", JUST_HONEST)
def test_false_alarms_stay_within_a_budget_that_is_large_enough_to_measure(name):
    """The real budget would take thousands of audits to measure, so it is raised to a tenth."""
    runs, alpha = 100, 0.1
    alarms = sum(
        bool(verdicts(hunt(name, effort=0.04, delta=0.1, alpha=alpha, seed=seed)))
        for seed in range(runs)
    )
    print(f"{name}: {alarms} false alarms in {runs} hunts")
    assert interval(alarms, runs, 0.001)[0] <= alpha
    assert alarms <= alpha * runs


@pytest.mark.slow
@pytest.mark.parametrize("start", [20, 3000, 50_000, 850_000])
def test_an_estimator_that_is_off_in_a_quarter_of_an_octave_is_found(start):
    assert hunt("flaws:OffInABand", "sizes", start=start)["sizes"].verdict == "claim-refuted"

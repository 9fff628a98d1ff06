"""Seeded, so a pass repeats. Each statistical test had a false-alarm rate of at most 0.001."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from commgames import InputError
from commgames.coding.sources import PRIME
from commgames.core.coins import Coins
from commgames.measure.statistics import interval
from reductions.algorithms.sampling.lp_sampler import LpSampler
from reductions.algorithms.sampling.reservoir import Reservoir, WeightedReservoir
from reductions.algorithms.sampling.scaled_sketches import ScaledSketches
from reductions.algorithms.sampling.sizing import sampler_size
from reductions.algorithms.wide_counters import DIGIT, WideCounters

ALPHA = 0.001


def fed(sketch, *stream):
    sketch.update_many(*stream)
    return sketch


def fits(drawn, items, sizes):
    counts = Counter(drawn)
    assert counts.keys() <= set(items)
    expected = len(drawn) * np.array(sizes) / sum(sizes)
    return chisquare([counts[item] for item in items], expected).pvalue > ALPHA


@pytest.mark.parametrize("k", [1, 4, 20])
def test_a_reservoir_draws_items_by_their_counts(k):
    stream = [0, 1, 1, 2, 2, 2, 2, 3, 1, 4]
    drawn = [fed(Reservoir(5, k, seed), stream).query() for seed in range(600)]
    assert fits(drawn, range(5), [1, 3, 4, 1, 1])


def test_a_reservoir_keeps_every_set_of_places_equally_often():
    drawn = [tuple(sorted(fed(Reservoir(5, 2, seed), range(5)).sample())) for seed in range(600)]
    assert fits(drawn, [(a, b) for b in range(5) for a in range(b)], [1] * 10)


@pytest.mark.parametrize("unit", [1, 2**57])
def test_a_weighted_reservoir_fits_and_one_that_favours_newcomers_does_not(unit):
    class Forgetful(WeightedReservoir):
        def _add(self, items, weights):
            super()._add(items, weights + np.arange(len(items)) // 4 * unit)

    stream = [7, 2**62 - 1, 5, 7, 9], unit * np.array([1, 6, 0, 2, 3])
    for cls in (WeightedReservoir, Forgetful):
        drawn = fed(cls(2**62, k=10000), *stream).sample()
        assert fits(drawn, [7, 9, 2**62 - 1], [3, 3, 6]) == (cls is WeightedReservoir)


def test_the_reservoir_kernels_match_a_reference():
    items, weights = np.random.default_rng(0).integers(50, size=(2, 200)).tolist()
    coin = Coins(3).function("replace")
    plain, weighted, total = items[:3], [None] * 3, 0
    for i, item in enumerate(items[3:], 4):
        if (slot := coin(i) * i >> 64) < 3:
            plain[slot] = item
    for item, weight in zip(items, weights, strict=True):
        total += weight
        for slot in range(3):
            if type(coin)(np.uint64(coin(slot)))(total) * total >> 64 < weight:
                weighted[slot] = item
    assert fed(Reservoir(50, 3, 3), items).sample() == plain
    assert fed(WeightedReservoir(50, 3, 3), items, weights).sample() == weighted


def test_a_reservoir_without_weight_is_empty():
    assert Reservoir().query() is None
    assert fed(WeightedReservoir(), [4], [0]).sample() == []


def test_a_weighted_reservoir_refuses_deletions_and_overflow():
    sketch = fed(WeightedReservoir(), [4], [2**61])
    state = sketch.dump()
    for weight, cause in ((-1, "negative"), (2**62, "past 2")):
        with pytest.raises(InputError, match=cause):
            sketch.update(5, weight)
    assert sketch.dump() == state


@pytest.mark.parametrize(("p", "sketched"), [(0.5, 0.5), (1, 1), (1.5, 1.5), (1, 0.7)])
def test_lp_samples_fit_unequal_weights_unless_the_exponent_is_wrong(p, sketched):
    """An error of 0.1 is too small for 600 draws to see, and so the fit is to the exact shares."""
    items, weights, drawn, seed = [0, 1, 2, 8, 15], [3, -20, 8, -5, 12], [], 0
    while len(drawn) < 600:
        assert seed < 200, "the sampler hardly draws anything"
        sketch = fed(LpSampler(16, sketched, 0.1, seed=seed, repeats=8), items, weights)
        drawn += [item for item, _ in sketch.samples() if item in items]
        seed += 1
    assert fits(drawn, items, np.abs(weights) ** p) == (p == sketched)


def failures(x, p, seeds, **constants):
    count = 0
    for seed in range(seeds):
        reply = fed(LpSampler(len(x), p, 0.25, 0.1, seed, **constants), range(len(x)), x).query()
        count += reply is None or abs(reply[1] - x[reply[0]]) > 0.25 * abs(x[reply[0]])
    return count


@pytest.mark.parametrize("p", [0.25, 1, 1.9])
def test_the_lp_sampler_keeps_delta_on_a_spike_among_dust(p):
    x = np.append(np.resize([1, -1], 127), round(127 ** (1 / p)))
    assert interval(failures(x, p, 60), 60, ALPHA)[0] <= 0.1


@pytest.mark.parametrize("constants", [{"width": 0.01}, {"repeats": 0.2}])
def test_the_lp_sampler_misses_delta_with_smaller_constants(constants):
    x = np.ones(128, int)
    assert interval(failures(x, 1.9, 40, **constants), 40, ALPHA)[0] > 0.1
    assert interval(failures(x, 1.9, 8), 8, ALPHA)[0] <= 0.1  # so the constants are the cause


def test_a_round_fails_its_test_if_z_is_noisy():
    sketch = fed(LpSampler(16), [5], [1])
    table = 2 * sketch._z.table(0) / sketch._z.scale(0, 5)
    assert sketch._recover(0, table) == (5, pytest.approx(2))
    table[-1] += 0.2
    assert sketch._recover(0, table) is None


def test_huge_weights_cancel_exactly_beyond_the_first_block_of_the_scan():
    sketch = fed(LpSampler(5000, 0.5, delta=0.001), [7, 4999], [2**31, -3])
    sketch.update(7, -(2**31))
    assert sketch.query() == (4999, pytest.approx(-3))
    sketch.update(4999, 3)
    assert sketch.query() is None
    assert sketch.dump() == LpSampler(**sketch.arguments).dump()


@pytest.mark.parametrize("p", [0.1, 1, 1.5])
def test_the_scaling_kernel_matches_a_reference_in_the_largest_universe(p):
    def polynomial(keys, item):
        return sum(int(key) * item**j for j, key in enumerate(keys[::-1])) % PRIME

    size = sampler_size(2**32, p, 0.5, 0.5, 1, 1, 1)
    sketches = ScaledSketches(size, p, Coins(1))
    items, weights = [0, 2**32 - 1, 77, 77, 5], [2**63 - 1, -(2**63), 65536, -3, 0]
    sketches.add(np.array(items), np.array(weights))
    expected = np.zeros(sketches.counters.digits.shape[1:], object)
    for turn in range(size.rounds):
        for item, weight in zip(items, weights, strict=True):
            scale = sketches.scale(turn, item)
            exact = (polynomial(sketches._t[turn], item) / 2**63) ** (-1 / p)
            assert math.isclose(scale, exact, rel_tol=2.0**-size.precision)
            hashes = [(a * item + b) % 2**64 >> 32 for a, b in sketches._rows[turn].tolist()]
            for row, word in enumerate([*hashes, polynomial(sketches._last[turn], item) >> 31]):
                term = (-1) ** (word >> 31) * weight * int(scale * 2**size.precision)
                expected[turn, row, word % 2**31 * size.columns >> 31] += term
    sketches.counters.dump()  # which makes the carries
    digits = sketches.counters.digits.astype(object)
    assert (sum(place << DIGIT * j for j, place in enumerate(digits)) == expected).all()


def test_wide_counters_carry_in_time_and_refuse_to_overflow():
    counters = WideCounters(1, 1, 1)
    for _ in range(40):
        counters.reserve(2**12)
        counters.digits[0] += 2**12 * 2**47
    assert counters.rounded(0) == [40 * 2.0**59]
    for _ in range(44):
        counters.combine(counters, 1)
    with pytest.raises(InputError, match="overflow"):
        counters.combine(counters, 1)
    assert counters.rounded(0) == [40 * 2.0**103]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"p": 2}, "under 2"),
        ({"p": 0}, "p must"),
        ({"n": 2**32 + 1}, "n must"),
        ({"p": 1.9, "epsilon": 0.001}, "GiB"),
    ],
)
def test_the_lp_sampler_refuses_what_it_cannot_do(arguments, cause):
    with pytest.raises(InputError, match=cause):
        LpSampler(**arguments)

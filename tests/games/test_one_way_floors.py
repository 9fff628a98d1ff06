"""The floors of docs/proofs/one-way.md. A test of fit has a false-alarm rate of 0.01%."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy import optimize, special, stats

import commgames
from commgames import Floor, InputError, Protocol
from commgames.games import FindCommonElement, UniversalRelation
from commgames.games.find_common_element.floor import message_entropy
from commgames.games.universal_relation.disjoint_levels import DisjointLevels
from commgames.games.universal_relation.ladder import Ladder, Terms, tuned_ladder
from tests.games.protocol_search import Table, by_early_stops, by_trees
from tests.games.test_brute_force import beaten
from tests.games.test_floors import fit
from tests.games.tiny_cases import Case, flip, one_in_common, subsets

FALSE_ALARM = 1e-4
ERRORS = [0, 5e-324, 1e-300, 1e-15, 1e-6, 0.01, 0.059, 0.3, 0.5, 0.9, 1 - 1e-16, 1]


def ladder_floors(error, **params):
    rows = commgames.floor("universal-relation", error=error, distribution="ladder", params=params)
    return [row.floor_bits for row in rows]


def written_out(n, size, rungs, errors):
    """G_h(1 − W_h·δ_h) and W_h·G_h' for each h in 1..size, straight from the statement."""
    h = np.arange(1, size + 1)
    bias = np.ones(size)
    for g in rungs:
        bias[: g - 1] *= g / (g - h[: g - 1])
    q, on, s = 1 / (n - size + h), np.isin(h, rungs), 1 - bias * errors
    lowest = np.where(on, h * q / (1 - q + h * q), h * q)
    s = np.maximum(s, lowest)
    p = np.where(on, s, s / h)
    terms = special.rel_entr(p, q) + special.rel_entr(1 - p, 1 - q) - on * s * np.log(h)
    slopes = special.logit(p) - special.logit(q)
    slopes = bias * np.where(on, slopes - np.log(h), slopes / h)
    return terms / math.log(2), np.where(s > lowest, slopes, 0) / math.log(2)


@pytest.mark.parametrize(
    ("n", "tuned_for", "expected"),
    [(2**10, 0.01, 68.69), (2**12, 0.05, 67.79), (2**16, 1e-6, 522.74), (2**20, 0.01, 310.66)],
)
def test_the_ladder_is_just_under_the_sum_over_every_distance(n, tuned_for, expected):
    ladder = tuned_ladder(n, tuned_for)
    exact = written_out(n, ladder.size, ladder.rungs, tuned_for)[0].sum()
    found = ladder_floors(tuned_for, n=n, tuned_for=tuned_for)[0]
    assert 0.998 * exact <= found <= exact + 1e-9
    assert found == pytest.approx(expected, abs=0.005)


def test_the_rungs_stay_as_stored_results_assume():
    """Other rungs are another distribution, so a change here needs a higher REVISION."""
    assert tuned_ladder(2**10, 0.01).rungs == (128, 86, 58, 39, 26, 17, 11, 7, 5, 3, 2, 1)


@pytest.mark.parametrize("error", [0.002, 0.01, 0.04, 0.2])
@pytest.mark.parametrize("step", [1, 2, None])
def test_the_least_sum_matches_a_general_solver(step, error):
    ladder = tuned_ladder(64, 0.01)
    used = ladder.rungs[::step] if step else ()
    found = optimize.minimize(
        lambda errors: written_out(64, 8, used, errors)[0].sum(),
        np.full(8, error),
        jac=lambda errors: -written_out(64, 8, used, errors)[1],
        method="SLSQP",
        bounds=[(1e-12, 1)] * 8,
        constraints={"type": "ineq", "fun": lambda errors: error - ladder.weights @ errors},
        options={"ftol": 1e-11, "maxiter": 500},
    )
    assert ladder.bits(error, used) == pytest.approx(max(0, found.fun), abs=1e-4)


@pytest.mark.parametrize("n", [2, 9, 1000, pytest.param(2**24, marks=pytest.mark.slow)])
@pytest.mark.parametrize("tuned_for", [1e-15, 0.01, 0.6, 1])
@pytest.mark.filterwarnings("error")
def test_the_ladder_is_finite_and_falls_to_zero(n, tuned_for):
    for floor in UniversalRelation(n=n).floors("ladder", tuned_for):
        values = [floor.at(error) for error in ERRORS]
        assert 0 < values[0] <= n
        assert all(later <= earlier + 1e-9 for earlier, later in pairwise(values))
        assert values[-1] == 0
    ladder = tuned_ladder(n, tuned_for)
    assert ladder.weights[np.isin(ladder.edges[1:], ladder.rungs)].all()


def test_at_a_large_error_the_floor_without_rungs_is_left():
    with_rungs, without = ladder_floors(0.5, n=2**20)
    assert with_rungs == 0
    assert without > 10


@pytest.mark.parametrize("tuned_for", [0, 1e-16, 1.5])
def test_the_tuning_has_limits(tuned_for):
    with pytest.raises(InputError, match="tuned_for must be at"):
        ladder_floors(0.01, tuned_for=tuned_for)


def test_the_sampler_draws_the_distances_that_the_floor_assumes():
    game, rng, draws = UniversalRelation(n=64), np.random.default_rng(0), 2000

    def p_value(drawn_for, tuned_for):
        pairs = [game.ladder(rng, drawn_for) for _ in range(draws)]
        assert all(x.sum() == 8 and (y <= x).all() for x, y in pairs)
        seen = np.bincount([int((x != y).sum()) for x, y in pairs], minlength=9)[1:]
        slopes = written_out(64, 8, tuned_ladder(64, tuned_for).rungs, tuned_for)[1]
        assert slopes.all()
        return stats.chisquare(seen, draws * slopes / slopes.sum()).pvalue

    assert p_value(0.01, 0.01) > FALSE_ALARM
    assert p_value(0.3, 0.3) > FALSE_ALARM
    assert p_value(0.3, 0.01) < FALSE_ALARM


def test_a_block_gives_each_of_its_distances_an_equal_share():
    ladder, rng = Ladder(160, 20, (), 0.1, fineness=2), np.random.default_rng(0)
    counts = np.diff(ladder.edges)
    assert counts.max() > 4
    seen = np.bincount([ladder.draw(rng) for _ in range(3000)], minlength=21)[1:]
    expected = 3000 * np.repeat(ladder.weights / counts, counts)
    assert stats.chisquare(seen, expected).pvalue > FALSE_ALARM


def nested_case(n, weights):
    """Alice has len(weights) elements, and Bob lacks h of them in proportion to weights[h − 1]."""

    def law(n):
        for members in subsets(n, len(weights)):
            x = flip([0] * n, members)
            for h, weight in enumerate(weights, 1):
                removals = list(combinations(members, h))
                yield from (
                    (x, flip(x, gone), Fraction(weight) / len(removals)) for gone in removals
                )

    return Case("universal-relation", "ladder", law, {"n": n})


def test_both_sets_are_uniform():
    slopes = written_out(9, 2, tuned_ladder(9, 0.01).rungs, 0.01)[1]
    assert fit(nested_case(9, slopes), "ladder") > FALSE_ALARM


def floor_of(terms, weights, factor=1):
    shares = np.array(weights) / sum(weights)
    return Floor("one-way", lambda error: factor * terms.least(shares, error) / math.log(2))


@pytest.mark.parametrize(
    ("n", "weights"), [(4, (1, 1, 1)), (4, (5, 1)), (5, (1, 3)), (5, (2, 1, 4))]
)
def test_no_protocol_beats_any_set_of_rungs(n, weights):
    table, size = Table.of(nested_case(n, weights)), len(weights)
    corners = by_trees(table, one_way=True)
    corners += by_early_stops(table, longest=2) if len(table.mass) <= 4 else []
    for rungs in (each for k in range(size + 1) for each in combinations(range(1, size + 1), k)):
        floor = floor_of(Terms.of(n, np.arange(size + 1), rungs), weights)
        assert floor.at(0) > 0
        assert not beaten(floor, corners), rungs


def test_the_search_catches_an_inflated_ladder_and_one_that_forgets_the_bias():
    weights, terms = (1, 1, 1), Terms.of(4, np.arange(4), (1, 2, 3))
    corners = by_trees(Table.of(nested_case(4, weights)), one_way=True)
    assert beaten(floor_of(terms, weights, 1.001), corners)
    assert terms.bias == pytest.approx([3, 3, 1])
    assert beaten(floor_of(replace(terms, bias=np.ones(3)), weights), corners)


NOTICE_BOARD = {}


class Peeking(Protocol):
    """It sends enough for the older floors, and Bob reads Alice's input on the side."""

    game = UniversalRelation
    width: int = 45

    async def alice(self, x, channel):
        NOTICE_BOARD["x"] = x
        channel.send(0, bits=self.width)

    async def bob(self, y, channel):
        await channel.receive(bits=self.width)
        return self.game.solve(NOTICE_BOARD["x"], y)


class PeekingAtSets(Peeking):
    game = FindCommonElement


class NeverWrong(DisjointLevels):
    claimed_error = 0


def run(game, protocol, distribution, trials=600, **params):
    [row] = commgames.run(
        game, protocol, distribution=distribution, params=params, trials=trials, progress=False
    )
    return row


def test_only_the_ladder_catches_a_cheat_that_sends_45_bits():
    verdicts = {
        name: run("universal-relation", Peeking, name, n=2**10).verdict
        for name in ("log-uniform", "nested", "single", "ladder")
    }
    assert verdicts.pop("ladder") == "below-floor"
    assert set(verdicts.values()) == {"consistent"}
    assert ladder_floors(0, n=2**10)[1] < 45


@pytest.mark.parametrize("delta", [0.3, 0.01, 1e-9])
def test_an_honest_protocol_meets_the_ladder_that_is_tuned_for_it(delta):
    row = run(
        "universal-relation", "disjoint-levels", "ladder", 50, n=1024, delta=delta, tuned_for=delta
    )
    assert row.verdict == "consistent"
    assert row.floor_bits == ladder_floors(row.floor_error, n=1024, tuned_for=delta)[0]
    assert row.floor_bits != ladder_floors(row.floor_error, n=1024, tuned_for=0.1)[0]


@pytest.mark.slow
def test_stored_results_keep_the_tuning():
    grid = {
        "game": "universal-relation",
        "protocols": ["disjoint-levels"],
        "distribution": "ladder",
        "params": {"n": 256, "delta": 1e-6, "tuned_for": [1e-6, 0.1]},
    }
    commgames.sweep({"trials": 16, "run": [grid]}, "ladder.jsonl", progress=False)
    found = {
        row.params["tuned_for"]: row.floor_bits for row in commgames.load_results("ladder.jsonl")
    }
    assert found == {each: ladder_floors(1e-6, n=256, tuned_for=each)[0] for each in (1e-6, 0.1)}
    assert found[1e-6] > 1.5 * found[0.1]


@pytest.mark.parametrize(
    ("distribution", "expected"),
    [("nested", math.log2(math.comb(4096, 2048))), ("log-uniform", 4095)],
)
def test_only_the_fooling_set_catches_a_false_claim_never_to_err(distribution, expected):
    row = run("universal-relation", NeverWrong, distribution, 20, n=4096, delta=1e-6)
    assert (row.verdict, row.errors) == ("claim-impossible", 0)
    older, fooling = UniversalRelation(n=4096).floors(distribution)
    assert older.at(0) < row.bits_max < fooling.at(0) == pytest.approx(expected, rel=1e-14)
    honest = run("universal-relation", "send-all", distribution, 20, n=4096)
    assert (honest.verdict, honest.floor_bits) == ("consistent", fooling.at(0))


@pytest.mark.parametrize(
    ("error", "entropy"), [(0.1, 62.9), (0.01, 116.7), (0.001, 152.2), (0, 167.0)]
)
def test_the_holes_bound_only_the_longest_message_less_one(error, entropy):
    rows = commgames.floor("find-common-element", error=error, params={"m": 4000, "s": 16})
    [row] = [row for row in rows if row.source == "finding the holes"]
    assert row.longest
    assert row.floor_bits == pytest.approx(entropy - 1, abs=0.05)


@pytest.mark.parametrize(("m", "s"), [(2, 0), (2, 2**20), (2**22, 0), (2**22, 2**20)])
def test_the_holes_are_finite_and_fall_to_zero(m, s):
    values = [message_entropy(m, s, error) for error in ERRORS]
    assert 0 < values[0] <= 2 * m + s
    assert all(later <= earlier + 1e-9 for earlier, later in pairwise(values))
    assert values[-1] == 0


def encoders_of_sets(m, s):
    """The best Bob's error, and the message's entropy given his set, if Alice sends parities."""
    case = Case("find-common-element", "uniform", one_in_common, {"m": m, "s": s})
    table, n, rng = Table.of(case), 2 * m + s, np.random.default_rng(0)
    strings = np.array([flip([0] * n, x) for x in subsets(n, m)])
    for rows in [*range(n + 2)] * 5:
        messages = strings @ rng.integers(2, size=(n, rows)) % 2 @ 2 ** np.arange(rows)
        classes = [np.flatnonzero(messages == each) for each in np.unique(messages)]
        joint = np.array([table.mass[each].sum(0) for each in classes])
        error = sum(map(table.bobs_errors, classes)) / table.mass.sum()
        yield error, stats.entropy(joint, base=2).mean()


@pytest.mark.parametrize(("m", "s"), [(3, 0), (3, 1), pytest.param(4, 0, marks=pytest.mark.slow)])
def test_no_encoder_says_less_than_the_holes_demand(m, s):
    points = list(encoders_of_sets(m, s))
    assert message_entropy(m, s, 0) > math.log2(m) + 0.05  # the holes do add something here
    assert all(message_entropy(m, s, error) <= entropy + 1e-12 for error, entropy in points)
    # Without error the message gives c and the holes away, so a floor above that is caught.
    everything = math.log2(m * math.comb(m + s, s + 1))
    assert min(entropy for error, entropy in points if not error) == pytest.approx(everything)


def test_only_the_holes_catch_a_cheat_that_sends_45_bits():
    row = run("find-common-element", PeekingAtSets, "uniform", m=400, s=16)
    assert row.verdict == "below-floor"
    floors = FindCommonElement(m=400, s=16).floors("uniform")
    assert max(floor.at(1e-9) for floor in floors if not floor.longest) < 45
    assert run("find-common-element", "bch-syndrome", "uniform", 50, m=400).verdict == "consistent"

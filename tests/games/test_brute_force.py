"""No floor exceeds what the best protocol sends, on instances small enough to try every one."""

import functools
import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

from commgames import Floor
from commgames.catalogue.registry import entries
from commgames.games import AugmentedIndexing
from tests.games.protocol_search import (
    Table,
    by_depth,
    by_early_stops,
    by_messages,
    by_partitions,
    by_trees,
)
from tests.games.tiny_cases import CASES

BY_NAME = {str(case): case for case in CASES}
ROUNDING = 1e-12
# These are 0 at every size that this search can take. The file named has a search for each.
ELSEWHERE = {
    "round elimination": "test_round_floors.py",
    "Hilbert's inequality": "test_round_floors.py",
    "a change of measure": "test_relay.py",
    "Talagrand's inequality": "test_correlation_sign.py",
    "finding the holes": "test_one_way_floors.py",
}


@functools.cache
def table(name):
    return Table.of(BY_NAME[name])


@functools.cache
def frontier(name, one_way):
    return by_trees(table(name), one_way=one_way)


def searched_floors(name):
    """The floors of a case whose model can be searched at its size."""
    xs, ys = table(name).mass.shape
    return [
        floor
        for floor in BY_NAME[name].floors
        if (xs + ys <= 16 if floor.model == "any-rounds" else xs <= 10)
        and floor.source not in ELSEWHERE
    ]


def beaten(floor, corners):
    """The protocols under the floor, among the corners and the even mixtures of neighbours."""
    mixtures = [((e0 + e1) / 2, (b0 + b1) / 2) for (e0, b0), (e1, b1) in pairwise(corners)]
    points = [(float(error), float(bits)) for error, bits in corners + mixtures]
    return [(error, bits) for error, bits in points if floor.at(error) > bits + ROUNDING]


def beaten_in_its_model(floor, name):
    if floor.longest:  # messages of up to c bits, whose ends are free, number under 2^(c + 1)
        points = [(e, max(0, log - 1)) for e, log in by_messages(table(name))]
        points += by_depth(table(name)) if floor.model == "any-rounds" else []
        return [(e, bits) for e, bits in points if floor.at(e) > bits + ROUNDING]
    return beaten(floor, frontier(name, floor.model != "any-rounds"))


def uncovered(games):
    """The floors, at default parameters, that no searched case has above zero."""
    covered = {
        (case.name, case.distribution, floor.model, floor.formula)
        for name, case in BY_NAME.items()
        for floor in searched_floors(name)
        if floor.at(0) > 0
    }
    return {
        (game.name, distribution, floor.model, floor.formula)
        for game in games
        for distribution in game.distributions
        for floor in game.build({}).floors(distribution)
        if floor.source not in ELSEWHERE
    } - covered


@pytest.mark.parametrize("name", BY_NAME)
def test_no_protocol_sends_less_than_a_floor(name):
    assert searched_floors(name), "the case is too large to search, or has no floor"
    for floor in searched_floors(name):
        assert not beaten_in_its_model(floor, name), floor.formula


@pytest.mark.parametrize("name", [name for name in BY_NAME if len(table(name).mass) <= 4])
def test_floors_bound_the_mean_when_bob_stops_reading_early(name):
    corners = by_early_stops(table(name), longest=2)
    for floor in BY_NAME[name].floors:
        assert floor.longest or not beaten(floor, corners), floor.formula


def test_every_floor_in_the_catalogue_is_searched():
    missing = uncovered(entry.target for entry in entries("game"))
    assert not missing, "add a line to CASES in tests/games/tiny_cases.py"


def test_a_new_floor_without_a_case_is_noticed():
    class Extended(AugmentedIndexing):
        name = AugmentedIndexing.name

        def floors(self, distribution):
            added = [Floor("any-rounds", lambda _: 1, "new")] if distribution == "uniform" else []
            return [*super().floors(distribution), *added]

    assert uncovered([Extended]) == {("augmented-indexing", "uniform", "any-rounds", "new")}


@pytest.mark.parametrize(
    ("name", "model", "factor"),
    [
        ("augmented-indexing:uniform:n=3,m=2", "one-way", 1.001),
        ("sparse-indexing:balanced:n=4,k=2", "one-way", 1.04),
        ("equality:balanced:n=3", "one-way", 1.001),
        ("universal-relation:nested:n=2", "one-way", 1.001),
        ("universal-relation:single:n=2", "any-rounds", 1.001),
        ("first-mismatch:uniform-position:n=2", "any-rounds", 1.001),
        ("find-common-element:uniform:m=2,s=0", "zero-error", 1.04),
        ("greater-than:prefix:n=4", "one-way", 1.001),
    ],
)
def test_an_inflated_floor_is_caught(name, model, factor):
    [floor] = [floor for floor in BY_NAME[name].floors if floor.model == model]
    assert beaten_in_its_model(replace(floor, bits=lambda error: factor * floor.at(error)), name)


def test_both_floors_of_inner_product_are_met_without_error():
    name = "inner-product:uniform:n=2"
    for floor in BY_NAME[name].floors:
        assert beaten_in_its_model(replace(floor, bits=lambda e, f=floor: 1.001 * f.at(e)), name)


def test_a_floor_on_the_longest_run_must_allow_for_replies():
    name = "indexing:uniform:n=2,m=3"
    assert by_depth(table(name)) == [(1 / 3, 0), (0, 1)]  # Bob names i, and Alice answers
    floor = Floor("one-way", lambda error: 2.0 * (error == 0), longest=True)
    assert not beaten_in_its_model(floor, name)
    assert beaten_in_its_model(replace(floor, model="any-rounds"), name)


def test_a_floor_on_the_longest_message_must_allow_for_its_end():
    name = "transmit:uniform:n=5"
    assert by_messages(table(name))[3] == (0.2, 2)
    count = Floor("one-way", lambda error: math.log2(5.01 - 5 * error), longest=True)
    assert beaten_in_its_model(count, name)
    assert not beaten_in_its_model(replace(count, bits=lambda error: count.at(error) - 1.1), name)


def test_a_one_way_floor_declared_for_any_rounds_is_caught():
    name = "augmented-indexing:uniform:n=3,m=2"
    [floor] = BY_NAME[name].floors
    assert beaten_in_its_model(replace(floor, model="any-rounds"), name)


def test_a_floor_that_ignores_shared_coins_is_caught():
    # Without coins, one bit is either sent or guessed. A coin can choose between the two.
    floor = Floor("one-way", lambda error: float(error < 0.5))
    assert beaten_in_its_model(floor, "augmented-indexing:uniform:n=1,m=2") == [(0.25, 0.5)]


@pytest.mark.parametrize("name", [name for name in BY_NAME if len(table(name).mass) <= 8])
def test_one_way_trees_agree_with_partitions_and_huffman_codes(name):
    assert frontier(name, True) == by_partitions(table(name))


def test_the_search_finds_known_protocols():
    name = "augmented-indexing:uniform:n=3,m=2"
    assert frontier(name, True)[0] == (0, 3)
    assert (Fraction(1, 4), 1) in frontier(name, True)  # the majority of x
    assert frontier(name, True)[-1] == (Fraction(1, 2), 0)
    # Bob names i with a Huffman code, in 5/3 bits, and Alice then knows the answer herself.
    assert frontier(name, False)[0] == (0, Fraction(5, 3))
    # One flip among three bits takes a Hamming syndrome, and talking back does not help.
    assert frontier("universal-relation:single:n=3", False) == [(0, 2), (Fraction(2, 3), 0)]

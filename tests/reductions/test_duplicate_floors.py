"""The floors of docs/proofs/duplicates.md, against every tiny machine and in audits."""

import functools
import math
from itertools import product

import pytest

import commgames
import reductions
from commgames import Bits
from commgames.games import UniversalRelation
from reductions.algorithms import ClockedDuplicateFinder
from reductions.tasks.duplicate import Duplicate
from reductions.tasks.odd_item import OddItem

# A state is judged by the streams that reach it. Three bit masks and a flag hold all that matters:
# the items that all of them have, that all have twice and that some have, and whether one repeats.
START = (0, 0, 0, False)


def after(streams, item):
    once, twice, some, repeats = streams
    bit = 1 << item
    return once | bit, twice | once & bit, some | bit, repeats or bool(some & bit)


def merged(first, second):
    return first[0] & second[0], first[1] & second[1], first[2] | second[2], first[3] or second[3]


def answerable(streams):
    """One reply is right for all of them: an item, or else that there is no duplicate."""
    return bool(streams[1]) or not streams[3]


@functools.cache
def next_layers(layer, n, width):
    """Every way to send the transitions out of these states into at most `width` states."""
    ways = {()}
    for streams in {after(state, item) for state in layer for item in range(n)}:
        ways = {
            tuple(sorted((*way[:i], joined, *way[i + 1 :])))
            for way in ways
            for i in range(min(len(way) + 1, width))
            for joined in [merged(way[i], streams) if i < len(way) else streams]
        }
    return ways


@functools.cache
def layers(n, width, time):
    if not time:
        return {(START,)}
    return {way for layer in layers(n, width, time - 1) for way in next_layers(layer, n, width)}


def clocked_machine_exists(n, length, width):
    """The reply may use the last item freely, since no proof counts the states after it."""
    return any(
        all(answerable(after(state, item)) for state in layer for item in range(n))
        for layer in layers(n, width, length - 1)
    )


def states(floor):
    """How many states the floor stands for: the strings of up to that many bits."""
    return 2 ** (floor.at(0) + 1) - 1


def beaten(n, length, least):
    return clocked_machine_exists(n, length, math.ceil(least - 1e-9) - 1)


SIZES = [
    *((2, length) for length in range(2, 7)),
    *((3, length) for length in range(2, 10)),
    (4, 2),
    (4, 6),
    (4, 7),
    (4, 8),
]


@pytest.mark.parametrize(
    ("n", "length"), [*SIZES, *(pytest.param(5, each, marks=pytest.mark.slow) for each in (2, 11))]
)
def test_no_clocked_machine_has_fewer_states(n, length):
    floors = Duplicate(n=n, length=length).state_floors()
    assert floors
    # The floor after Theorem 17 is for machines with no clock.
    for floor in (floor for floor in floors if "Theorem 17" not in floor.source):
        assert not beaten(n, length, states(floor)), floor.formula


def test_the_search_catches_inflated_floors():
    [fooling] = Duplicate(n=3, length=2).state_floors()
    assert states(fooling) == pytest.approx(3)
    assert beaten(3, 2, 1.01 * states(fooling))
    theorem = Duplicate(n=2, length=3).state_floors()[0]
    assert states(theorem) == pytest.approx(4 / 3)
    assert beaten(2, 3, 3 * states(theorem))  # which leaves out the "− log length"


def sure_without_labels(n, width, length, labels):
    """Whether some machine knows a duplicate in every state, having had fewer than `labels` labels.

    A state's label is the set of items that all streams reaching it have.
    """
    found = {((START,), frozenset())}
    for _ in range(length):
        found = {
            (way, seen)
            for layer, before in found
            if len(seen := before | {state[0] for state in layer}) < labels
            for way in next_layers(layer, n, width)
        }
    return any(all(state[1] for state in layer) for layer, _ in found)


@pytest.mark.parametrize(
    ("n", "width", "length"), [(2, 3, 3), (2, 4, 5), pytest.param(3, 3, 5, marks=pytest.mark.slow)]
)
def test_a_right_machine_uses_every_label(n, width, length):
    """The lemma behind Theorem 16, which at these sizes says much more than the theorem."""
    assert not sure_without_labels(n, width, length, 2**n)
    assert n > 2 or sure_without_labels(n, width, length, 2**n + 1)


def machines(n, size, table=(), named=1):
    """Each table of transitions once, with the states numbered in the order that it names them."""
    if len(table) == n * named:
        yield from [table] * (named == size)
        return
    for target in range(min(named + 1, size)):
        yield from machines(n, size, (*table, target), max(named, target + 1))


def right_lengths(n, table):
    """The lengths over n at which some replies are right, and whether one set of replies is right
    at all lengths from some point on. It goes on until the layers repeat."""
    layer, history = {0: START}, []
    while layer not in history[n + 1 :]:
        history.append(layer)
        layer = {}
        for (state, streams), item in product(history[-1].items(), range(n)):
            target, streams = table[state * n + item], after(streams, item)
            layer[target] = merged(layer.get(target, streams), streams)
    cycle = history[history.index(layer, n + 1) :]
    for_ever = all(
        answerable(functools.reduce(merged, (each[state] for each in cycle if state in each)))
        for state in set().union(*cycle)
    )
    right = [all(map(answerable, each.values())) for each in history]
    return [length for length in range(n + 1, len(history)) if right[length]], for_ever


@pytest.mark.parametrize(
    ("n", "most"),
    [(2, 4), (3, 2), (4, 2), pytest.param(3, 3, marks=pytest.mark.slow)],
)
def test_no_machine_without_a_clock_has_fewer_states(n, most):
    for size in range(1, most + 1):
        for table in machines(n, size):
            lengths, for_ever = right_lengths(n, table)
            assert not for_ever or size >= 2 ** (n // 2)  # Theorem 17
            for length in lengths:
                assert max(map(states, Duplicate(n=n, length=length).state_floors())) <= size + 1e-9


def test_the_search_without_a_clock_catches_a_floor_of_2_to_the_n():
    assert any(right_lengths(2, table)[1] for table in machines(2, 3))
    assert any(right_lengths(2, table)[0] for table in machines(2, 3))


@pytest.mark.parametrize(
    ("n", "length", "expected"),
    [
        (2**12, 2**12 + 1, [4083.0, 817.8, 4088.67]),
        (2**12, 2**20, [4075, 817.8]),
        (2**12, 2**12 - 32, [4088.67]),
        (40, 2**40, [0, 6.61]),
        (2**62, 2, [61]),
        (2**62, 2**62 + 1, [2**62, 2**62 / 5, 2**62]),
        (1, 2, [0, 0, 0]),
        (5, 1, []),
        (5, 0, []),
    ],
)
def test_values(n, length, expected):
    floors = Duplicate(n=n, length=length).state_floors()
    assert [floor.at(0) for floor in floors] == pytest.approx(expected, abs=0.005, rel=1e-12)
    assert all(floor.longest and floor.at(1e-300) == floor.at(1) == 0 for floor in floors)


def test_other_tasks_have_none():
    assert not OddItem().state_floors()


@pytest.mark.parametrize(("n", "length"), [(8, 9), (8, 256), (40, 2**40), (2**12, 2**12 + 1)])
def test_the_clocked_algorithm_is_above_the_floors(n, length):
    finder = ClockedDuplicateFinder(n=n, length=length)
    theorem, *others = Duplicate(n=n, length=length).state_floors()
    assert theorem.at(0) <= len(finder.dump()) - finder.clock_bits
    assert all(floor.at(0) <= len(finder.dump()) for floor in others)


def play(algorithm, reduction, trials=20, **params):
    protocol = reductions.as_protocol(algorithm, reduction)
    [row] = commgames.run(
        "universal-relation", protocol, params=params, trials=trials, progress=False
    )
    return row


@pytest.mark.parametrize("n", [2, 3, 9, 2**12])
@pytest.mark.parametrize(
    ("algorithm", "reduction", "distribution"),
    [
        ("clocked-duplicate", "nested-universal-relation-to-duplicate", "nested"),
        ("exact-duplicate", "nested-universal-relation-to-duplicate", "nested"),
        ("exact-duplicate", "ladder-universal-relation-to-duplicate", "ladder"),
        ("exact-sample", "nested-universal-relation-to-sample", "nested"),
        ("exact-sample", "universal-relation-to-sample", "log-uniform"),
    ],
)
def test_exact_algorithms_stand_beside_the_highest_floor(algorithm, reduction, distribution, n):
    row = play(algorithm, reduction, 10, n=n)
    assert (row.verdict, row.distribution, row.errors) == ("consistent", distribution, 0)
    assert row.floor_bits == max(f.at(0) for f in UniversalRelation(n=n).floors(distribution))


LEDGERS = {}


class OffTheBooks:
    """Its state only names a list that it keeps elsewhere."""

    task, delta, width = "duplicate", 0.0, 600

    def __init__(self):
        self.items = []

    def update(self, item):
        self.items.append(item)

    def query(self):
        seen = set()
        return next((item for item in self.items if item in seen or seen.add(item)), None)

    def dump(self):
        key = hash(tuple(self.items)) % 2**self.width
        LEDGERS[key] = list(self.items)
        return Bits(key, self.width)

    def load(self, data):
        self.items = list(LEDGERS[data.value])


class SlightlyOffTheBooks(OffTheBooks):
    delta, width = 0.01, 30


@pytest.mark.parametrize(
    ("algorithm", "caught_by", "verdict"),
    [
        (OffTheBooks, "nested", "claim-impossible"),
        (SlightlyOffTheBooks, "ladder", "claim-impossible"),
    ],
)
def test_an_audit_catches_an_undersized_finder_by_one_floor_alone(algorithm, caught_by, verdict):
    rows = reductions.audit(
        algorithm,
        [f"{name}-universal-relation-to-duplicate" for name in ("nested", "ladder")],
        trials=60,
        isolate=False,
        witnesses=None,
        progress=False,
    )
    caught = {row.distribution: row.verdict for row in rows if row.verdict != "consistent"}
    assert caught == {caught_by: verdict}
    assert rows[0].bits_max > UniversalRelation(n=2**10).floors("nested")[0].at(0)


def test_the_floor_of_a_task_tunes_the_ladder_for_its_error():
    for task in ("duplicate", "sample"):
        best = commgames.floor(task, error=0.05, params={"n": 2**12, "max_weight": 2**13})[0]
        assert (best.distribution, round(best.floor_bits, 2)) == ("ladder", 66.79)

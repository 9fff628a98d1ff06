"""A game that lists its inputs gets a distribution, floors and `send-all`."""

import dataclasses
import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import commgames
from commgames import Floor, Game, InputError, Protocol, distribution
from commgames.core.game import floors_of
from commgames.core.listing import frozen, lists_inputs
from commgames.core.tabulating import tabulate
from commgames.measure.trials import Tally
from commgames.measure.verdicts import floor_for_claim
from tests.games.catalogue import GAMES, smallest_size
from tests.games.tiny_cases import CASES
from tests.specimens import listed
from tests.specimens.listed import Compare, Differ


def test_run_shows_a_floor_for_send_all(cli, specimen):
    done = cli("run", specimen("listed:Compare"), "--protocol", "send-all", "--json")
    [row] = done.rows
    assert (done.code, row["distribution"], row["bits_max"]) == (0, "uniform", 3)
    assert row["floor_bits"] == pytest.approx(3, abs=1e-6)


def test_with_no_error_a_message_tells_the_whole_row():
    rows = commgames.floor(Compare, error=0, params={"size": 100})
    assert rows[0].floor_bits == pytest.approx(math.log2(100))


def test_a_cheat_is_below_the_floor():
    [row] = commgames.run(Compare, listed.Peeks)
    assert row.verdict == "below-floor"


def test_a_cheat_in_two_rounds_is_below_the_floor():
    class InnerProduct(Compare):
        size = 16

        def solve(self, x, y):
            return (x & y).bit_count() % 2

    class Cheat(Protocol):
        game = InnerProduct

        async def alice(self, x, channel):
            listed.SHARED["x"] = x
            channel.send(await channel.receive(bits=1), bits=1)

        async def bob(self, y, channel):
            channel.send(0, bits=1)
            await channel.receive(bits=1)
            return self.game.solve(listed.SHARED["x"], y)

    assert commgames.run(InnerProduct, Cheat)[0].verdict == "below-floor"


def test_a_promise_lets_the_parties_know_more_than_the_bits_say():
    """Both know how long the message is, so its mean length is under the information in it."""

    class Known(Game):
        alice_inputs = tuple((length, x) for length in range(3) for x in range(2**length))
        bob_inputs, answerers = range(3), ("bob",)

        def solve(self, x, y):
            return x[1] if x[0] == y else None

    class Shortest(Protocol):
        game, claimed_error = Known, 0

        async def alice(self, x, channel):
            channel.send(x[1], bits=x[0])

        async def bob(self, y, channel):
            return await channel.receive(bits=y)

    for exhaustive in (False, True):
        [row] = commgames.run(Known, Shortest, exhaustive=exhaustive)
        assert (row.verdict, row.floor_bits) == ("consistent", pytest.approx(10 / 7, abs=1e-6))
    assert [floor.longest for floor in floors_of(Known(), "uniform")] == [True, False]


def test_rare_long_messages_do_not_make_a_true_claim_impossible():
    class Rare(Game):
        alice_inputs, bob_inputs, answerers = range(512), (0,), ("bob",)

        def solve(self, x, y):
            return max(x, 495)

    class Huffman(Protocol):
        game, claimed_error = Rare, 0

        async def alice(self, x, channel):
            channel.send(x > 495, bits=1)
            channel.send(x % 16 * (x > 495), bits=4 * (x > 495))

        async def bob(self, y, channel):
            return 496 + await channel.receive(bits=4) if await channel.receive(bits=1) else 495

    class Tells(Rare):
        """Bob knows whether x is rare, so most trials need no bits at all."""

        bob_inputs = (False, True)

        def solve(self, x, y):
            return super().solve(x, y) if y == (x > 495) else None

    class Silent(Huffman):
        game = Tells

        async def alice(self, x, channel):
            channel.send(x % 16 * (x > 495), bits=4 * (x > 495))

        async def bob(self, y, channel):
            return 496 + await channel.receive(bits=4) if y else 495

    for game, protocol in ((Rare, Huffman), (Tells, Silent)):
        rows = [commgames.run(game, protocol, trials=100, seed=seed)[0] for seed in range(40)]
        assert min(row.bits_max for row in rows) <= 1
        assert {row.verdict for row in rows} == {"consistent"}


def test_a_claim_under_a_computed_floor_is_still_impossible():
    class Number(Compare):
        size, bob_inputs = 400, (0,)

        def solve(self, x, y):
            return x

    [floor, _] = floors_of(Number(), "uniform")
    tally = Tally(trials=1000, bits_total=8000, bits_max=8, rounds_max=1)
    assert floor_for_claim([floor], tally, 0, 0.001) > 8


def test_a_right_answer_that_is_not_listed_is_the_games_mistake():
    class Rough(Game):
        alice_inputs = bob_inputs = range(8)
        possible_answers = range(15)

        def judge(self, x, y, answer):
            return abs(answer - x - y) <= 0.5

    class Halves(Protocol):
        game = Rough

        async def alice(self, x, channel):
            channel.send(x // 2, bits=2)

        async def bob(self, y, channel):
            return 2 * await channel.receive(bits=2) + 0.5 + y

    with pytest.raises(InputError, match="is not in `possible_answers` of Rough"):
        commgames.run(Rough, Halves)


def test_bob_sends_all_if_only_alice_may_answer():
    class Hers(Compare):
        bob_inputs, answerers = range(4), ("alice",)

    [row] = commgames.run(Hers, "send-all", exhaustive=True)
    assert (row.errors, row.bits_max) == (0, 2)


def test_the_distribution_is_uniform_on_the_promise():
    class Rare(Compare):
        size = 40

        def solve(self, x, y):
            return x % 2 if x == y < 6 else None

    for game, pairs in ((Differ(), 12), (Rare(), 6)):
        rng = np.random.default_rng(0)
        counts = Counter(game._listed_pair(rng) for _ in range(1200))
        assert len(counts) == pairs
        assert chisquare(list(counts.values())).pvalue > 0.001


def test_a_relation_with_no_solve_is_played_and_has_floors():
    rows = commgames.run(Differ, ["send-all", "optimal"], trials=200)
    assert [(row.verdict, row.errors, row.bits_max) for row in rows] == [
        ("consistent", 0, 2),
        ("consistent", 0, 1),
    ]
    assert rows[1].floor_bits > 0.5


def test_a_game_keeps_its_own_distribution_and_floors():
    class Own(Game):
        alice_inputs = bob_inputs = range(4)

        @distribution
        def uniform(self, rng):
            return 0, 0

        def solve(self, x, y):
            return x == y

        def floors(self, distribution):
            return [Floor("any-rounds", lambda _: 100)]

    assert list(Own.distributions) == ["uniform", "all-pairs"]
    assert [floor.at(0) for floor in floors_of(Own(), "uniform")] == [100]
    assert max(floor.at(0) for floor in floors_of(Own(), "all-pairs")) == pytest.approx(2)


def test_methods_with_these_names_and_another_purpose_change_nothing():
    class Older(Game):
        def alice_inputs(self, rng):
            return 1

        bob_inputs = alice_inputs

    assert not lists_inputs(Older)
    assert not Older.distributions


def test_a_long_list_is_played_without_floors():
    [row] = commgames.run(Compare, "send-all", params={"size": 2**20}, trials=50)
    assert (row.errors, row.bits_max, row.floor_bits) == (0, 20, None)
    assert "up to 262,144 pairs" in str(commgames.floor(Compare, error=0, params={"size": 2**20}))


@dataclasses.dataclass
class Point:
    x: int


class Plain:
    def __init__(self, x):
        self.x = x


@pytest.mark.parametrize(
    "make",
    [lambda i: [i, 1], lambda i: {i, 9}, lambda i: {"a": i}, lambda i: np.eye(3)[i], Point, Plain],
)
def test_inputs_of_any_type(make):
    class Same(Game):
        def alice_inputs(self):
            return map(make, range(3))

        bob_inputs = alice_inputs

        def solve(self, x, y):
            return frozen(x) == frozen(y)

    assert [row.errors for row in commgames.run(Same, ["send-all", "optimal"], trials=40)] == [0, 0]


def test_instances_are_looked_up_in_the_lists():
    assert commgames.run(Differ, "send-all", instances=[([0, 1], [1, 1])], trials=2).consistent
    with pytest.raises(InputError, match=r"\[0, 2\] is not in `alice_inputs` of Differ"):
        commgames.run(Differ, "send-all", instances=[([0, 2], [1, 1])])


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"alice_inputs": None}, "does not list its inputs"),
        ({"alice_inputs": [1, 2, 1]}, "`alice_inputs` of G has 1 twice"),
        ({"bob_inputs": []}, "`bob_inputs` of G is empty"),
        ({"bob_inputs": lambda self: 5}, "`bob_inputs` of G raised TypeError"),
        ({"bob_inputs": lambda self: itertools.count()}, "Bob has over 4,096 inputs"),
        ({"alice_inputs": range(2**100)}, "Alice has over 4,096 inputs"),
        ({"size": 4000}, "4,000 × 4,000 pairs"),
        ({"solve": lambda self, x, y: x // y}, "for x = 0 and y = 0, G raised ZeroDivisionError"),
        ({"solve": lambda self, x, y: None}, "no pair of inputs has a right answer"),
        ({"judge": lambda self, x, y, answer: True}, "in a method `possible_answers"),
        ({"judge": lambda *_: True, "possible_answers": [True]}, "False is not in `possible_a"),
        ({"size": 300, "solve": lambda self, x, y: 300 * x + y}, "too many different answers"),
    ],
)
def test_mistakes_are_named(members, message):
    with pytest.raises(InputError, match=message):
        commgames.solve(type("G", (Compare,), members))


@pytest.mark.parametrize("cls", GAMES, ids=lambda game: game.name)
def test_the_catalogue_refuses_large_sizes_and_lists_what_it_draws(cls):
    largest = {name: p.high for name, p in cls.parameters.items() if name == "n"}
    for size in ({}, largest):
        with pytest.raises(InputError, match=r"too large|does not list|two parties"):
            commgames.solve(cls, params=size)
    game = cls(**smallest_size(cls))
    for name in game.distributions if lists_inputs(cls) else ():
        method = getattr(game, game.distributions[name].method)
        drawn = method(np.random.default_rng(0), **defaults(game, name))
        assert tabulate(game).right_answers(*drawn)


def defaults(game, name):
    return {key: each.default for key, each in game.distributions[name].parameters.items()}


def test_the_catalogues_lists_miss_no_pair():
    for case in CASES:
        if case.params.get("n", 0) <= 5:
            table = tabulate(case.game)
            assert all(table.right_answers(*pair) for pair, _ in case.support()), str(case)

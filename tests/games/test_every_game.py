"""Tests that every game in the catalogue takes, and each game's own answers and promises."""

import json

import numpy as np
import pytest

import commgames
from commgames import Coins, InputError
from commgames.catalogue.registry import find, protocols_for
from commgames.core.bounds import evaluate
from commgames.core.plain import plain
from commgames.measure.setup import choose_distribution
from tests.games.catalogue import GAMES, odd_size, smallest_size

every_game = pytest.mark.parametrize("cls", GAMES, ids=lambda game: game.name)


def instances(game):
    for name, distribution in game.distributions.items():
        params = choose_distribution(game, name, {}).params
        for seed in range(10):
            yield getattr(game, distribution.method)(Coins(seed).generator(name), **params)


@every_game
def test_distributions_keep_the_promise_and_survive_json(cls):
    for game in (cls(**smallest_size(cls)), cls(**odd_size(cls))):
        for inputs in instances(game):
            game.check(*inputs)
            read = game.from_json(*json.loads(json.dumps(plain(game.to_json(*inputs)))))
            assert plain(read) == plain(inputs)


@every_game
def test_the_judge_takes_the_solution_and_no_nonsense(cls):
    game = cls(**odd_size(cls))
    for inputs in instances(game):
        assert game.judge(*inputs, game.solve(*inputs))
        for nonsense in (-1, 2**70, "0", 0.5, [0, 1], np.zeros(3), object()):
            assert not game.judge(*inputs, nonsense)


@every_game
def test_it_has_a_baseline_a_floor_and_shapes_in_its_own_parameters(cls):
    game = cls()
    assert "send-all" in [protocol.name for protocol in protocols_for(cls)]
    assert len(game.parties) > 2 or any(game.floors(name) for name in game.distributions)
    values = {**game.params, "delta": 0.01, "rounds": 3}
    assert min(evaluate(shape.formula, values.__getitem__) for shape in game.shapes) > 0


@pytest.mark.parametrize(
    ("name", "x", "y", "right"),
    [
        ("augmented-indexing", [2, 0, 1], 2, [1]),
        ("augmented-indexing", "201", {"i": 0, "prefix": []}, [2]),
        ("sparse-indexing", [9, 4], 4, [1]),
        ("sparse-indexing", [9, 4], 5, [0]),
        ("universal-relation", "0110", "0011", [1, 3]),
        ("find-common-element", [0, 3], [2, 3], [3]),
        ("greater-than", "0110", "0101", [1]),
        ("greater-than", 5, 6, [0]),
        ("first-mismatch", "0110", "0101", [2]),
        ("equality", "01", [0, 1], [1]),
        ("equality", "01", "11", [0]),
        ("indexing", [2, 0, 1], 0, [2]),
        ("disjointness", "0110", "1001", [1]),
        ("disjointness", "0110", "0011", [0]),
        ("sparse-disjointness", [9, 4], [], [1]),
        ("sparse-disjointness", [9, 4], [2**40, 5, 9], [0]),
        ("parity-difference", "0111", "0000", [1, 2, 3]),
        ("transmit", 3, None, [3]),
        ("inner-product", "0111", "1101", [0]),
        ("inner-product", "0111", "1001", [1]),
        ("gap-hamming", "011000000", "011000001", [0]),
        ("gap-hamming", "011000000", "100111110", [1]),
    ],
)
def test_the_right_answers(name, x, y, right):
    cls = find("game", name, commgames.Game)
    game = cls(**cls.infer([(x, y)]))
    assert [answer for answer in range(5) if game.judge(*game.from_json(x, y), answer)] == right


@pytest.mark.parametrize(
    ("name", "params", "x", "y", "message"),
    [
        ("augmented-indexing", {"m": 2}, [0, 2], 0, "x holds 2"),
        ("augmented-indexing", {}, [0, 1], 2, "index is 2"),
        ("augmented-indexing", {}, [0, 1], [1, [1]], "prefix is not"),
        ("sparse-indexing", {}, [3, 3], 0, "holds 3 twice"),
        ("sparse-indexing", {"k": 1}, [3, 4], 0, "has 2 elements"),
        ("sparse-indexing", {"n": 4}, [0, 4], 0, "x holds 4"),
        ("sparse-indexing", {"n": 4}, [0, 1], 4, "y is 4"),
        ("sparse-indexing", {}, [0, 1.5], 4, "whole number"),
        ("universal-relation", {}, "01", "01", "x equals y"),
        ("universal-relation", {}, "01", "011", "y has length 3"),
        ("universal-relation", {}, [0, 257], "00", "x holds 257"),
        ("find-common-element", {}, [0, 1], [2, 3], "share 0"),
        ("find-common-element", {}, [0, 1], [0, 1], "share 2"),
        ("greater-than", {}, 3, 3, "x equals y"),
        ("greater-than", {"n": 2}, 4, 3, "below 2\\^n"),
        ("first-mismatch", {}, "11", "11", "x equals y"),
        ("indexing", {}, "01", 2, "index is 2"),
        ("sparse-disjointness", {"k": 1}, [0], [1, 2], "y has 2 elements, but k = 1"),
        ("sparse-disjointness", {"n": 4}, [4], [], "x holds 4"),
        ("sparse-disjointness", {}, [0], 1, "y must be a list"),
        ("multiparty-disjointness", {}, "11", "11", "at most one"),
        ("parity-difference", {}, "11", "01", "odd number"),
        ("transmit", {"n": 4}, 4, None, "below n"),
        ("gap-hamming", {}, "0000", "0001", "distance 1, but .* at most 0 or at least 4"),
        ("gap-hamming", {"gap": 1}, "00000", "00111", "distance 3, but .* at most 1 or at least 4"),
    ],
)
def test_a_broken_promise_is_refused(name, params, x, y, message):
    with pytest.raises(InputError, match=f"instance 0: .*{message}"):
        commgames.run(name, "send-all", params=params, instances=[(x, y)])

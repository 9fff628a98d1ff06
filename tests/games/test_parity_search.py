"""`parity-search` under every limit on its rounds."""

import pytest

import commgames
from tests.games.tiny_cases import strings


@pytest.mark.parametrize(
    ("params", "bits", "rounds"),
    [
        ({"n": 2}, 1, 1),
        ({"n": 2**20}, 39, 20),
        ({"n": 2**20 + 1, "rounds": 10**9}, 41, 21),
        ({"n": 1000, "rounds": 3}, 3 * 9 + 2 * 4, 3),
        ({"n": 1000, "rounds": 1}, 999, 1),
    ],
)
def test_its_cost(params, bits, rounds):
    [row] = commgames.run("parity-difference", "parity-search", params=params, trials=3)
    assert (row.bits_mean, row.rounds_max, row.errors) == (bits, rounds, 0)
    assert row.verdict == "consistent"


@pytest.mark.parametrize("rounds", [1, 2, 3, 4])
def test_it_is_right_for_every_set_of_differences(rounds):
    y = [1, 0, 0, 1, 1, 0, 1, 0, 0, 0]
    pairs = [(x, y) for x in strings(10) if sum(x) % 2]
    [row] = commgames.run(
        "parity-difference", "parity-search", params={"rounds": rounds}, instances=pairs, trials=512
    )
    assert (row.errors, row.verdict) == (0, "consistent")
    assert row.rounds_max <= rounds

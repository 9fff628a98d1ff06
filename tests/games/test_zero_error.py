"""A protocol that claims no error is right on every small input."""

import itertools

import pytest

import commgames
from tests.games.catalogue import PAIRS
from tests.games.tiny_cases import strings, subsets


def symbols():
    for n, m in [(1, 2), (5, 2), (3, 3), (2, 5)]:
        yield {"n": n, "m": m}, itertools.product(strings(n, m), range(n))


def elements():
    for n, k in [(2, 1), (5, 2), (7, 3), (8, 4)]:
        yield {"n": n, "k": k}, itertools.product(subsets(n, k), range(n))


def small_sets():
    sets = [subset for size in range(3) for subset in subsets(5, size)]
    yield {"n": 5, "k": 2}, itertools.product(sets, repeat=2)


def string_pairs():
    for n in (2, 3, 5):
        yield {"n": n}, itertools.product(strings(n), repeat=2)


def different_strings():
    return ((size, [(x, y) for x, y in pairs if x != y]) for size, pairs in string_pairs())


def sets_that_meet_once():
    for m, s in [(1, 0), (1, 3), (2, 0), (2, 3), (3, 1), (4, 0)]:
        pairs = itertools.product(subsets(2 * m + s, m), repeat=2)
        yield {"m": m, "s": s}, [(x, y) for x, y in pairs if len({*x} & {*y}) == 1]


def odd_and_even():
    for size, pairs in string_pairs():
        yield size, [(x, y) for x, y in pairs if sum(x) % 2 > sum(y) % 2]


def near_or_far():
    def promised(x, y):
        return abs(sum(a != b for a, b in zip(x, y, strict=True)) - len(x) / 2) >= 1

    for size, pairs in string_pairs():
        yield {**size, "gap": 1}, [(x, y) for x, y in pairs if promised(x, y)]


def three_sets():
    def promised(sets):
        return [count for count in map(sum, zip(*sets, strict=True)) if count > 1] in ([], [3])

    yield {"n": 3, "t": 3}, filter(promised, itertools.product(strings(3), repeat=3))


def relayed_sets():
    sets = [subset for size in range(4) for subset in subsets(3, size)]
    yield {"n": 3, "t": 3, "low": 1, "high": 2}, itertools.product(sets, repeat=3)


def vectors():
    few = [list(vector) for vector in itertools.product([-1.5, 0, 2], repeat=2)]
    xs = map(list, itertools.product(few[::2], repeat=2))
    yield {"n": 2, "levels": 2}, itertools.product(xs, map(list, itertools.product((0, 1), few)))


def values():
    return (({"n": n}, [(x, None) for x in range(n)]) for n in (2, 5, 8))


ALL_INPUTS = {
    "indexing": symbols,
    "disjointness": string_pairs,
    "sparse-disjointness": small_sets,
    "multiparty-disjointness": three_sets,
    "parity-difference": odd_and_even,
    "relay": relayed_sets,
    "correlation-sign": vectors,
    "transmit": values,
    "augmented-indexing": symbols,
    "sparse-indexing": elements,
    "universal-relation": different_strings,
    "find-common-element": sets_that_meet_once,
    "greater-than": different_strings,
    "first-mismatch": different_strings,
    "equality": string_pairs,
    "inner-product": string_pairs,
    "gap-hamming": near_or_far,
}
EXACT = [pair for pair in PAIRS if pair.values[1](pair.values[0]()).claimed_error == 0]


@pytest.mark.parametrize(("game", "protocol"), EXACT)
def test_it_is_right_on_all_small_inputs(game, protocol):
    for size, pairs in ALL_INPUTS[game.name]():
        pairs = list(pairs)
        [row] = commgames.run(game, protocol, params=size, instances=pairs, trials=len(pairs))
        assert (row.errors, row.verdict) == (0, "consistent"), size

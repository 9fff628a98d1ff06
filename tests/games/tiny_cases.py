"""Tiny instances of each distribution that carries a floor, with its exact probabilities.

The laws are written from the definitions in docs/proofs.md, and share no code with the samplers.
A new floor needs one line in `CASES`, which both the search and the test of fit then use.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product

import numpy as np

from commgames import Game
from commgames.catalogue.registry import find


def frozen(value):
    """A hashable form of a party's input."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value


@dataclass(frozen=True)
class Case:
    """`law(**params)` yields `(x, y)` or `(x, y, weight)`, with x and y as in an instance file."""

    name: str
    distribution: str
    law: Callable
    params: dict

    def __str__(self):
        sizes = ",".join(f"{name}={value}" for name, value in self.params.items())
        return f"{self.name}:{self.distribution}:{sizes}"

    @property
    def game(self):
        return find("game", self.name, Game).build(self.params)

    @property
    def floors(self):
        return self.game.floors(self.distribution)

    def support(self):
        """Each possible pair of inputs, with its probability."""
        game, weights, pairs = self.game, Counter(), {}
        for x, y, *weight in self.law(**self.params):
            pair = game.from_json(x, y)
            game.check(*pair)
            pairs[frozen(pair)] = pair
            weights[frozen(pair)] += weight[0] if weight else 1
        total = weights.total()
        return [(pair, Fraction(weights[key]) / total) for key, pair in pairs.items()]


def strings(n, m=2):
    return [list(string) for string in product(range(m), repeat=n)]


def subsets(n, k):
    return [list(subset) for subset in combinations(range(n), k)]


def flip(x, positions):
    return [bit ^ (i in positions) for i, bit in enumerate(x)]


def uniform_index(n, m=2):
    return product(strings(n, m), range(n))


def balanced_membership(n, k):
    for x, y in product(subsets(n, k), range(n)):
        yield x, y, Fraction(1, k if y in x else n - k)


def balanced_equality(n):
    for x, y in product(strings(n), repeat=2):
        yield x, y, Fraction(1, 1 if x == y else 2**n - 1)


def log_uniform(n):
    for x, h in product(strings(n), range(1, n // 2 + 1)):
        differences = subsets(n, h)
        yield from ((x, flip(x, d), Fraction(1, h * len(differences))) for d in differences)


def nested(n):
    for members, h in product(subsets(n, n // 2), range(1, n // 2 + 1)):
        x, removals = flip([0] * n, members), list(combinations(members, h))
        yield from ((x, flip(x, gone), Fraction(1, h * len(removals))) for gone in removals)


def ladder(n):
    """Up to n = 8, Alice has one element, so there is only one distance to draw."""
    return ((flip([0] * n, [i]), [0] * n) for i in range(n))


def single(n):
    return ((x, flip(x, [i])) for x, i in uniform_index(n))


def uniform_position(n):
    for x, i in uniform_index(n):
        tails = strings(n - i - 1)
        yield from ((x, [*x[:i], 1 - x[i], *tail], Fraction(1, len(tails))) for tail in tails)


def log_uniform_gap(n):
    for (a, x), (b, y) in product(enumerate(strings(n)), repeat=2):
        if a != b:
            yield x, y, Fraction(1, abs(a - b))


def one_in_common(m, s):
    return ((x, y) for x, y in product(subsets(2 * m + s, m), repeat=2) if len({*x} & {*y}) == 1)


def prefix(n):
    return (([*z, 1], [*z[:i], 1] + [0] * (n - i - 1)) for z, i in uniform_index(n - 1))


def one_element(n):
    return ((x, flip([0] * n, [i])) for x, i in uniform_index(n))


def one_element_of_few(n, k):
    return ((x, [y], *weight) for x, y, *weight in balanced_membership(n, k))


def single_of_odd_weight(n):
    return ((x, y) for x, y in single(n) if sum(x) % 2)


def uniform_value(n):
    return ((x, None) for x in range(n))


def uniform_strings(n):
    return product(strings(n), repeat=2)


def noisy(n):
    """Up to n = 16, the default gap leaves no room for noise."""
    return ((x, flip(x, positions)) for x in strings(n) for positions in ([], range(n)))


def cases(name, distribution, law, **sizes):
    """A case for each combination of the sizes."""
    combined = (dict(zip(sizes, values, strict=True)) for values in product(*sizes.values()))
    return [Case(name, distribution, law, params) for params in combined]


CASES = [
    *cases("augmented-indexing", "uniform", uniform_index, n=[1, 2], m=[2, 3]),
    *cases("augmented-indexing", "uniform", uniform_index, n=[3], m=[2]),
    *cases("sparse-indexing", "balanced", balanced_membership, n=[3], k=[1]),
    *cases("sparse-indexing", "balanced", balanced_membership, n=[4, 5], k=[2]),
    *cases("equality", "balanced", balanced_equality, n=[1, 3]),
    *cases("universal-relation", "log-uniform", log_uniform, n=[2, 3]),
    *cases("universal-relation", "nested", nested, n=[2, 3, 4, 5]),
    *cases("universal-relation", "ladder", ladder, n=[2, 3, 8]),
    *cases("universal-relation", "single", single, n=[2, 3]),
    *cases("first-mismatch", "uniform-position", uniform_position, n=[2, 3]),
    *cases("find-common-element", "uniform", one_in_common, m=[1, 2], s=[0, 1]),
    *cases("greater-than", "prefix", prefix, n=[2, 3, 4]),
    *cases("indexing", "uniform", uniform_index, n=[1, 2], m=[2, 3]),
    *cases("disjointness", "one-element", one_element, n=[1, 3]),
    *cases("sparse-disjointness", "one-element", one_element_of_few, n=[3], k=[1]),
    *cases("parity-difference", "single", single_of_odd_weight, n=[2, 3]),
    *cases("transmit", "uniform", uniform_value, n=[2, 3, 5]),
    *cases("inner-product", "uniform", uniform_strings, n=[1, 2, 3]),
    *cases("gap-hamming", "noisy", noisy, n=[2, 3]),
]

"""Each measure from its definition, with no pruning and no code of the solver's.

A game here is a list of rows, whose cells are sets of right answers, or None outside the promise.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations, product

import numpy as np


def as_sets(matrix):
    return [[c if c is None or isinstance(c, set) else {c} for c in row] for row in matrix]


def subsets(items):
    return [part for size in range(1, len(items) + 1) for part in combinations(items, size)]


def answers_of(game):
    return set().union(*(cell for row in game for cell in row if cell))


def common(game, rows, columns):
    """The answers that are right all over a rectangle."""
    return answers_of(game).intersection(*(game[i][j] for i in rows for j in columns if game[i][j]))


def halves(items):
    return [(part, tuple(i for i in items if i not in part)) for part in subsets(items[1:])]


def depth(game, answerer=None, one_way=False):
    def done(rows, columns):
        if answerer == "alice":
            return all(common(game, [i], columns) for i in rows)
        if answerer == "bob":
            return all(common(game, rows, [j]) for j in columns)
        return common(game, rows, columns)

    @cache
    def bits(rows, columns):
        if done(rows, columns):
            return 0
        hers = [max(bits(a, columns), bits(b, columns)) for a, b in halves(rows)]
        his = [] if one_way else [max(bits(rows, a), bits(rows, b)) for a, b in halves(columns)]
        return 1 + min(hers + his)

    return bits(tuple(range(len(game))), tuple(range(len(game[0]))))


def cells_of(game, answer=None):
    cells = product(range(len(game)), range(len(game[0])))
    return [(i, j) for i, j in cells if game[i][j] and (answer is None or answer in game[i][j])]


def fools(game, cells):
    return not any(common(game, {a, c}, {b, d}) for (a, b), (c, d) in combinations(cells, 2))


def largest_fooling_set(game, answer=None):
    sets = [[]]
    for cell in cells_of(game, answer):
        sets += [[*each, cell] for each in sets if all(fools(game, [c, cell]) for c in each)]
    return max(map(len, sets))


def rectangles(game):
    return product(subsets(range(len(game))), subsets(range(len(game[0]))))


def cover_number(game, answer=None):
    wanted = frozenset(cells_of(game, answer))
    parts = {
        wanted & set(product(rows, columns))
        for rows, columns in rectangles(game)
        if (right := common(game, rows, columns)) and (answer is None or answer in right)
    }

    @cache
    def fewest(left):
        return 1 + min(fewest(left - p) for p in parts if min(left) in p) if left else 0

    return fewest(wanted)


def discrepancy(game):
    signs = np.array([[{0: -1, 1: 1}[min(cell)] if cell else 0 for cell in row] for row in game])
    lead = max(abs(signs[np.ix_(*rectangle)].sum()) for rectangle in rectangles(game))
    return Fraction(int(lead), np.count_nonzero(signs))


def least_error(game, bits, answerer, one_way=False):
    """The least share of the legal pairs on which a tree of this depth errs."""

    def wrong(rows, columns):
        lines = [[game[i][j] for i in rows] for j in columns]
        lines = lines if answerer == "bob" else list(zip(*lines, strict=True))
        answers = answers_of(game)
        return sum(min(sum(z not in c for c in line if c) for z in answers) for line in lines)

    @cache
    def errors(rows, columns, left):
        splits = [((a, columns), (b, columns)) for a, b in halves(rows)]
        splits += [((rows, a), (rows, b)) for a, b in halves(columns) if not one_way]
        later = [errors(*a, left - 1) + errors(*b, left - 1) for a, b in splits if left]
        return min([wrong(rows, columns), *later])

    whole = tuple(range(len(game))), tuple(range(len(game[0])))
    return errors(*whole, bits) / len(cells_of(game))


def random_game(seed, largest=5):
    """In turn: a 0/1 matrix, one with a promise, one with three answers, and a relation."""
    rng = np.random.default_rng(seed)
    shape, kind = rng.integers(2, largest + 1, size=2), seed % 4
    values = rng.integers(3, size=shape) if kind == 2 else rng.random(shape) < rng.uniform(0.3, 0.7)
    cells = values.astype(int).tolist()
    for i, j in np.ndindex(*shape):
        if kind == 3:
            cells[i][j] = set(rng.choice(4, rng.integers(1, 3)).tolist())
        if kind in (1, 3) and i + j and rng.random() < 0.2:
            cells[i][j] = None
    return cells

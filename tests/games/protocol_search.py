"""Exhaustive search for the best protocols on a tiny distribution, in exact arithmetic.

A deterministic protocol is a point (error, mean bits). Shared coins mix such protocols, so the best
that any protocol does is the lower convex hull of the points: the frontier.
"""

import functools
import heapq
import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from tests.games.tiny_cases import frozen


@dataclass(frozen=True)
class Table:
    """Whole-number weights: `mass[x, y]`, and `right[x, y, answer]`, which is that or 0."""

    mass: np.ndarray
    right: np.ndarray
    answerers: tuple[str, ...]

    @classmethod
    def of(cls, case):
        game, support = case.game, case.support()
        xs, ys = (list(dict.fromkeys(frozen(pair[i]) for pair, _ in support)) for i in (0, 1))
        answers = {game.solve(*pair) for pair, _ in support}
        scale = math.lcm(*(chance.denominator for _, chance in support))
        mass = np.zeros((len(xs), len(ys)), np.int64)
        right = np.zeros((*mass.shape, len(answers)), np.int64)
        for (x, y), chance in support:
            cell = xs.index(frozen(x)), ys.index(frozen(y))
            mass[cell] = int(chance * scale)
            right[cell] = [mass[cell] * game.judge(x, y, answer) for answer in answers]
        return cls(mass, right, game.answerers)

    def bobs_errors(self, xs, ys=slice(None)):
        """The weight that Bob's best replies get wrong, once he knows that x is among `xs`."""
        return int(self.mass[xs, ys].sum() - self.right[xs, ys].sum(0).max(-1).sum())

    def frontier(self, points):
        """The corners of the lower hull of (error weight, bit weight) points, as probabilities."""
        hull, total = [], int(self.mass.sum())
        for error, bits in sorted(set(points)):
            if hull and bits >= hull[-1][1]:
                continue
            while len(hull) > 1:
                (e0, b0), (e1, b1) = hull[-2:]
                if (b1 - b0) * (error - e0) < (bits - b0) * (e1 - e0):
                    break
                hull.pop()
            hull.append((error, bits))
        return [(Fraction(error, total), Fraction(bits, total)) for error, bits in hull]


def by_trees(table, *, one_way):
    """The frontier of all protocol trees. A node splits the speaker's remaining inputs in two.

    With `one_way`, only Alice speaks and Bob answers. Otherwise either speaks at any node, and
    either answers at any leaf.
    """
    mass, wrong = _leaves(table, one_way)
    base = int(table.mass.sum()) + 1

    def cheapest(error_price, bit_price):
        # The last digit in this base carries the error, so one minimum gives both coordinates.
        cost, speaking = wrong * (error_price * base + 1), mass * bit_price * base
        while True:
            before = cost.copy()
            _speak(cost, speaking)
            if not one_way:
                _speak(cost.T, speaking.T)
            if np.array_equal(cost, before):
                price, error = divmod(int(cost[-1, -1]), base)
                return error, (price - error * error_price) // bit_price

    def between(left, right):
        """At the prices that make two corners tie, any corner between them is cheaper."""
        if left[0] == right[0]:
            return []
        found = cheapest(left[1] - right[1], right[0] - left[0])
        return [] if found == left else [found, *between(left, found), *between(found, right)]

    # No tree needs more bits than there are inputs, so the first price forbids every error.
    exact, silent = cheapest(base * sum(table.mass.shape), 1), (int(wrong[-1, -1]), 0)
    return table.frontier([exact, silent, *between(exact, silent)])


def _leaves(table, one_way):
    """For each rectangle, a set of x by a set of y: its weight, and that of its errors."""
    rows, columns = (_members(size) for size in table.mass.shape)
    if one_way:
        columns = columns[-1:]
    mass = rows @ table.mass @ columns.T
    right = np.einsum("ax,xyk->ayk", rows, table.right).max(-1) @ columns.T
    if not one_way and "alice" in table.answerers:
        right = np.maximum(right, rows @ np.einsum("by,xyk->xbk", columns, table.right).max(-1))
    return mass, mass - right


def by_depth(table):
    """For trees of depth 0, 1, … in which either party speaks: the least error, and the depth."""
    wrong, points = _leaves(table, one_way=False)[1], []
    while True:
        points.append((int(wrong[-1, -1]) / int(table.mass.sum()), len(points)))
        if not points[-1][0]:
            return points
        deeper = wrong.copy()
        for old, new in ((wrong, deeper), (wrong.T, deeper.T)):
            for whole, parts in _splits(len(old)):
                new[whole] = np.minimum(new[whole], (old[parts] + old[whole ^ parts]).min(0))
        wrong = deeper


def _members(size):
    """Row s marks the members of the set whose bit mask is s."""
    return np.arange(2**size)[:, None] >> np.arange(size) & 1


@functools.cache
def _splits(count):
    """Each of `count` bit masks that can be split, with the smaller half of every split."""
    masks = np.arange(count)
    halves = ((s, masks[(masks & s == masks) & (masks > 0) & (masks < s ^ masks)]) for s in masks)
    return [(whole, parts) for whole, parts in halves if len(parts)]


def _speak(cost, speaking):
    """Lower the cost of each rectangle where one bit about its rows pays for itself."""
    for whole, parts in _splits(len(cost)):
        split = (cost[parts] + cost[whole ^ parts]).min(0) + speaking[whole]
        cost[whole] = np.minimum(cost[whole], split)


def by_partitions(table):
    """The one-way frontier, from every partition of Alice's inputs and its Huffman code."""
    weights = table.mass.sum(1).tolist()
    errors = functools.cache(lambda block: table.bobs_errors(list(block)))
    return table.frontier(
        (sum(map(errors, blocks)), _huffman([sum(weights[x] for x in block) for block in blocks]))
        for blocks in _partitions(len(weights))
    )


def by_messages(table):
    """For 1, 2, … different one-way messages: the least error, and the log of their number."""
    rows = _members(len(table.mass))
    one = np.array([table.bobs_errors(np.flatnonzero(row)) for row in rows])
    least, points = one, []
    for count in range(1, len(table.mass) + 1):
        points.append((int(least[-1]) / int(table.mass.sum()), math.log2(count)))
        fewer, least = least, least.copy()
        for whole, parts in _splits(len(rows)):
            splits = np.minimum(
                one[parts] + fewer[whole ^ parts], fewer[parts] + one[whole ^ parts]
            )
            least[whole] = min(least[whole], splits.min())
    return points


def _partitions(count):
    if count == 0:
        yield []
        return
    for blocks in _partitions(count - 1):
        yield [*blocks, (count - 1,)]
        for i, block in enumerate(blocks):
            yield [*blocks[:i], (*block, count - 1), *blocks[i + 1 :]]


def _huffman(weights):
    heapq.heapify(weights)
    bits = 0
    while len(weights) > 1:
        merged = heapq.heappop(weights) + heapq.heappop(weights)
        heapq.heappush(weights, merged)
        bits += merged
    return bits


def by_early_stops(table, longest):
    """The one-way frontier when messages of up to `longest` bits need not be prefix-free.

    Bob reads on until a message that fits his input has ended, since one more read could hang.
    """
    words = [word for size in range(longest + 1) for word in product((0, 1), repeat=size)]
    weights = table.mass.sum(1).tolist()
    fitting = [np.flatnonzero(column).tolist() for column in table.mass.T]

    @functools.cache
    def errors(y, unread):
        if not unread or not all(word for _, word in unread):
            return table.bobs_errors([x for x, _ in unread], y)
        branches = (tuple((x, word[1:]) for x, word in unread if word[0] == b) for b in (0, 1))
        return sum(errors(y, branch) for branch in branches)

    return table.frontier(
        (
            sum(errors(y, tuple((x, code[x]) for x in xs)) for y, xs in enumerate(fitting)),
            sum(weight * len(word) for weight, word in zip(weights, code, strict=True)),
        )
        for code in product(words, repeat=len(weights))
    )

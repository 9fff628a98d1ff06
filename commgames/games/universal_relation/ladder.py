"""The distances of the distribution `ladder`, and its floor. docs/proofs/one-way.md derives both.

`Terms` works in natural logarithms, and the rest in bits.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from commgames.coding.compiled import Array

_RATIOS = 1 - np.geomspace(0.9, 0.04, 60)  # from one rung to the next; 0.95 suits an error of 1e-15
_COARSE, _FINE = 16, 512  # blocks while the distance grows by a factor of e
LEAST_TUNING = 1e-15


def ladder_size(n: int) -> int:
    """K, the size of Alice's set."""
    return -(-n // 8)


@dataclass(frozen=True)
class Terms:
    """The terms G_h of the floor. Each block of distances shares one, which is at most their own.

    If Bob is wrong a share `miss` of the time, he names the next member with probability
    p = (1 − miss)/`among`. Each of the block's distances then adds D(p ‖ q) − p·log(`rung`).
    """

    count: Array
    q: Array
    rung: Array  # h on a rung, and 1 elsewhere
    among: Array  # 1 on a rung, and h elsewhere
    bias: Array  # W_h

    @classmethod
    def of(cls, n: int, edges: Array, rungs: Sequence[int]) -> Self:
        """Block i has the distances above edges[i] up to edges[i + 1]. A rung is a whole block."""
        first, last = edges[:-1] + 1, edges[1:]
        shares = last[:, None] / np.array(rungs)
        on_rung = np.isin(last, rungs)
        return cls(
            count=np.diff(edges),
            q=1 / (n - edges[-1] + first),
            rung=np.where(on_rung, last, 1),
            among=np.where(on_rung, 1, last),
            bias=np.exp(-np.log1p(-np.where(shares < 1, shares, 0)).sum(axis=1)),
        )

    @functools.cached_property
    def idle(self) -> Array:
        """The odds against the p at which a term is least."""
        odds: Array = (1 - self.q) / (self.rung * self.q)
        return odds

    def chance(self, miss: Array) -> Array:
        """p, or the point at which the term is least if that is higher."""
        p: Array = np.maximum((1 - miss) / self.among, 1 / (1 + self.idle))
        return p

    def total(self, miss: Array) -> float:
        p, q = self.chance(miss), self.q
        rest = (1 - p) * (np.log1p(-np.where(p < 1, p, 0)) - np.log1p(-q))
        return float(np.sum(self.count * (p * np.log(p / (q * self.rung)) + rest)))

    def slopes(self, delta: float) -> Array:
        """How fast the total falls with each block's error, where all errors are delta."""
        p = (1 - self.bias * delta) / self.among
        steepness = np.log(np.maximum(1, self.idle * p / (1 - p)))
        slopes: Array = self.count * self.bias / self.among * steepness
        return slopes

    def least(self, weights: Array, delta: float) -> float:
        """The least total over the blocks' errors, if their weighted mean is delta.

        It charges a price for error instead. Any price gives a lower bound, and the best is exact.
        """

        def misses(price: float) -> Array:
            steepness = price * weights * self.among / (self.count * self.bias)
            miss: Array = 1 - self.among / (1 + self.idle * np.exp(-steepness))
            return miss.clip(0)

        def excess(price: float) -> float:
            return float(np.sum(weights * misses(price) / self.bias)) - delta

        if excess(0) <= 0:
            return 0.0
        low, high = -40.0, 100.0  # the price's logarithm
        for _ in range(48):
            middle = (low + high) / 2
            low, high = (middle, high) if excess(math.exp(middle)) > 0 else (low, middle)
        price = math.exp(high)
        return max(0.0, self.total(misses(price)) + price * excess(price))


@dataclass(frozen=True)
class Ladder:
    """Alice has `size` of n elements. Bob lacks h, most often where an error would save most."""

    n: int
    size: int
    rungs: tuple[int, ...]
    tuned_for: float
    fineness: int = _FINE

    @functools.cached_property
    def edges(self) -> Array:
        grid = np.exp(np.arange(self.fineness * math.log(self.size)) / self.fineness)
        rungs = np.array(self.rungs, int)
        return np.unique(np.concatenate([[0, self.size], grid.astype(int), rungs - 1, rungs]))

    @functools.cached_property
    def terms(self) -> Terms:
        return Terms.of(self.n, self.edges, self.rungs)

    @functools.cached_property
    def weights(self) -> Array:
        """Each block's probability. Where guessing meets the error everywhere, h is 1."""
        slopes = self.terms.slopes(self.tuned_for)
        weights: Array = slopes if slopes.any() else self.edges[1:] == 1
        return weights / float(weights.sum())

    def draw(self, rng: np.random.Generator) -> int:
        block = rng.choice(len(self.weights), p=self.weights)
        return int(rng.integers(self.edges[block], self.edges[block + 1])) + 1

    def bits(self, delta: float, used: Sequence[int]) -> float:
        """The floor, where the proof treats only these of the rungs as rungs."""
        return Terms.of(self.n, self.edges, used).least(self.weights, delta) / math.log(2)


@functools.lru_cache(maxsize=64)
def tuned_ladder(n: int, tuned_for: float) -> Ladder:
    """Of the ladders whose rungs shrink by a fixed ratio, the one with the highest floor."""
    size = ladder_size(n)

    def height(rungs: tuple[int, ...]) -> float:
        ladder = Ladder(n, size, rungs, tuned_for, _COARSE)
        # The proof runs Bob on every rung, and he need only cope with distances that can occur.
        if not ladder.weights[np.isin(ladder.edges[1:], rungs)].all():
            return -math.inf
        return round(ladder.terms.total(ladder.terms.bias * tuned_for), 6)  # alike on any machine

    choices = [(), *(_rungs(top, ratio) for top in (size // 2, size) for ratio in _RATIOS)]
    return Ladder(n, size, max(dict.fromkeys(choices), key=height), tuned_for)


@functools.lru_cache(maxsize=256)
def rung_bits(n: int, tuned_for: float, delta: float) -> float:
    """Above the error that it is tuned for, the proof does better by skipping rungs."""
    ladder = tuned_ladder(n, tuned_for)
    return max(ladder.bits(delta, ladder.rungs[::step]) for step in (1, 2, 3, 4))


@functools.lru_cache(maxsize=256)
def rungless_bits(n: int, tuned_for: float, delta: float) -> float:
    """The argument of `nested`, with this distribution's weights. It lasts to larger errors."""
    return tuned_ladder(n, tuned_for).bits(delta, ())


def _rungs(top: int, ratio: float) -> tuple[int, ...]:
    rungs = []
    while top:
        rungs.append(top)
        top = min(top - 1, round(top * ratio))
    return tuple(rungs)

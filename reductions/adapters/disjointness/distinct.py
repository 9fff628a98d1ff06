import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games import Indexing
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.distinct import Distinct
from reductions.tasks.estimate import within

_MOST_BITS = 2**11 - 1
_ROUNDING = 1e-6  # a count this close to the edge of the gap is taken to be inside it


class IndexingToDistinct(DetailedReduction):
    """Shared random strings turn Alice's bit into a gap in the size of a union.

    There are N shared strings of k bits, with k odd. Alice inserts j if string j agrees with x in
    most places, and Bob inserts j if it has a 1 at his index i. One place decides a majority with
    probability a ≈ 0.8/√k, so F₀ is binomial with mean (3 − a)N/4 if x[i] = 1, and (3 + a)N/4 if
    not. No estimate misleads Bob unless F₀ strays to within (1 ± ε)·3N/4, or beyond. The game has
    the largest k for which the exact chance g of that is at most `gap_error`: about 0.07/ε² at
    best, so ε must be under 1/3.

    Gap-Hamming's usual stream has an item for each sign. Keeping only the positive signs gives the
    same relative gap with half the updates. By default N is 4/ε², kept within 4096 to 10,000, so
    that a sketch has to estimate and cannot just keep the items.
    """

    name = "indexing-to-distinct"
    source = "folklore, through Gap-Hamming"
    game: Indexing
    task: Distinct
    loss_formula = "g + (1 − g)·δ, where g <= gap_error"

    n: int = Distinct.declared("n")
    epsilon: float = Distinct.declared("epsilon")
    coordinates: int | None = parameter(
        None, "N, the updates in a trial on average; by default up to 10,000", low=1, high=2**18
    )
    gap_error: float = parameter(0.01, "the most that the coins add to the error", low=0, high=0.25)

    @functools.cached_property
    def size(self) -> int:
        """N"""
        filling = round(4 / max(self.epsilon, 0.02) ** 2)
        return self.coordinates or min(self.n, max(2**12, filling))

    @functools.cached_property
    def params(self) -> dict[str, Any]:
        return {**super().params, "coordinates": self.size}

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"coordinates": min(params["n"], cls.declared("coordinates").high)}

    def validate(self) -> None:
        if self.epsilon >= 1 / 3:
            raise InputError(f"epsilon must be under 1/3 to leave a gap, not {self.epsilon:g}")
        if self.size > self.n:
            raise InputError(f"coordinates must be at most n = {self.n}, not {self.size}")

    @functools.cached_property
    def gap_errors(self) -> Array:
        """g for k = 1, 3, 5, …: the larger of the two binomial tails. It grows with k."""
        from scipy.special import bdtr, bdtrc

        even = np.arange(2, _MOST_BITS, 2)
        decisive = np.cumprod([1, *(1 - 1 / even)])  # a = C(k−1, (k−1)/2) / 2^(k−1)
        low = math.ceil((1 - self.epsilon) * 0.75 * self.size - _ROUNDING)
        high = math.floor((1 + self.epsilon) * 0.75 * self.size + _ROUNDING)
        too_many = bdtrc(low - 1, self.size, (3 - decisive) / 4)
        too_few = bdtr(high, self.size, (3 + decisive) / 4)
        errors: Array = np.maximum(too_many, too_few)
        return errors

    def game_params(self) -> dict[str, Any]:
        sound = int(np.count_nonzero(self.gap_errors <= self.gap_error))
        if not sound:
            raise InputError(
                f"at epsilon = {self.epsilon:g}, {self.size} coordinates cannot carry one bit "
                f"with gap_error = {self.gap_error:g}"
            )
        return {"n": 2 * sound - 1, "m": 2}

    def loss(self, delta: float) -> float:
        inside = float(self.gap_errors[self.game.n // 2])
        return inside + (1 - inside) * delta

    def column(self, i: int, coins: Coins) -> Array:
        """Place i of every shared string."""
        packed = coins.generator(("place", i)).bytes(-(-self.size // 8))
        return np.unpackbits(np.frombuffer(packed, np.uint8), count=self.size)

    @property
    def updates(self) -> int:
        return 2 * self.size

    def alice(self, x: Array, coins: Coins) -> Stream:
        agreements = np.zeros(self.size, np.int16)
        for i, bit in enumerate(x.tolist()):
            agreements += self.column(i, coins) == bit
        return Stream(np.flatnonzero(2 * agreements > len(x)))

    def bob(self, y: int, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(self.column(y, coins)))

    def answer(self, y: int, sketch: Sketch, coins: Coins) -> int:
        # The highest estimate of (1 − ε)·3N/4 is also the lowest of (1 + ε)·3N/4.
        return int(within(sketch.query(), 0, (1 - self.epsilon**2) * 0.75 * self.size))

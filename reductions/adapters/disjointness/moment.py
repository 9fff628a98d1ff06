import functools
import math
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games import Disjointness
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.disjointness.padding import padded
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.estimate import within
from reductions.tasks.moment import Moment

_MOST_REPEATS = 2**10
_ROUNDING = 1e-9  # added to ε, so that the two cases never touch


class DisjointnessToMoment(DetailedReduction):
    """Both insert their sets, and each common element moves Fp by g = 2^p − 2.

    Alice pads her subset of range(u) to u items, so Bob knows that disjoint sets give F = u + |y|.
    An estimate tells F from F + g only if 2εF < |g| − εg, whether p is under 1 or over it. The game
    has the largest u for which that holds. So the exercise's Ω(n) needs ε of about 1/n: for a fixed
    ε it is false, since F₂ has sketches of O(log n) bits.
    """

    name = "disjointness-to-moment"
    source = "Khan's lectures, Exercise 14"
    game: Disjointness
    task: Moment
    multi_pass = True

    n: int = parameter(2**10, "the universe; the game takes at most half", low=2, high=2**24)
    p: float = Moment.declared("p")
    epsilon: float = Moment.declared("epsilon")

    def validate(self) -> None:
        if self.p == 1:
            raise InputError("F₁ is the length of the stream, so p must not be 1")
        if self.p > 16:
            raise InputError(f"it needs p of at most 16, not {self.p:g}")
        if self.largest(self.repeats) < 1:
            raise InputError(
                f"at p = {self.p:g}, an error of epsilon = {self.epsilon:g} hides a common element"
            )

    @property
    def repeats(self) -> int:
        """How often Bob inserts each element."""
        return 1

    def limit(self, repeats: int) -> float:
        """F must be under this."""
        gap, epsilon = (repeats + 1) ** self.p - repeats**self.p - 1, self.epsilon + _ROUNDING
        return float((abs(gap) - epsilon * gap) / (2 * epsilon))

    def largest(self, repeats: int) -> int:
        """The largest sound u."""
        return min(self.n // 2, math.ceil(self.limit(repeats) / (1 + repeats**self.p)) - 1)

    def game_params(self) -> dict[str, Any]:
        return {"n": self.largest(self.repeats)}

    @property
    def updates(self) -> int:
        return 2 * self.game.n

    def alice(self, x: Array, coins: Coins) -> Stream:
        return padded(x, len(x))

    def bob(self, y: Array, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(y).repeat(self.repeats))

    def answer(self, y: Array, sketch: Sketch, coins: Coins) -> bool:
        if_disjoint = len(y) + int(np.count_nonzero(y)) * self.repeats**self.p
        return within(sketch.query(), if_disjoint, (self.epsilon + _ROUNDING / 2) * if_disjoint)


class OneElementToMoment(DisjointnessToMoment):
    """Bob has one element and inserts it b times, which widens the gap in Fp.

    Now F = u + b^p and g = (b + 1)^p − b^p − 1, and b is chosen for the largest u that has
    2εF < |g| − εg. For F₂ that is about 1/(4ε²), where single insertions give 1/(2ε).
    """

    name = "one-element-disjointness-to-moment"
    source = "after Khan's lectures, Exercise 14"
    distributions = ("one-element",)

    @functools.cached_property
    def repeats(self) -> int:
        return max(range(1, _MOST_REPEATS + 1), key=self.largest)

    def largest(self, repeats: int) -> int:
        return min(self.n // 2, math.ceil(self.limit(repeats) - repeats**self.p) - 1)

    @property
    def updates(self) -> int:
        return self.game.n + self.repeats

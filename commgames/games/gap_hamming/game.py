import functools
import math
from collections.abc import Sequence

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import distribution
from commgames.core.parameters import parameter
from commgames.games.gap_hamming.floor import noisy_bits
from commgames.games.inputs import uniform_bits, uniform_subset
from commgames.games.strings import StringGame, flipped


class GapHamming(StringGame):
    """Decide whether two strings differ in clearly more than half of their positions, or fewer.

    x and y are numpy uint8 arrays of n bits. The promise is that their distance is at least n/2 +
    gap, where the answer is True, or at most n/2 − gap, where it is False.
    """

    name = "gap-hamming"
    source = "Indyk and Woodruff 2003"
    shapes = (
        Shape(
            "Θ",
            "min(n, (n / gap) ** 2)",
            "any rounds, constant error",
            "Chakrabarti and Regev 2012",
        ),
    )

    n: int = parameter(1024, "the length of x and of y", low=2, high=2**24)
    gap: int = parameter(None, "how far the distance is from n/2; by default ⌊√n⌋", low=1)

    @property
    def near(self) -> int:
        """the largest distance whose answer is False"""
        return self.n // 2 - self.gap

    @property
    def noise(self) -> float:
        """The rate of flips that keeps two standard deviations clear of the gap."""
        return max(0.0, self.near - math.sqrt(self.n)) / self.n

    def validate(self) -> None:
        vars(self)["gap"] = self.gap or math.isqrt(self.n)
        if self.near < 0:
            raise InputError(f"gap must be at most n/2 = {self.n // 2:,}, not {self.gap:,}")

    @distribution
    def noisy(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform, and y is x or its complement with each bit flipped at the rate
        (⌊n/2⌋ − gap − √n)/n, or 0 if that is negative. Too many flips are drawn again."""
        while (flips := int(rng.binomial(self.n, self.noise))) > self.near:
            pass
        return self._pair(rng, flips)

    @distribution
    def boundary(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform, and y is uniform at one of the two distances next to the gap."""
        return self._pair(rng, self.near)

    def _pair(self, rng: np.random.Generator, flips: int) -> tuple[Array, Array]:
        x = uniform_bits(rng, self.n)
        y = flipped(x, uniform_subset(rng, self.n, flips))
        return x, 1 - y if rng.integers(2) else y

    def _check_promise(self, x: Array, y: Array, /) -> None:
        if self.near < (distance := np.count_nonzero(x != y)) < self.n - self.near:
            raise InputError(
                f"x and y are at distance {distance:,}, but the game promises at most "
                f"{self.near:,} or at least {self.n - self.near:,}"
            )

    def solve(self, x: Array, y: Array) -> bool:
        return bool(2 * np.count_nonzero(x != y) > self.n)

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "noisy":
            return []
        bits = functools.partial(noisy_bits, self.n, self.near, self.noise)
        return [Floor("one-way", bits, "grows as (n / (gap + √n))²", "Mrs. Gerber's lemma")]

import functools
import math
from collections.abc import Sequence

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape
from commgames.core.game import distribution
from commgames.core.parameters import parameter
from commgames.games.inputs import uniform_bits
from commgames.games.strings import StringGame

_SOURCE = "Lindsey's lemma"


class InnerProduct(StringGame):
    """Find the inner product of two strings, modulo 2.

    x and y are numpy uint8 arrays of n bits. The answer is 1 if an odd number of positions hold a 1
    in both, and otherwise 0.
    """

    name = "inner-product"
    shapes = (Shape("Θ", "n", "any rounds, constant error", "Chor and Goldreich 1988"),)

    n: int = parameter(1024, "the length of x and of y", low=1, high=2**24)

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x and y are uniform and independent."""
        return uniform_bits(rng, self.n), uniform_bits(rng, self.n)

    def solve(self, x: Array, y: Array) -> int:
        return int(np.count_nonzero(x & y)) % 2

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "uniform":
            return []
        mean, longest = (functools.partial(bits, self.n) for bits in (mean_bits, longest_bits))
        return [
            Floor("any-rounds", mean, "n·(1 − 2δ/(1 − 2^(−n/2)))", _SOURCE),
            Floor("any-rounds", longest, "n − 1 + 2·log(1 − 2δ)", _SOURCE, longest=True),
        ]


def mean_bits(n: int, delta: float) -> float:
    """The line from the advantage 2^(−n/2), which may be free, to the advantage 1 at n bits."""
    return max(0.0, n * (1 - 2 * delta / (1 - 2 ** (-n / 2))))


def longest_bits(n: int, delta: float) -> float:
    """R rectangles give an advantage of at most √(R/2^n), and c bits give R < 2^(c+1)."""
    return max(0.0, n - 1 + 2 * math.log2(1 - 2 * delta)) if delta < 0.5 else 0.0

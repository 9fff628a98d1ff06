import functools
from collections.abc import Sequence

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape
from commgames.core.game import distribution
from commgames.core.parameters import parameter
from commgames.games.inputs import uniform_bits
from commgames.games.sparse_indexing.floor import membership_bits
from commgames.games.strings import StringGame, different_strings, flipped


class Equality(StringGame):
    """Decide whether two strings are equal.

    x and y are numpy uint8 arrays of n bits.
    """

    name = "equality"
    shapes = (Shape("Θ", "min(n, log2(1 / delta))", "one-way", "Sağlam 2011, Theorem 3.2, k = 1"),)

    n: int = parameter(1024, "the length of x and of y", low=1, high=2**24)

    @distribution
    def balanced(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """`equal` or `different`, by a fair coin."""
        return self.equal(rng) if rng.integers(2) else self.different(rng)

    @distribution
    def equal(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform, and y is the same."""
        x = uniform_bits(rng, self.n)
        return x, x.copy()

    @distribution
    def different(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x and y are uniform and different."""
        return different_strings(rng, self.n)

    @distribution
    def single(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform, and y differs from it at one uniform position."""
        x = uniform_bits(rng, self.n)
        return x, flipped(x, int(rng.integers(self.n)))

    def solve(self, x: Array, y: Array) -> bool:
        return bool(np.array_equal(x, y))

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "balanced":
            return []
        # This is sparse indexing with k = 1, and a smaller universe embeds in a larger one.
        bits = functools.partial(membership_bits, 2 ** min(self.n, 62), 1)
        return [
            Floor("one-way", bits, "that of sparse indexing, k = 1", "from sparse indexing"),
            Floor("zero-error", lambda _: self.n, "n", "a fooling set"),
        ]

from collections.abc import Sequence

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape
from commgames.core.game import distribution
from commgames.core.parameters import parameter
from commgames.games.fano import fano_floor
from commgames.games.inputs import indicator, uniform_bits
from commgames.games.strings import StringGame


class Disjointness(StringGame):
    """Decide whether two sets are disjoint.

    x and y are numpy uint8 arrays of n bits, which mark subsets of range(n). The answer is True if
    no position is marked in both.
    """

    name = "disjointness"
    shapes = (Shape("Θ", "n", "any rounds, constant error", "see Sağlam 2011, section 3.3"),)

    n: int = parameter(1024, "the size of the universe", low=1, high=2**24)

    @distribution
    def one_element(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform, and y is one uniform element."""
        return uniform_bits(rng, self.n), indicator(rng.integers(self.n, size=1), self.n)

    @distribution
    def unique(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Each element is Alice's, Bob's or nobody's. By a fair coin, one is then given to both."""
        owners = rng.integers(3, size=self.n)
        x, y = (owners == 0).astype(np.uint8), (owners == 1).astype(np.uint8)
        if rng.integers(2):
            shared = rng.integers(self.n)
            x[shared] = y[shared] = 1
        return x, y

    def solve(self, x: Array, y: Array) -> bool:
        return not (x & y).any()

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "one-element":
            return []
        return [fano_floor("one-way", self.n, 2, "A(n, 2, δ)", "from indexing")]

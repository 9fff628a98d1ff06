from collections.abc import Sequence

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape
from commgames.core.game import distribution
from commgames.games.fano import fano_floor
from commgames.games.first_mismatch.gap import gap_floor, numbers_with_log_uniform_gap
from commgames.games.first_mismatch.round_floor import round_floors
from commgames.games.strings import MismatchGame, mismatch_at_uniform_position


class FirstMismatch(MismatchGame):
    """Find the leftmost index at which two different strings differ.

    x and y are numpy uint8 arrays of n bits, with the promise x ≠ y.
    """

    name = "first-mismatch"
    source = "Sağlam 2011, section 3.6"
    shapes = (
        Shape("Ω", "n ** (1 / rounds) / rounds ** 2", "r rounds", "Sağlam 2011, Theorem 3.8"),
        Shape("O", "rounds * n ** (1 / rounds)", "r rounds", "Sağlam 2011, Theorem 3.9"),
        Shape("O", "log2(n / delta)", "any rounds", "Sağlam 2011, Theorem 3.10"),
    )

    @distribution
    def uniform_position(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform. y agrees before a uniform position, differs at it, and is uniform after."""
        return mismatch_at_uniform_position(rng, self.n)

    @distribution
    def log_uniform_gap(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Read as numbers, a pair has a probability proportional to 1/|x − y|."""
        return numbers_with_log_uniform_gap(rng, self.n)

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution == "uniform-position":
            fano = fano_floor("any-rounds", 1, self.n, "A(1, n, δ)")
            return [fano, *round_floors(self.n, greater_than=False)]
        # Whoever knows the first mismatch knows which number is greater.
        return [gap_floor(self.n)] if distribution == "log-uniform-gap" else []

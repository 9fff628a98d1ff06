from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.game import distribution
from commgames.games.augmented_indexing.game import AugmentedIndexing, SymbolGame
from commgames.games.inputs import read_integer, read_integers


class Indexing(SymbolGame):
    """Find x[i], where Bob knows only i.

    Alice's x is a numpy int64 array of n symbols from range(m). Bob's y is the index, an int.
    """

    name = "indexing"
    shapes = AugmentedIndexing.shapes

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[Array, int]:
        """x and i are uniform."""
        return rng.integers(self.m, size=self.n), int(rng.integers(self.n))

    @distribution
    def constant(self, rng: np.random.Generator) -> tuple[Array, int]:
        """x repeats one uniform symbol, and i is uniform."""
        return np.full(self.n, rng.integers(self.m)), int(rng.integers(self.n))

    def bob_inputs(self) -> range:
        return range(self.n)

    def solve(self, x: Array, y: int) -> int:
        return int(x[y])

    def check(self, x: Array, y: int) -> None:
        self.check_index(x, y)

    def from_json(self, x: Any, y: Any) -> tuple[Array, int]:
        return read_integers("x", x), read_integer("Bob's index", y)

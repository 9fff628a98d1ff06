import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import PackedGame, distribution
from commgames.core.parameters import parameter
from commgames.games.inputs import all_subsets, check_set, largest, length_of, read_set
from commgames.games.sparse_indexing.game import SparseIndexing


class SparseDisjointness(PackedGame):
    """Decide whether two small sets are disjoint.

    x and y are sorted numpy int64 arrays of at most k elements of range(n). The answer is True if
    they have none in common.
    """

    name = "sparse-disjointness"
    source = "Håstad and Wigderson 2007"
    shapes = (Shape("Θ", "k", "any rounds, constant error", "Håstad and Wigderson 2007"),)

    n: int = SparseIndexing.declared("n")
    k: int = parameter(256, "the most elements in a set, at most n/2", low=1, high=2**20)

    def validate(self) -> None:
        self.indexing.validate()

    @functools.cached_property
    def indexing(self) -> SparseIndexing:
        """The case in which Bob has one element."""
        return SparseIndexing(n=self.n, k=self.k)

    @distribution
    def balanced(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Uniform k-sets that are disjoint or, by a fair coin, share one element."""
        return self._sharing(rng, int(rng.integers(2)))

    @distribution
    def disjoint(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Uniform disjoint k-sets."""
        return self._sharing(rng, 0)

    @distribution
    def overlapping(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Uniform k-sets that share h elements, where h is uniform in 1..k."""
        return self._sharing(rng, int(rng.integers(self.k)) + 1)

    @distribution
    def one_element(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is a uniform k-set, and y is one uniform element, in x or not by a fair coin."""
        x, element = self.indexing.balanced(rng)
        return x, np.array([element])

    def _sharing(self, rng: np.random.Generator, common: int) -> tuple[Array, Array]:
        union = rng.choice(self.n, size=2 * self.k - common, replace=False)
        return np.sort(union[: self.k]), np.sort(union[-self.k :])

    def alice_inputs(self) -> list[Array]:
        return all_subsets(self.n, range(self.k + 1))

    bob_inputs = alice_inputs

    def solve(self, x: Array, y: Array) -> bool:
        return not len(np.intersect1d(x, y, assume_unique=True))

    def check(self, x: Array, y: Array) -> None:
        for name, subset in (("x", x), ("y", y)):
            if len(subset) > self.k:
                raise InputError(f"{name} has {len(subset)} elements, but k = {self.k}")
            check_set(name, subset, len(subset), self.n)

    def floors(self, distribution: str) -> Sequence[Floor]:
        return self.indexing.floors("balanced") if distribution == "one-element" else []

    @property
    def input_bits(self) -> int:
        """k·⌈log n⌉, and the size of the set"""
        return self.k * ceil_log2(self.n) + ceil_log2(self.k + 1)

    def pack(self, x: Array) -> Bits:
        padded = np.pad(x, (0, self.k - len(x)))
        return Bits(len(x), ceil_log2(self.k + 1)) + self.indexing.pack(padded)

    def unpack(self, packed: Bits) -> Array:
        size, padded = packed.split(ceil_log2(self.k + 1))
        return self.indexing.unpack(padded)[: size.value]

    def from_json(self, x: Any, y: Any) -> tuple[Array, Array]:
        return read_set("x", x), read_set("y", y)

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        sets = [subset for pair in pairs for subset in pair]
        k = max(length_of(subset) or 1 for subset in sets)
        return {"k": k, "n": max(2**32, 2 ** largest(sets).bit_length())}

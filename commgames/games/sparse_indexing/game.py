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
from commgames.games.inputs import (
    all_subsets,
    check_set,
    largest,
    length_of,
    outside,
    read_integer,
    read_set,
    uniform_subset,
)
from commgames.games.sparse_indexing.floor import membership_bits


class SparseIndexing(PackedGame):
    """Decide whether Bob's element is in Alice's small set.

    Alice's x is a sorted numpy int64 array of k elements of range(n). Bob's y is one element, an
    int.
    """

    name = "sparse-indexing"
    source = "Sağlam 2011, section 3.3"
    shapes = (
        Shape("Θ", "k * min(log2(1 / delta), log2(n / k))", "one-way", "Sağlam 2011, Theorem 3.2"),
    )

    n: int = parameter(2**32, "the size of the universe", low=2, high=2**62)
    k: int = parameter(256, "the size of the set, at most n/2", low=1, high=2**20)

    def validate(self) -> None:
        if 2 * self.k > self.n:
            raise InputError(f"k must be at most n/2, but k = {self.k} and n = {self.n}")

    @distribution
    def balanced(self, rng: np.random.Generator) -> tuple[Array, int]:
        """`member` or `non-member`, by a fair coin."""
        return self.member(rng) if rng.integers(2) else self.non_member(rng)

    @distribution
    def member(self, rng: np.random.Generator) -> tuple[Array, int]:
        """A uniform set, and a uniform element of it."""
        x = uniform_subset(rng, self.n, self.k)
        return x, int(x[rng.integers(self.k)])

    @distribution
    def non_member(self, rng: np.random.Generator) -> tuple[Array, int]:
        """A uniform set, and a uniform element outside it."""
        x = uniform_subset(rng, self.n, self.k)
        return x, outside(x, int(rng.integers(self.n - self.k)))

    def alice_inputs(self) -> list[Array]:
        return all_subsets(self.n, range(self.k, self.k + 1))

    def bob_inputs(self) -> range:
        return range(self.n)

    def solve(self, x: Array, y: int) -> bool:
        return y in x

    def check(self, x: Array, y: int) -> None:
        check_set("x", x, self.k, self.n)
        if not 0 <= y < self.n:
            raise InputError(f"y is {y}, but must be in 0..{self.n - 1}")

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "balanced":
            return []
        bits = functools.partial(membership_bits, self.n, self.k)
        return [
            Floor("one-way", bits, "min log C(n,k) − n·H(X|Y)", "after Sağlam 2011, Theorem 3.2")
        ]

    @property
    def input_bits(self) -> int:
        """k·⌈log n⌉"""
        return self.k * ceil_log2(self.n)

    def pack(self, x: Array) -> Bits:
        return Bits.from_array(x, ceil_log2(self.n))

    def unpack(self, packed: Bits) -> Array:
        return packed.to_array(ceil_log2(self.n)).astype(np.int64)

    def from_json(self, x: Any, y: Any) -> tuple[Array, int]:
        return read_set("x", x), read_integer("y", y)

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        top = largest(part for pair in pairs for part in (pair[0], [pair[1]]))
        return {"k": length_of(pairs[0][0]), "n": max(2**32, 2 ** top.bit_length())}

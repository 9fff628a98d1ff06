from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import digits_width, pack_digits, unpack_digits
from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import PackedGame, distribution
from commgames.core.parameters import parameter
from commgames.games.fano import fano_floor
from commgames.games.inputs import (
    all_strings,
    check_string,
    largest,
    length_of,
    read_integer,
    read_integers,
)


class Question(NamedTuple):
    i: int
    prefix: Array


class SymbolGame(PackedGame):
    """Alice has n symbols from range(m), and Bob's input tells which of them is the answer."""

    n: int = parameter(1000, "the length of x", low=1, high=2**20)
    m: int = parameter(2, "the size of the alphabet", low=2, high=2**62)

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "uniform":
            return []
        return [fano_floor("one-way", self.n, self.m, "A(n, m, δ)", "Sağlam 2011, Lemma 3.2")]

    @property
    def input_bits(self) -> int:
        """⌈n log m⌉, plus under one bit in 6000"""
        return digits_width(self.n, self.m)

    def pack(self, x: Array) -> Bits:
        return Bits(pack_digits(x, self.m), self.input_bits)

    def unpack(self, packed: Bits) -> Array:
        return unpack_digits(packed.value, self.n, self.m)

    def alice_inputs(self) -> list[Array]:
        return all_strings(self.n, self.m, np.int64)

    def check_index(self, x: Array, i: int) -> None:
        check_string("x", x, self.n, self.m)
        if not 0 <= i < self.n:
            raise InputError(f"Bob's index is {i}, but must be in 0..{self.n - 1}")

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        return {"n": length_of(pairs[0][0]), "m": max(2, largest(pair[0] for pair in pairs) + 1)}


class AugmentedIndexing(SymbolGame):
    """Find x[i], where Bob knows i and everything before it.

    Alice's x is a numpy int64 array of n symbols from range(m). Bob's y is the pair (i, x[:i]).
    """

    name = "augmented-indexing"
    source = "Sağlam 2011, section 3.2"
    shapes = (Shape("Θ", "(1 - delta) * n * log2(m)", "one-way", "Sağlam 2011, Theorem 3.1"),)

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[Array, Question]:
        """x and i are uniform."""
        return self.ask(rng.integers(self.m, size=self.n), int(rng.integers(self.n)))

    @distribution
    def last_index(self, rng: np.random.Generator) -> tuple[Array, Question]:
        """x is uniform and i = n − 1."""
        return self.ask(rng.integers(self.m, size=self.n), self.n - 1)

    def bob_inputs(self) -> list[Question]:
        return [Question(i, x) for i in range(self.n) for x in all_strings(i, self.m, np.int64)]

    def ask(self, x: Array, i: int) -> tuple[Array, Question]:
        return x, Question(i, x[:i].copy())

    def solve(self, x: Array, y: Question) -> int:
        return int(x[y.i])

    def check(self, x: Array, y: Question) -> None:
        self.check_index(x, y.i)
        if not np.array_equal(y.prefix, x[: y.i]):
            raise InputError(f"Bob's prefix is not the first {y.i} symbols of x")

    def from_json(self, x: Any, y: Any) -> tuple[Array, Question]:
        """y is the index alone, or [i, prefix], or {"i": …, "prefix": …}."""
        if isinstance(y, dict):
            y = [y.get("i"), y["prefix"]] if "prefix" in y else y.get("i")
        if isinstance(y, list) and len(y) == 2:
            prefix = read_integers("Bob's prefix", y[1] or [])
            return read_integers("x", x), Question(read_integer("Bob's index", y[0]), prefix)
        return self.ask(read_integers("x", x), read_integer("Bob's index", y))

    def to_json(self, x: Array, y: Question) -> tuple[Array, int]:
        return x, y.i

from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.bounds import Floor
from commgames.core.errors import InputError
from commgames.core.game import distribution
from commgames.games.fano import fano_floor
from commgames.games.first_mismatch.game import FirstMismatch
from commgames.games.first_mismatch.gap import gap_floor, numbers_with_log_uniform_gap
from commgames.games.first_mismatch.round_floor import round_floors
from commgames.games.inputs import uniform_bits
from commgames.games.strings import MismatchGame, different_strings, mismatch_at_uniform_position


class GreaterThan(MismatchGame):
    """Decide which of two different numbers is greater: the answer is whether x > y.

    x and y are numpy uint8 arrays of n bits, the most significant first, with the promise x ≠ y.
    """

    name = "greater-than"
    source = "Sağlam 2011, section 3.6"
    shapes = FirstMismatch.shapes
    _spells_numbers = True

    @distribution
    def prefix(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform but ends in 1. y is a uniformly long prefix of x, then 1, then zeros."""
        x, y, i = uniform_bits(rng, self.n), np.zeros(self.n, np.uint8), rng.integers(self.n - 1)
        x[-1], y[:i], y[i] = 1, x[:i], 1
        return x, y

    @distribution
    def uniform_position(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform. y agrees before a uniform position, differs at it, and is uniform after."""
        return mismatch_at_uniform_position(rng, self.n)

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x and y are uniform and different."""
        return different_strings(rng, self.n)

    @distribution
    def log_uniform_gap(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Read as numbers, a pair has a probability proportional to 1/|x − y|."""
        return numbers_with_log_uniform_gap(rng, self.n)

    def conclude(self, index: int, own: Array, party: str) -> bool:
        return bool(own[index]) == (party == "alice")

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution == "uniform-position":
            return round_floors(self.n, greater_than=True)
        if distribution == "log-uniform-gap":
            return [gap_floor(self.n)]
        if distribution != "prefix":
            return []
        return [fano_floor("one-way", self.n - 1, 2, "A(n−1, 2, δ)", "from augmented indexing")]

    def read_string(self, name: str, value: Any) -> Array:
        """Takes a number too."""
        if type(value) is not int:
            return super().read_string(name, value)
        if value < 0 or value >> self.n:
            raise InputError(f"{name} must be at least 0 and below 2^n, where n = {self.n}")
        return Bits(value, self.n).to_array()

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        if type(pairs[0][0]) is not int:
            return super().infer(pairs)
        lengths = [part.bit_length() for pair in pairs for part in pair if type(part) is int]
        return {"n": max(2, *lengths)}

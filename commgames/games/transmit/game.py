from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import PackedGame, distribution
from commgames.core.parameters import parameter
from commgames.games.fano import fano_floor
from commgames.games.inputs import uniform_below


class Transmit(PackedGame):
    """Bob must learn Alice's number.

    Alice's x is an int in range(n). Bob's y is None, and only he may answer.
    """

    name = "transmit"
    shapes = (Shape("Θ", "(1 - delta) * log2(n)", "any rounds", "Sağlam 2011, Theorem 3.4"),)

    n: int = parameter(2**16, "the number of values", low=2, high=2**4000)

    @property
    def answerers(self) -> tuple[str, ...]:
        return ("bob",)

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[int, None]:
        """x is uniform."""
        return uniform_below(rng, self.n), None

    def alice_inputs(self) -> range:
        return range(self.n)

    def bob_inputs(self) -> list[None]:
        return [None]

    def solve(self, x: int, y: None) -> int:
        return x

    def check(self, x: int, y: None) -> None:
        if type(x) is not int or not 0 <= x < self.n or y is not None:
            raise InputError(f"x must be a whole number below n = {self.n}, and y must be null")

    def floors(self, distribution: str) -> Sequence[Floor]:
        return (
            [fano_floor("any-rounds", 1, self.n, "A(1, n, δ)")] if distribution == "uniform" else []
        )

    @property
    def input_bits(self) -> int:
        """⌈log n⌉"""
        return ceil_log2(self.n)

    def pack(self, x: int) -> Bits:
        return Bits(x, self.input_bits)

    def unpack(self, packed: Bits) -> int:
        return packed.value

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        return {"n": max([2, *(pair[0] + 1 for pair in pairs if type(pair[0]) is int)])}

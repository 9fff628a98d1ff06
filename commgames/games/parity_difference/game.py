from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import distribution
from commgames.games.fano import fano_floor
from commgames.games.inputs import uniform_bits
from commgames.games.strings import MismatchGame, differ_at, flipped


class ParityDifference(MismatchGame):
    """Find an index at which a string of odd weight and one of even weight differ.

    x and y are numpy uint8 arrays of n bits. x has an odd number of ones and y an even number.
    """

    name = "parity-difference"
    source = "Sağlam 2011, section 5.2.1"
    shapes = (
        Shape("Ω", "n ** (1 / rounds)", "r rounds, deterministic", "Sağlam 2011, section 5.2.1"),
    )

    @distribution
    def single(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform, and y differs from it at one uniform position."""
        x = self._with_parity(rng, 1)
        return x, flipped(x, int(rng.integers(self.n)))

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x and y are uniform and independent."""
        return self._with_parity(rng, 1), self._with_parity(rng, 0)

    def _with_parity(self, rng: np.random.Generator, parity: int) -> Array:
        string = uniform_bits(rng, self.n)
        string[0] ^= (int(np.count_nonzero(string)) + parity) % 2
        return string

    def check(self, x: Array, y: Array) -> None:
        super().check(x, y)
        if np.count_nonzero(x) % 2 == 0 or np.count_nonzero(y) % 2 == 1:
            raise InputError("x must have an odd number of ones, and y an even number")

    def alice_inputs(self) -> list[Array]:
        return [x for x in super().alice_inputs() if x.sum() % 2 == 1]

    def bob_inputs(self) -> list[Array]:
        return [y for y in super().bob_inputs() if y.sum() % 2 == 0]

    def possible_answers(self) -> range:
        return range(self.n)

    def judge(self, x: Array, y: Array, answer: Any) -> bool:
        return differ_at(x, y, answer)

    def floors(self, distribution: str) -> Sequence[Floor]:
        return (
            [fano_floor("any-rounds", 1, self.n, "A(1, n, δ)")] if distribution == "single" else []
        )

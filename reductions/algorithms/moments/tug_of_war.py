from typing import Self

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.prime_field import Field
from commgames.coding.sources import FIELD, VALUE_BITS, KWise, polynomial_at
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Linear, checked, random_seed, universe
from reductions.algorithms.buffering import Settled
from reductions.algorithms.counters import Counters
from reductions.algorithms.moments.median_of_means import median_of_means
from reductions.algorithms.state import Reader


class TugOfWar(Linear):
    """Estimates F₂ from the squares of sums of the counts with 4-wise independent signs.

    Khan's lectures, Algorithm 3, after Alon, Matias and Szegedy. A square has mean F₂ and variance
    at most 2·F₂², and the answer is a median of means. The 63 bits of a 4-wise independent value
    are independent of each other, so one polynomial gives the signs of 63 sums.
    """

    task = "moment"
    source = "Khan's lectures, Algorithm 3"
    p = 2
    _z = Settled[Counters]()

    @checked
    def __init__(
        self,
        n: int = universe(),
        epsilon: float = parameter(0.1, "the relative error", low=0.001, high=1),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
    ) -> None:
        self._plan = median_of_means(2, epsilon, delta)
        self._z = Counters(self._plan.copies)
        # The coefficients are independent, so any four of them are a polynomial of their own.
        polynomials = -(-self._plan.copies // VALUE_BITS)
        self._signs = KWise(4 * polynomials, Coins(seed).generator("signs"))

    @property
    def random_bits(self) -> int:
        return self._signs.random_bits

    def _room(self) -> float:
        return self._z.room

    def _add(self, items: Array, weights: Array) -> None:
        self._z.reserve(weights)
        _pull(self._z.values, self._signs.coefficients.reshape(-1, 4), items, weights, FIELD)

    def _combine(self, other: Self, sign: int) -> None:
        self._z.combine(other._z, sign)

    def query(self) -> float:
        return self._plan.of(self._z.values.astype(float) ** 2)

    def dump(self) -> Bits:
        return self._z.dump()

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._z.load(reader)
        reader.end()


@kernel
def _pull(z: Array, polynomials: Array, items: Array, weights: Array, f: Field) -> None:
    for block in range(len(polynomials)):
        sums, coefficients = z[block * VALUE_BITS : (block + 1) * VALUE_BITS], polynomials[block]
        for i in range(len(items)):
            signs, weight = np.int64(polynomial_at(coefficients, items[i], f)), weights[i]
            for bit in range(len(sums)):
                sums[bit] += -weight if signs >> bit & 1 else weight

import math
from typing import ClassVar, Self

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import checked, fixed_layout, random_seed, universe
from reductions.algorithms.counters import Counters
from reductions.algorithms.moments.landau_law import SHIFT, TABLE_ERROR, landau_table
from reductions.algorithms.moments.median_of_means import median_of_means
from reductions.algorithms.moments.stable_sketch import StableSketch
from reductions.algorithms.state import Reader, packed


class StableEntropy(StableSketch):
    """Estimates the entropy to ε bits, with deletions, from products with skewed 1-stable vectors.

    The entries L[i] follow Landau's law, which has E[exp(−sL)] = s^s. With shares q = x/‖x‖₁ and
    entropy H in bits, Y = exp(−Σ q[i]·L[i]) therefore has mean Π q[i]^q[i] = 2^−H, and Y² has mean
    4·2^−2H. So a median of means of O(log(1/δ)/ε²) products gives 2^−H to a factor 2^ε, whatever
    n is. No count may end up negative.

    The matrix is a hash, taken as an oracle, with entries in fixed point from a table of quantiles.
    """

    task = "entropy"
    source = "after Clifford and Cosma 2013"
    model = "strict-turnstile"
    _symmetric = False
    audit_example: ClassVar = {"n": 4, "delta": 0.3}

    @checked
    def __init__(
        self,
        n: int = universe(),
        epsilon: float = parameter(0.25, "the additive error, in bits", low=0.01, high=64),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
        fixed_cells: bool | None = fixed_layout(),
    ) -> None:
        variance = 4 * 2 ** (4 * TABLE_ERROR) - 1
        self._plan = median_of_means(variance, 1 - 2 ** (TABLE_ERROR - epsilon), delta)
        self._mass = Counters(1)
        self._mass.in_words = bool(fixed_cells)
        super().__init__(1.0, self._plan.copies, seed, fixed_cells)

    @property
    def probes_per_update(self) -> int:
        return 1 + super().probes_per_update  # the mass too

    def _table(self) -> Array:
        return landau_table(self._digit)

    def _add(self, items: Array, weights: Array) -> None:
        self._mass.reserve(weights)
        self._mass.values += weights.sum()
        super()._add(items, weights)

    def _combine(self, other: Self, sign: int) -> None:
        self._counters.check_room(other._counters)
        self._mass.combine(other._mass, sign)
        super()._combine(other, sign)

    def query(self) -> float:
        if not (mass := int(self._mass.values[0])):
            return 0.0
        # A product is negative only outside the model, where it must still not overflow.
        mean = self._plan.of(np.exp(SHIFT - np.maximum(0, self._z() / mass)))
        return max(0.0, -math.log2(max(mean, 1 / self.arguments["n"])))

    def dump(self) -> Bits:
        return packed(self._mass.dump(), super().dump())

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._mass.load(reader)
        self._counters.load(reader)
        reader.end()

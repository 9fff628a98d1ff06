import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.halving import fixed_weight_bits
from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import PackedGame, distribution
from commgames.core.parameters import parameter
from commgames.games.counting import log_choose
from commgames.games.fano import fano_floor
from commgames.games.find_common_element.floor import message_entropy
from commgames.games.inputs import all_subsets, check_set, indicator, largest, length_of, read_set


class FindCommonElement(PackedGame):
    """Find the one element that two large sets share.

    x and y are sorted numpy int64 arrays of m elements of range(2m + s), with exactly one in
    common.
    """

    name = "find-common-element"
    source = "Sağlam 2011, section 3.5"
    shapes = (
        Shape("Θ", "s * log2(m / s)", "one-way, error about 1/m", "Sağlam 2011, Theorem 3.7"),
        Shape("Ω", "s + log2(m)", "any rounds", "Sağlam 2011, section 3.5"),
        Shape(
            "O",
            "s * log2(log2(s / delta)) * log2(1 / delta) + log2(m)",
            "two rounds",
            "Sağlam 2011, Theorem 3.6(ii)",
        ),
    )

    m: int = parameter(4000, "the size of each set", low=1, high=2**22)
    s: int = parameter(16, "the slack: the universe has 2m + s elements", low=0, high=2**20)

    @property
    def n(self) -> int:
        """2m + s"""
        return 2 * self.m + self.s

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Uniform among all pairs that keep the promise."""
        # The first of these is in both sets and the others in neither. The rest split evenly.
        special = rng.choice(self.n, size=self.s + 2, replace=False)
        ordinary = indicator(special, self.n) == 0
        hers = np.zeros(self.n, np.bool_)
        hers[ordinary] = fixed_weight_bits(rng, 2 * self.m - 2, self.m - 1).view(np.bool_)
        his = ordinary ^ hers
        hers[special[0]] = his[special[0]] = True
        return np.flatnonzero(hers), np.flatnonzero(his)

    def alice_inputs(self) -> list[Array]:
        return all_subsets(self.n, range(self.m, self.m + 1))

    bob_inputs = alice_inputs

    def common(self, x: Array, y: Array) -> Array:
        shared: Array = y[indicator(x, self.n)[y] == 1]
        return shared

    def solve(self, x: Array, y: Array) -> int:
        return int(self.common(x, y)[0])

    def check(self, x: Array, y: Array) -> None:
        check_set("x", x, self.m, self.n)
        check_set("y", y, self.m, self.n)
        if (count := len(self.common(x, y))) != 1:
            raise InputError(f"x and y share {count} elements, but the game promises exactly one")

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "uniform":
            return []
        m, s = self.m, self.s
        floors = [fano_floor("any-rounds", 1, m, "A(1, m, δ)")]
        if m >= s + 2:
            floors.append(fano_floor("one-way", s + 2, 2, "A(s+2, 2, δ)", "from indexing"))
        if m >= 2:
            sets = functools.partial(log_choose, m + s + 2, m)
            floors.append(
                Floor("zero-error", lambda _: sets(), "log C(m+s+2, s+2)", "a fooling set")
            )
            floors.append(
                Floor(
                    "one-way",
                    lambda delta: message_entropy(m, s, delta) - 1,
                    "A(1, m, δ) + log C(m+s, s+1) − (m+s)·H(X|Y) − 1",
                    "finding the holes",
                    longest=True,
                )
            )
        return floors

    @property
    def input_bits(self) -> int:
        """2m + s, a bit for each element"""
        return self.n

    def pack(self, x: Array) -> Bits:
        return Bits.from_array(indicator(x, self.n))

    def unpack(self, packed: Bits) -> Array:
        return np.flatnonzero(packed.to_array())

    def from_json(self, x: Any, y: Any) -> tuple[Array, Array]:
        return read_set("x", x), read_set("y", y)

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        m, top = length_of(pairs[0][0]), largest(part for pair in pairs for part in pair)
        return {"m": m, "s": m and max(0, top + 1 - 2 * m)}

from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.bounds import Shape
from commgames.core.errors import InputError
from commgames.core.game import distribution
from commgames.core.parameters import parameter
from commgames.games.inputs import check_string
from commgames.games.strings import StringGame


class MultipartyDisjointness(StringGame):
    """Decide whether t sets are pairwise disjoint, or all share one element and no other.

    Each player's input is a numpy uint8 array of n bits, which marks a subset of range(n). The
    answer is True if they are disjoint. A player sends to the next, and the last to the first.
    """

    name = "multiparty-disjointness"
    source = "Gopalan and Radhakrishnan 2009, section 5.1"
    shapes = (Shape("Ω", "n / (t * log2(n))", "any rounds", "Gopalan and Radhakrishnan 2009"),)

    n: int = parameter(1024, "the size of the universe", low=1, high=2**20)
    t: int = parameter(4, "the number of players", low=2, high=32)

    @property
    def parties(self) -> tuple[str, ...]:
        return tuple(f"player {i}" for i in range(self.t))

    @distribution
    def balanced(self, rng: np.random.Generator) -> tuple[Array, ...]:
        """`disjoint` or `intersecting`, by a fair coin."""
        return self.disjoint(rng) if rng.integers(2) else self.intersecting(rng)

    @distribution
    def disjoint(self, rng: np.random.Generator) -> tuple[Array, ...]:
        """Each element is nobody's with probability ½, and otherwise a uniform player's."""
        owners = rng.integers(2 * self.t, size=self.n)
        return tuple((owners == player).astype(np.uint8) for player in range(self.t))

    @distribution
    def intersecting(self, rng: np.random.Generator) -> tuple[Array, ...]:
        """`disjoint`, with one uniform element then given to all."""
        sets, shared = self.disjoint(rng), rng.integers(self.n)
        for each in sets:
            each[shared] = 1
        return sets

    def solve(self, *sets: Array) -> bool:
        return not (sets[0] & sets[1]).any()

    def possible_answers(self) -> list[bool]:
        return [False, True]

    def judge(self, *sets_and_answer: Any) -> bool:
        first, second, *_, answer = sets_and_answer
        return super().judge(first, second, answer)

    def check(self, *sets: Array) -> None:
        for name, each in zip(self.parties, sets, strict=True):
            check_string(f"the set of {name}", each, self.n, 2)
        holders = np.sum(sets, axis=0)
        if holders[holders > 1].tolist() not in ([], [self.t]):
            raise InputError(
                "the sets must be pairwise disjoint, but for at most one that all hold"
            )

    def from_json(self, *sets: Any) -> tuple[Array, ...]:
        named = zip(self.parties, sets, strict=True)
        return tuple(self.read_string(f"the set of {name}", each) for name, each in named)

    def to_json(self, *sets: Array) -> tuple[str, ...]:
        return tuple(str(Bits.from_array(each)) for each in sets)

    @classmethod
    def infer(cls, pairs: Any) -> dict[str, Any]:
        return {**super().infer(pairs), "t": len(pairs[0])}

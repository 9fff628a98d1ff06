from typing import ClassVar, Self

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.parameters import target_error
from reductions.algorithms.base import Unweighted, checked, random_seed, universe
from reductions.algorithms.duplicates.excess import positive_sample
from reductions.algorithms.duplicates.lengths import overfull_length, surplus
from reductions.algorithms.sampling.lp_sampler import LpSampler
from reductions.algorithms.sampling.scaled_sketches import LARGEST_UNIVERSE
from reductions.algorithms.sampling.sizing import rounds_constant, width_constant


class DuplicateFinder(Unweighted):
    """Finds a duplicate among over n items in one pass and O(log² n·log(1/δ)) bits.

    Sağlam 2011, Theorem 5.1. Let x be the counts less one. Its sum is positive, so an L1 sample of
    x is a duplicate over half of the time, and the sign of the estimate tells when. The paper
    repeats a sampler; here one sampler at ε = 1/2 has enough rounds, which share its norm estimate.
    Delta covers both None and a wrong item.

    The n updates of −1 are made by the query, which so takes as long as a stream of n items. The
    constants are the sampler's, and were also checked on a single duplicate, on half of the items
    twice, and on one item that is the whole stream.
    """

    task = "duplicate"
    source = "Sağlam 2011, Theorem 5.1"
    evidence = "calibrated"
    audit_example: ClassVar = {"n": 64}

    @checked
    def __init__(
        self,
        n: int = universe(high=LARGEST_UNIVERSE),
        length: int | None = overfull_length(),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
        width: float = width_constant(),
        repeats: float = rounds_constant(),
    ) -> None:
        surplus(n, length)
        self._counts = LpSampler(n, 1, 1 / 2, delta, seed, width, repeats, share=1 / 2)

    @property
    def random_bits(self) -> int | None:
        return self._counts.random_bits

    def query(self) -> int | None:
        """An item that came twice, or None for a failure."""
        return positive_sample(self._counts)

    def merge(self, other: Self) -> None:
        """Add the other's items. `length` is that of the two streams together."""
        self._counts.merge(self._alike(other)._counts)

    def dump(self) -> Bits:
        return self._counts.dump()

    def load(self, data: Bits) -> None:
        self._counts.load(data)

    def _insert(self, items: Array) -> None:
        self._counts.update_many(items)

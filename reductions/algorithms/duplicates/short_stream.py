from typing import ClassVar, Literal, Self

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Unweighted, checked, random_seed, universe
from reductions.algorithms.duplicates.excess import excess_of, positive_sample
from reductions.algorithms.recovery.sparse_recovery import SparseRecovery
from reductions.algorithms.sampling.lp_sampler import LpSampler
from reductions.algorithms.sampling.scaled_sketches import LARGEST_UNIVERSE
from reductions.algorithms.sampling.sizing import rounds_constant, width_constant
from reductions.algorithms.state import Reader

_MOST_MISSING = 2**14  # recovery takes time quadratic in s


class ShortStreamDuplicateFinder(Unweighted):
    """Finds a duplicate among n − s items or is sure of none, in O(s·log n + log² n) bits.

    Sağlam 2011, Theorem 5.3. Let x be the counts less one. If x is 5s-sparse, as it always is
    without a duplicate, it is recovered exactly. Otherwise over 2/5 of ‖x‖₁ is on duplicates, and
    an L1 sampler finds one as in Theorem 5.1, with the same constants. A stream of n items or more
    has s = 0, and s is at most 2^14. `outcome` tells "NO-DUPLICATE" from "FAIL".

    The n updates of −1 are made by the query, which takes time O(n·(s + log n)).
    """

    task = "duplicate"
    source = "Sağlam 2011, Theorem 5.3"
    evidence = "calibrated"
    audit_example: ClassVar = {"n": 64}

    @checked
    def __init__(
        self,
        n: int = universe(high=LARGEST_UNIVERSE),
        length: int | None = parameter(
            None, "the items in the stream; by default n", low=0, high=2**61
        ),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
        width: float = width_constant(),
        repeats: float = rounds_constant(),
    ) -> None:
        length = n if length is None else length
        s = max(n - length, 0)
        if s > _MOST_MISSING:
            raise InputError(
                f"length must be at least n − 2^14 = {n - _MOST_MISSING}, not {length}"
            )
        self._recovery = SparseRecovery(n, max(5 * s, 1), delta, seed, max_weight=max(length, 1))
        self._sampler = LpSampler(n, 1, 1 / 2, delta, seed, width, repeats, share=2 / 5)

    @property
    def random_bits(self) -> int | None:
        return self._sampler.random_bits

    def outcome(self) -> int | Literal["NO-DUPLICATE", "FAIL"]:
        """An item that came twice, or why there is none to name.

        A stream of `length` distinct items always gives "NO-DUPLICATE". Any other does so with
        probability under 2^-56, and gives "FAIL" or a wrong item with probability at most delta.
        """
        if (x := excess_of(self._recovery).query()) is not None:
            repeated = [item for item, excess in x.items() if excess > 0]
            return repeated[0] if repeated else "NO-DUPLICATE"
        item = positive_sample(self._sampler)
        return "FAIL" if item is None else item

    def query(self) -> int | None:
        """The item of `outcome`, or None for either of the others."""
        outcome = self.outcome()
        return None if isinstance(outcome, str) else outcome

    def merge(self, other: Self) -> None:
        """Add the other's items. `length` is that of the two streams together."""
        self._sampler.merge(self._alike(other)._sampler)  # first, as only this part can refuse
        self._recovery.merge(other._recovery)

    def dump(self) -> Bits:
        return self._recovery.dump() + self._sampler.dump()

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        sums = reader.bits(len(self._recovery.dump()))  # their width is fixed
        self._sampler.load(data.split(len(sums))[1])
        self._recovery.load(sums)

    def _insert(self, items: Array) -> None:
        self._recovery.update_many(items)
        self._sampler.update_many(items)

import copy
from typing import Self

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Unweighted, checked, random_seed, universe
from reductions.algorithms.positives.dictators import sweep_constant
from reductions.algorithms.positives.l1 import L1PositiveFinder

_CHUNK = 2**14


class DictatorDuplicateFinder(Unweighted):
    """Finds a duplicate in O(log³ n) bits, as a positive entry of the counts minus one.

    Gopalan and Radhakrishnan 2009, section 2 and Theorem 10. In a stream of over n items the
    positive entries outweigh the negative ones. One that is s short of n and has a duplicate has an
    imbalance of at most s + 2, and the state grows by that factor. With no duplicate, the answer is
    None with probability 1 − δ.

    The paper starts with n updates of −1. The sketch is linear, so here the query makes them, on a
    copy: it takes as long as a stream of n items, which is why n is at most 2^32. Items after the
    first n + 1 are not ignored, since they only help the promise. `effort` is that of the ℓ1
    algorithm, and was also checked on streams with a single duplicate and with half of n missing.
    """

    task = "duplicate"
    source = "Gopalan and Radhakrishnan 2009, Theorems 7 and 10"
    evidence = "calibrated"

    @checked
    def __init__(
        self,
        n: int = universe(high=2**32),
        length: int | None = parameter(None, "the items in the stream; n + 1 by default", low=0),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
        effort: float = sweep_constant(),
    ) -> None:
        s = 0 if length is None else max(n - length, 0)
        try:
            self._counts = L1PositiveFinder(n, delta, seed, imbalance=s + 2, effort=effort)
        except InputError as error:
            if not s:
                raise
            raise type(error)(f"a length of {length} is too far under n = {n}: {error}") from None

    @property
    def random_bits(self) -> int:
        return self._counts.random_bits

    def query(self) -> int | None:
        """An item that came twice, or None."""
        n, excess = self.arguments["n"], copy.deepcopy(self._counts)
        for start in range(0, n, _CHUNK):
            items = np.arange(start, min(start + _CHUNK, n))
            excess.update_many(items, np.full_like(items, -1))
        return excess.query()

    def merge(self, other: Self) -> None:
        """Add the other's items. `length` is that of the two streams together."""
        self._counts.merge(self._alike(other)._counts)

    def dump(self) -> Bits:
        return self._counts.dump()

    def load(self, data: Bits) -> None:
        self._counts.load(data)

    def _insert(self, items: Array) -> None:
        self._counts.update_many(items)

import math

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from reductions.algorithms.base import Weighted, checked, universe, zeros
from reductions.algorithms.state import Reader, packed


class MultiPassOddItem(Weighted):
    """Finds an item of odd count for certain, in p passes with n^(1/p) parities.

    Sağlam 2011, section 5.2.1. A pass cuts the universe into ⌈n^(1/p)⌉ blocks and counts each
    modulo 2. The total is odd, so some block is, and that is the next pass's universe. If the total
    is even it may give None, but never an item of even count.
    """

    task = "odd-item"
    source = "Sağlam 2011, section 5.2.1"
    delta = 0
    grows_with_n = True

    @checked
    def __init__(
        self,
        n: int = universe(),
        passes: int = parameter(2, "how often the stream is read", low=1, high=62),
    ) -> None:
        self.passes = passes
        blocks = math.floor(n ** (1 / passes))
        while blocks**passes < n:
            blocks += 1
        self._parities = zeros((blocks,), np.uint8, copies=2)
        self._n, self._start, self._passes_left = n, 0, passes - 1

    @property
    def random_bits(self) -> int:
        return 0

    @property
    def _block_size(self) -> int:
        return min(self._n, int(len(self._parities) ** self._passes_left))

    def _add(self, items: Array, weights: Array) -> None:
        _flip(self._parities, self._start, self._block_size, items, weights)

    def next_pass(self) -> None:
        if not self._passes_left:
            raise InputError(f"all {self.passes} passes are used")
        # With no odd block this takes the first, which does no harm.
        self._start += int(self._parities.argmax()) * self._block_size
        self._passes_left -= 1
        self._parities[:] = 0

    def query(self) -> int | None:
        if self._passes_left:
            raise InputError(f"the answer comes only in the last of the {self.passes} passes")
        return self._start + int(self._parities.argmax()) if self._parities.any() else None

    def dump(self) -> Bits:
        return packed(
            Bits(self._passes_left, ceil_log2(self.passes)),
            Bits(self._start, ceil_log2(self._n)),
            Bits.from_array(self._parities, 1),
        )

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        left, start = (reader.integer(ceil_log2(bound)) for bound in (self.passes, self._n))
        parities = reader.bits(len(self._parities)).to_array()
        reader.end()
        self._passes_left, self._start, self._parities = left, start, parities


@kernel
def _flip(parities: Array, start: int, block_size: int, items: Array, weights: Array) -> None:
    for i in range(len(items)):
        block = (items[i] - start) // block_size
        if 0 <= block < len(parities) and weights[i] & 1:
            parities[block] ^= 1

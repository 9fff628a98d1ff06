import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from reductions.algorithms.base import Unweighted, checked, universe, zeros
from reductions.algorithms.duplicates.lengths import surplus
from reductions.algorithms.state import Reader, packed

_LONGEST_CLOCK = 62
_NOTHING = -1


class ClockedDuplicateFinder(Unweighted):
    """Finds a duplicate in a very long stream for certain, by using the clock's bits as a set.

    Gopalan and Radhakrishnan 2009, Algorithm 8 and Theorem 20. It takes an item a into a register.
    If bit a of the clock is 1, then a came before. If not, it waits until that bit turns 1, which
    clears the lower bits and keeps the higher ones, and takes the item of that moment. By the time
    that all bits are 1 it has an answer. The last k = `recorded` items of the universe have a bit
    each instead, and do not move the clock, so a stream of k + 2^(n−k) items is enough.

    The paper's clock is free, which leaves k + ⌈log(n − k)⌉ bits. Here the state also has the
    clock's n − k bits (`clock_bits`), and one that says whether it has halted. That makes
    n + ⌈log(n − k)⌉ + 1, more than a bit for each item: the whole saving is in the free clock.
    After halting it keeps only that bit and the answer.
    """

    task = "duplicate"
    source = "Gopalan and Radhakrishnan 2009, Algorithm 8 and Theorem 20"
    delta = 0

    @checked
    def __init__(
        self,
        n: int = universe(high=2**28),
        length: int | None = parameter(None, "the items in the stream; n + 1 by default", low=0),
        recorded: int | None = parameter(
            None, "k, the items with a bit of their own; by default as few as possible", low=0
        ),
    ) -> None:
        length = n + surplus(n, length)
        widths = range(1, min(n, _LONGEST_CLOCK) + 1)
        fewest = n - max(width for width in widths if n - width + 2**width <= length)
        k = fewest if recorded is None else recorded
        if not fewest <= k < n:
            raise InputError(
                f"recorded must be from {fewest} to {n - 1} for a length of {length}, not {k}"
            )
        self._n, self._seen = n, zeros((k,), np.uint8, copies=2)
        self._clock, self._register, self._answer = 0, 0, _NOTHING

    @property
    def random_bits(self) -> int:
        return 0

    @property
    def clock_bits(self) -> int:
        """The part of the state, until it halts, that the paper does not count."""
        return self._n - len(self._seen)

    def query(self) -> int | None:
        """An item that came twice. It can be None only before the stream's end."""
        return None if self._answer == _NOTHING else self._answer

    def dump(self) -> Bits:
        if self._answer != _NOTHING:
            return packed(Bits(1, 1), Bits(self._answer, ceil_log2(self._n)))
        return packed(
            Bits(0, 1),
            Bits(self._clock, self.clock_bits),
            Bits(self._register, ceil_log2(self.clock_bits)),
            Bits.from_array(self._seen),
        )

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        if reader.integer(1):
            self._answer = reader.integer(ceil_log2(self._n))
        else:
            self._answer, self._clock = _NOTHING, reader.integer(self.clock_bits)
            self._register = reader.integer(ceil_log2(self.clock_bits))
            self._seen[:] = reader.bits(len(self._seen)).to_array()
        reader.end()

    def _insert(self, items: Array) -> None:
        if self._answer == _NOTHING:
            state = _read(items, self._seen, self.clock_bits, self._clock, self._register)
            self._clock, self._register, self._answer = map(int, state)


@kernel
def _read(items: Array, seen: Array, width: int, clock: int, a: int) -> tuple[int, int, int]:
    """The clock, the register and the answer after these items, or on halting."""
    for item in items:
        if item >= width:
            if seen[item - width]:
                return clock, a, item
            seen[item - width] = 1
        else:
            if clock == 0 or clock >> a & 1:
                a = item
                if clock >> a & 1:
                    return clock, a, item
            clock += 1
    return clock, a, _NOTHING

import math

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from reductions.algorithms.base import Unweighted, checked, universe, zeros
from reductions.algorithms.duplicates.lengths import overfull_length, surplus
from reductions.algorithms.state import Reader, packed, signed


class MultiPassDuplicateFinder(Unweighted):
    """Finds a duplicate among over n items without error, in p passes and about n^(1/p) bits.

    Sağlam 2011, section 5.1.1. Each pass but the last splits a window of the universe into
    K = ⌈(n/log n)^(1/p)⌉ blocks and counts their items. Some block has more items than places, and
    it is the next window. The last pass keeps a bit for each place of its window, so with one pass
    that is the whole universe. A count stops once its block is overfull, which saves bits.

    Feed the whole stream once for each pass, and call `next_pass` in between.
    """

    task = "duplicate"
    source = "Sağlam 2011, section 5.1.1"
    delta = 0
    _is_last: bool
    _table: Array  # a count for each block, or in the last pass a bit for each place

    @checked
    def __init__(
        self,
        n: int = universe(),
        length: int | None = overfull_length(),
        passes: int = parameter(2, "the passes over the stream", low=1, high=64),
    ) -> None:
        surplus(n, length)
        self.passes, self._n = passes, n
        self._blocks = max(2, math.ceil((n / max(1, math.log2(n))) ** (1 / passes)))
        last = -(-n // self._blocks ** (passes - 1))
        zeros((last,), np.bool_, copies=1)  # refuse now, not at the end
        self._begin(0, 0, n)

    @property
    def random_bits(self) -> int:
        return 0

    def next_pass(self) -> None:
        if self._is_last:
            raise InputError(f"there is no pass after pass {self.passes}: call `query`")
        starts = np.minimum(np.arange(self._blocks + 1) * self._width, self._size)
        block = int(np.argmax(self._table - np.diff(starts)))
        first, end = starts[block : block + 2].tolist()
        self._begin(self._done + 1, self._start + first, end - first)

    def query(self) -> int | None:
        """An item that came twice. None only if the stream had at most n items."""
        if not self._is_last:
            raise InputError(
                f"the answer comes in pass {self.passes}, and this is pass {self._done + 1}: "
                "call `next_pass` and feed the stream again"
            )
        return None if self._found < 0 else self._start + self._found

    def dump(self) -> Bits:
        fields = self._done, self._start, self._size
        header = packed(*map(Bits, fields, self._header_widths))
        if not self._is_last:
            return header + signed(self._table)
        found = Bits(self._found + 1, self._size.bit_length())
        return header + found + Bits.from_array(self._table if self._found < 0 else [])

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._begin(*map(reader.integer, self._header_widths))
        if not self._is_last:
            self._table[:] = reader.signed(self._blocks)
        else:
            self._found = reader.integer(self._size.bit_length()) - 1
            if self._found < 0:
                self._table[:] = reader.bits(self._size).to_array()
        reader.end()

    @property
    def _header_widths(self) -> tuple[int, int, int]:
        return (self.passes - 1).bit_length(), self._n.bit_length(), self._n.bit_length()

    def _begin(self, done: int, start: int, size: int) -> None:
        self._done, self._start, self._size, self._found = done, start, size, -1
        self._is_last, self._width = done == self.passes - 1, -(-size // self._blocks)
        self._table = (
            zeros((size,), np.bool_, copies=1) if self._is_last else zeros((self._blocks,))
        )

    def _insert(self, items: Array) -> None:
        if not self._is_last:
            _count(self._table, self._start, self._size, self._width, items)
        elif self._found < 0:
            self._found = int(_first_repeat(self._table, self._start, items))


@kernel
def _count(counts: Array, start: int, size: int, width: int, items: Array) -> None:
    for item in items:
        if 0 <= item - start < size:
            block = (item - start) // width
            counts[block] = min(counts[block], width) + 1


@kernel
def _first_repeat(seen: Array, start: int, items: Array) -> int:
    for item in items:
        if 0 <= item - start < len(seen):
            if seen[item - start]:
                return int(item - start)
            seen[item - start] = True
    return -1

import math
from typing import Any

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.parameters import parameter
from reductions.algorithms.base import checked, zeros
from reductions.algorithms.state import Reader, signed
from reductions.algorithms.text_measures.known_length import ALPHABET, LENGTH, KnownLength
from reductions.tasks.strings.measures.periodicity_distance import PeriodicityDistance

PERIOD: Any = PeriodicityDistance.declared("period")


class DeterministicDistance(KnownLength):
    """Estimates the distance to periodicity from a few Misra–Gries counters for each residue.

    Sağlam 2011, Theorem 6.8. The places that are equal modulo the period form a row, which costs
    F changes: all but its commonest symbol. With k counters, that symbol's count is too small by
    at most the number of times that all were decreased, which is at most F/k. The answer is the
    middle of this range, so it errs to either side, unlike the theorem's, and k = ⌈1/(2ε)⌉ will do.

    It is exact if ε = 0 or n ≤ k, and a query before the end is about the string so far. The state
    has up to period·k symbols with their counts, which is more than the string unless the period
    fits into it well over k times.
    """

    task = "periodicity-distance"
    source = "Sağlam 2011, Theorem 6.8"
    delta = 0

    @checked
    def __init__(
        self,
        n: int = ALPHABET,
        length: int = LENGTH,
        period: int = PERIOD,
        epsilon: float = parameter(0.1, "the relative error", low=0, high=1),
    ) -> None:
        # A row has no more different symbols than the alphabet has, or than it has places.
        k = math.ceil(min(n, -(-length // period), 0.5 / epsilon if epsilon else n))
        self._symbols, self._counts = (zeros((min(period, length), k), copies=2) for _ in range(2))
        self._width = ceil_log2(n)

    @property
    def random_bits(self) -> int:
        return 0

    def _read(self, start: int, symbols: Array) -> None:
        _count(self._symbols, self._counts, start, symbols)

    def query(self) -> float:
        # A decrease loses one from each of the k counters, and the symbol that caused it.
        decreases = (self._seen - self._counts.sum()) / (self._counts.shape[1] + 1)
        return float(self._seen - self._counts.max(axis=1, initial=0).sum() - decreases / 2)

    def _fields(self) -> list[Bits]:
        return [signed(self._counts), Bits.from_array(self._symbols[self._counts > 0], self._width)]

    def _restore(self, reader: Reader) -> None:
        self._counts = reader.signed(self._counts.size).reshape(self._counts.shape)
        used = self._counts > 0
        self._symbols[used] = reader.words(int(used.sum()), self._width)


@kernel
def _count(symbols: Array, counts: Array, start: int, text: Array) -> None:
    rows, k = counts.shape
    for i in range(len(text)):
        row, slot = (start + i) % rows, -1
        for j in range(k):
            if counts[row, j] and symbols[row, j] == text[i]:
                slot = j
                break
            if slot < 0 and not counts[row, j]:
                slot = j
        if slot >= 0:
            symbols[row, slot] = text[i]
            counts[row, slot] += 1
        else:
            for j in range(k):
                counts[row, j] -= 1

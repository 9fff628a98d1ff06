"""Tables of integer counters that never overflow in silence."""

import math

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from reductions.algorithms.base import zeros
from reductions.algorithms.state import Reader, signed
from reductions.plugins.too_large import COPIES

WORD_BITS = 64
_LIMIT = 2.0**62  # half of what int64 holds, which leaves room for the rounding of the bound


class Counters:
    """Kernels add to `values`, after `reserve` has shown that the batch fits."""

    in_words = False  # whether `dump` gives each counter a word, so that its length is fixed

    def __init__(self, *shape: int, copies: int = COPIES) -> None:
        self.values = zeros(shape, copies=copies)
        self._bound = 0.0  # no counter is larger in size; it can be recomputed, so it is no state

    @property
    def room(self) -> float:
        """Weights whose sizes add up to less than this fit for sure."""
        return _LIMIT - self._bound

    def reserve(self, weights: Array, factor: float = 1) -> None:
        """Make sure that adding each weight, times at most `factor`, to any one counter fits."""
        self._reserve(factor * _total_size(weights))

    def combine(self, other: "Counters", sign: int) -> None:
        self._reserve(other._largest())
        self.values += sign * other.values

    def dump(self) -> Bits:
        if self.in_words:
            return Bits.from_array(self.values.view(np.uint64), WORD_BITS)
        return signed(self.values)

    def load(self, reader: Reader) -> None:
        count = self.values.size
        values = reader.words(count, WORD_BITS) if self.in_words else reader.signed(count)
        self.values = values.view(np.int64).reshape(self.values.shape)
        self._bound = math.inf

    def _largest(self) -> float:
        return float(np.abs(self.values).max(initial=0))

    def _reserve(self, growth: float) -> None:
        if self._bound + growth >= _LIMIT:
            self._bound = self._largest()
        if self._bound + growth >= _LIMIT:
            raise InputError("these weights could take a counter past 2^62, so they are refused")
        self._bound += growth


def total_after(total: int, weights: Array) -> int:
    """The exact weight of an insert-only stream that goes on with these. At most 2^62."""
    fits = _total_size(weights) < _LIMIT
    total += int(weights.sum()) if fits else sum(weights.tolist())
    if total > _LIMIT:
        raise InputError("these weights would take the total past 2^62, so they are refused")
    return total


@kernel
def _total_size(weights: Array) -> float:
    total = 0.0
    for weight in weights:
        total += abs(float(weight))
    return total

"""The product z = Mx with a matrix of p-stable entries, which are hashed instead of stored."""

from typing import Any, Self

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed, mix
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from reductions.algorithms.base import Linear
from reductions.algorithms.counters import WORD_BITS
from reductions.algorithms.moments.stable_law import CELL_BITS, UNIT, quantile_table
from reductions.algorithms.state import Reader
from reductions.algorithms.wide_counters import DIGIT, MOST_TERMS, WideCounters

TABLE_ERROR = 2.0**-10  # the part of ε that is set aside for the rounding of the entries

_STRIDE = np.uint64(0x9E3779B97F4A7C15)  # SplitMix64's, here from one row to the next
_STEP_BITS = 16  # of the position within a cell of the table
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023  # of a double


class StableSketch(Linear):
    """The counters are wide enough for the largest entry times any weight, so none is refused."""

    header_bits, cell_bits = 0, WORD_BITS  # with `fixed_cells`
    _symmetric = True  # whether entries get random signs

    def __init__(self, p: float, rows: int, seed: int, fixed_cells: bool | None = None) -> None:
        self._p, self._key = p, Coins(seed).function("matrix").key
        self._digit, self._batch = DIGIT, MOST_TERMS
        highest = int(self._table()[0, 2])
        self._counters = WideCounters(highest + 64 // DIGIT, 1, rows)
        self._counters.in_words = bool(fixed_cells)

    def cells(self, item: int) -> range:
        """All of them: the matrix is dense, and a carry may reach any digit."""
        self.items_in_range([item])
        return range(self.probes_per_update)

    @property
    def probes_per_update(self) -> int:
        return self._counters.words

    @property
    def random_bits(self) -> None:
        return None

    def _table(self) -> Array:
        return quantile_table(self._p, self._digit)

    def _z(self) -> Array:
        return self._counters.rounded(0) / UNIT

    def _add(self, items: Array, weights: Array) -> None:
        matrix, digits = (self._table(), self._symmetric, self._key), self._counters.digits[:, 0]
        for start in range(0, len(items), self._batch):
            part = slice(start, start + self._batch)
            self._counters.reserve(len(items[part]))
            _add_columns(digits, self._digit, *matrix, items[part], weights[part])

    def _combine(self, other: Self, sign: int) -> None:
        self._counters.combine(other._counters, sign)

    def dump(self) -> Bits:
        return self._counters.dump()

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._counters.load(reader)
        reader.end()


@kernel
def _add_columns(
    digits: Array, digit: int, table: Array, symmetric: bool, key: Any, items: Array, weights: Array
) -> None:
    rows, last = digits.shape[1], (len(table) << _STEP_BITS) - 1
    spots, signs = np.empty(rows, np.int64), np.empty(rows, np.int64)
    for i in range(len(items)):
        column = np.uint64(keyed(key, items[i]))
        for row in range(rows):
            word = np.int64(mix(column + np.uint64(row) * _STRIDE))
            # The bits of a double are the octave, then the cell, then the position within it.
            bits = int(np.float64(word & (1 << 62) - 1 | 1).view(np.int64))
            spot = bits - (_EXPONENT_BIAS << _MANTISSA_BITS)
            spots[row] = min(spot >> _MANTISSA_BITS - CELL_BITS - _STEP_BITS, last)
            signs[row] = -1 if symmetric and word < 0 else 1
        weight, shift = weights[i], 0
        while weight:  # one digit of the weight at a time
            factor = weight if -(1 << digit) < weight < 1 << digit else weight & (1 << digit) - 1
            for row in range(rows):
                cell, step = np.uint64(spots[row] >> _STEP_BITS), spots[row] & (1 << _STEP_BITS) - 1
                size = table[cell, 0] - (table[cell, 1] * step >> _STEP_BITS)
                digits[np.uint64(table[cell, 2] + shift), row] += signs[row] * size * factor
            weight, shift = (weight - factor) >> digit, shift + 1

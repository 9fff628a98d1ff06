"""Integer counters of any width, for sketches whose scale factors outgrow a machine word."""

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from reductions.algorithms.base import zeros
from reductions.algorithms.counters import WORD_BITS
from reductions.algorithms.state import Reader, packed, signed

DIGIT = 16  # a counter is Σ digits[j]·2^(DIGIT·j)
TERM_BITS = 48  # what is added to a digit at once is smaller than this
MOST_TERMS = 2 ** (62 - TERM_BITS)  # so that many additions can wait for their carries
_HALF = 1 << DIGIT - 1  # after the carries, all but the top digits are in range(−_HALF, _HALF)


class WideCounters:
    """Kernels add terms to the first `places` of `digits`, after `reserve` has made room."""

    in_words = False  # whether `dump` writes all the digits, in `words` words

    def __init__(self, places: int, *shape: int) -> None:
        # The spare places take the carries of 2^60 terms and more.
        self.digits = zeros((places + TERM_BITS // DIGIT, *shape), copies=2)
        self._waiting = 0

    def reserve(self, terms: int) -> None:
        """At most MOST_TERMS at a time."""
        if self._waiting + terms > MOST_TERMS:
            self._settle()
        self._waiting += terms

    def check_room(self, other: "WideCounters") -> None:
        """Sums of sketches can double at each step, so unlike updates they can get to the top."""
        for counters in (self, other):
            counters._settle()
            if np.abs(counters.digits[-1]).max() >= 2**60:
                raise InputError("the sum of these sketches could overflow, so it is refused")

    def combine(self, other: "WideCounters", sign: int) -> None:
        self.check_room(other)
        self.digits += sign * other.digits
        self._waiting = 1

    def rounded(self, index: int) -> Array:
        """The counters with this first index, as floats."""
        self._settle()
        units = 2.0 ** (DIGIT * np.arange(len(self.digits)))
        values: Array = np.einsum("j,j...->...", units, self.digits[:, index])
        return values

    @property
    def words(self) -> int:
        """The top digits have a word each, as nothing carries out of them. The others share."""
        return int(self.digits[-1].size + -(-self.digits[:-1].size * DIGIT // WORD_BITS))

    def dump(self) -> Bits:
        """Every counter gets about the width of the largest. Unused places cost a header."""
        self._settle()
        if self.in_words:
            top = Bits.from_array(self.digits[-1].view(np.uint64), WORD_BITS)
            rest = Bits.from_array(self.digits[:-1] + _HALF, DIGIT)
            return packed(top, rest, Bits(0, -len(rest) % WORD_BITS))
        return packed(*(signed(place if place.any() else []) for place in self.digits))

    def load(self, reader: Reader) -> None:
        if self.in_words:
            top, rest = self.digits[-1], self.digits[:-1]
            top[...] = reader.words(top.size, WORD_BITS).view(np.int64).reshape(top.shape)
            rest[...] = reader.words(rest.size, DIGIT).view(np.int64).reshape(rest.shape) - _HALF
            reader.bits(-rest.size * DIGIT % WORD_BITS)
        else:
            for place in self.digits:
                place[...] = reader.signed(place.size).reshape(place.shape)
        self._waiting = 0

    def _settle(self) -> None:
        if self._waiting:
            _carry(self.digits.reshape(len(self.digits), -1))
            self._waiting = 0


@kernel
def _carry(digits: Array) -> None:
    """Digits end up balanced around zero, so that a small negative counter has no high ones."""
    for place in range(len(digits) - 1):
        for i in range(digits.shape[1]):
            carry = (digits[place, i] + _HALF) >> DIGIT
            digits[place, i] -= carry << DIGIT
            digits[place + 1, i] += carry

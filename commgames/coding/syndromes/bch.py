"""BCH syndromes: short linear summaries from which a few differences can be located.

A bit string is a polynomial over GF(2), first bit highest. Its syndrome is the remainder modulo
g, the least polynomial with the roots α, α², …, α^(2·capacity). Syndromes add, so the XOR of two
syndromes is that of the difference, which they determine while it has at most `capacity` ones.
"""

import functools

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import pack_words, unpack_words
from commgames.coding.syndromes import binary_locator, chien_search, long_division, trace_roots
from commgames.coding.syndromes.binary_field import MODULUS, minimal_polynomial, power
from commgames.coding.syndromes.log_tables import LARGEST_DEGREE, log_tables

_SHORT = 2048  # a shorter string is searched in microseconds, which saves compiling the splitting


class BCH:
    """The code for strings of at most `length` bits. A syndrome has `bits` bits."""

    def __init__(self, length: int, capacity: int) -> None:
        self.length, self.capacity = length, capacity
        self._m = max(2, length.bit_length())
        # Half of the length in differences could be anything, so then the string goes as it is.
        self._exponents = _distinct_roots(self._m, capacity) if 2 * capacity < length else {}
        self.bits = min(length, sum(self._exponents.values()) or length)

    def syndrome(self, string: Array) -> int:
        if len(string) <= self.bits:
            return pack_words(string, 1)
        return long_division.remainder(string, self.bits, self._multiples)

    def decode(self, syndrome: int, length: int) -> list[int] | None:
        """The sorted positions of the ones in a string of this length, from its syndrome.

        With more than `capacity` ones the result is None or wrong.
        """
        if length <= self.bits:
            return np.flatnonzero(unpack_words(syndrome, length, 1)).tolist()
        if not syndrome:
            return []
        m, modulus, data = self._m, MODULUS[self._m], syndrome.to_bytes((self.bits + 7) // 8)
        if tables := log_tables(m) if m <= LARGEST_DEGREE else None:
            locator = binary_locator.in_small_field(data, self._horner, modulus, tables)
        else:
            locator = binary_locator.in_large_field(data, self._horner, modulus)
        count = len(locator) - 1
        if count > self.capacity:
            return None
        # Splitting takes about count² steps, and searching count·length much shorter ones.
        if tables and max(32 * count, _SHORT) <= length:
            degrees = trace_roots.split(locator, length, m, tables)
        else:
            degrees = chien_search.search(locator, length, self._rows, modulus)
        if len(degrees) < count:
            return None
        return sorted([length - 1 - degree for degree in degrees.tolist()])

    @functools.cached_property
    def _rows(self) -> Array:
        """The table of the root search. A large capacity gets short blocks, to save memory."""
        block = min(self.length, 512 if self.capacity <= 64 else 128)
        rows = np.empty((self.capacity + 1, self._m, block), np.uint16)
        chien_search.fill_rows(rows, MODULUS[self._m])
        return rows

    @functools.cached_property
    def _horner(self) -> Array:
        return binary_locator.horner_tables(self.capacity, MODULUS[self._m])

    @functools.cached_property
    def _multiples(self) -> Array:
        modulus, g = MODULUS[self._m], 1
        for exponent in self._exponents:
            g = _carryless(g, int(minimal_polynomial(power(2, exponent, modulus), modulus)))
        return long_division.multiples_of(g)


@functools.lru_cache(maxsize=64)
def bch(length: int, capacity: int) -> BCH:
    """A code whose tables are built once."""
    return BCH(length, capacity)


def _distinct_roots(m: int, capacity: int) -> dict[int, int]:
    """One exponent for each class of conjugate roots of g, with the size of the class."""
    order = 2**m - 1
    classes = ({(j << i) % order for i in range(m)} for j in range(1, 2 * capacity, 2))
    return {min(conjugates): len(conjugates) for conjugates in classes}


def _carryless(long: int, short: int) -> int:
    product = 0
    for i in range(short.bit_length()):
        product ^= (long << i) * (short >> i & 1)
    return product

"""BCH syndromes: short linear summaries from which a few differences can be located.

A bit string is a polynomial over GF(2), first bit highest. Its syndrome is the remainder modulo
g, the least polynomial with the roots α, α², …, α^(2·capacity). Syndromes add, so the XOR of two
syndromes is that of the difference, which they determine while it has at most `capacity` ones.
"""

import functools

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import pack_words, unpack_words
from commgames.coding.syndromes.berlekamp_massey import berlekamp_massey
from commgames.coding.syndromes.binary_field import (
    MODULUS,
    add_multiple,
    dot,
    fill_multiplier,
    minimal_polynomial,
    multiply,
    power,
    quotient,
)
from commgames.coding.syndromes.chien_search import fill_rows, search

_berlekamp_massey = berlekamp_massey(dot, quotient, add_multiple, stride=2)


class BCH:
    """The code for strings of at most `length` bits. A syndrome has `bits` bits."""

    def __init__(self, length: int, capacity: int) -> None:
        self.length, self.capacity = length, capacity
        self._m = max(2, length.bit_length())
        # Half of the length in differences could be anything, so then the string goes as it is.
        self._exponents = _distinct_roots(self._m, capacity) if 2 * capacity < length else {}
        self.bits = min(length, sum(self._exponents.values()) or length)

    def syndrome(self, string: Array) -> int:
        value = pack_words(string, 1)
        if len(string) <= self.bits:
            return value
        # Both the string and g are shifted so that g's degree is a whole number of bytes.
        shift, size = -self.bits % 8, (self.bits + 7) // 8
        data = bytearray((value << shift).to_bytes((len(string) + shift + 7) // 8))
        _divide(np.frombuffer(data, np.uint8), self._multiples)
        return int.from_bytes(data[-size:]) >> shift

    def decode(self, syndrome: int, length: int) -> list[int] | None:
        """The sorted positions of the ones in a string of this length, from its syndrome.

        With more than `capacity` ones the result is None or wrong.
        """
        if length <= self.bits:
            return np.flatnonzero(unpack_words(syndrome, length, 1)).tolist()
        modulus = MODULUS[self._m]
        sums = _power_sums(unpack_words(syndrome, self.bits, 1), self.capacity, modulus)
        locator = _locator(sums, modulus)
        if len(locator) - 1 > self.capacity:
            return None
        degrees = search(locator, length, self._rows, modulus)
        if len(degrees) < len(locator) - 1:
            return None
        return sorted(length - 1 - degree for degree in degrees.tolist())

    @functools.cached_property
    def _rows(self) -> Array:
        """The table of the root search. A large capacity gets short blocks, to save memory."""
        block = min(self.length, 512 if self.capacity <= 64 else 128)
        rows = np.empty((self.capacity + 1, self._m, block), np.uint16)
        fill_rows(rows, MODULUS[self._m])
        return rows

    @functools.cached_property
    def _multiples(self) -> Array:
        """For each byte, the rest of the multiple of g that begins with that byte."""
        modulus, g = MODULUS[self._m], 1
        for exponent in self._exponents:
            g = _carryless(g, int(minimal_polynomial(power(2, exponent, modulus), modulus)))
        size = (self.bits + 7) // 8
        rows = sorted(_carryless(g << (-self.bits % 8), factor) for factor in range(256))
        return np.array([list(row.to_bytes(size + 1)[1:]) for row in rows], np.uint8)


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


@kernel
def _divide(data: Array, multiples: Array) -> None:
    """Long division in place, a byte at a time. The remainder is left at the end of `data`."""
    size = multiples.shape[1]
    for i in range(len(data) - size):
        row, rest = multiples[data[i]], data[i + 1 : i + 1 + size]
        for j in range(size):
            rest[j] ^= row[j]


@kernel
def _power_sums(remainder: Array, capacity: int, modulus: int) -> Array:
    """The string's values at α, α², …, α^(2·capacity), which equal the remainder's."""
    sums = np.zeros(2 * capacity, np.int64)
    table = np.empty((4, 128), np.int64)
    point = 1
    for j in range(1, 2 * capacity + 1):
        point = min(point << 1, (point << 1) ^ modulus)
        if j % 2 == 0:
            sums[j - 1] = multiply(sums[j // 2 - 1], sums[j // 2 - 1], modulus)
            continue
        fill_multiplier(table, point, modulus)
        v = 0
        for bit in remainder:
            low = table[0, v & 127] ^ table[1, v >> 7 & 127]
            v = low ^ table[2, v >> 14 & 127] ^ table[3, v >> 21] ^ bit
        sums[j - 1] = v
    return sums


@kernel
def _locator(sums: Array, modulus: int) -> Array:
    return _berlekamp_massey(sums, 1, modulus)

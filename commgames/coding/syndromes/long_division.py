"""The remainder of a long string of bits modulo a polynomial g over GF(2), 64 bits at a time.

Both the string and g are shifted so that g's degree is a whole number of words. Each step clears
the string's leading word by adding stored multiples of g, as a fast CRC does.
"""

import numpy as np

from commgames.coding.compiled import Array, kernel


def multiples_of(g: int) -> Array:
    """Entry [k, b] is the rest of the multiple of g whose leading word is the byte b at place k."""
    degree = g.bit_length() - 1
    size = (degree + 63) // 64
    g <<= -degree % 64
    table, rest = np.zeros((8, 256, size), np.uint64), g ^ (1 << 64 * size)
    for place in range(8):
        for bit in range(8):
            row = np.frombuffer(rest.to_bytes(8 * size), ">u8")
            table[place, 1 << bit : 2 << bit] = table[place, : 1 << bit] ^ row
            rest = min(rest << 1, (rest << 1) ^ g)
    return table


def remainder(string: Array, degree: int, multiples: Array) -> int:
    """The string's first bit is its highest coefficient. It must be longer than the degree of g."""
    shift = -degree % 64
    words = _divide(np.packbits(string), len(string) + shift, multiples)
    return int.from_bytes(words.astype(">u8").tobytes()) >> shift


@kernel
def _divide(data: Array, bits: int, multiples: Array) -> Array:
    """The dividend is the bytes of `data`, continued with zeros to so many bits."""
    words, size = np.zeros((bits + 63) // 64, np.uint64), multiples.shape[2]
    lead, carry = np.uint64(-bits % 64), np.uint64(0)  # it ends with a word, so zeros go in front
    for i in range(len(words)):
        word = np.uint64(0)
        if 8 * i + 8 <= len(data):  # a loop of fixed length becomes one load
            for j in range(8):
                word |= np.uint64(data[np.uint64(8 * i + j)]) << np.uint64(56 - 8 * j)
        else:
            for j in range(len(data) - 8 * i):
                word |= np.uint64(data[8 * i + j]) << np.uint64(56 - 8 * j)
        words[i] = carry | word >> lead
        carry = word << np.uint64(1) << (np.uint64(63) - lead)
    for i in range(len(words) - size):
        word, rest = words[i], words[i + 1 :]
        for k in range(0, 8, 4):
            a, b, c, d = _byte(word, k), _byte(word, k + 1), _byte(word, k + 2), _byte(word, k + 3)
            for j in range(size):
                first = multiples[k, a, j] ^ multiples[k + 1, b, j]
                rest[j] ^= first ^ multiples[k + 2, c, j] ^ multiples[k + 3, d, j]
    return words[len(words) - size :]


@kernel
def _byte(word: np.uint64, place: int) -> np.uint64:
    return word >> np.uint64(8 * place) & np.uint64(255)

"""From the syndrome of a string of bits to its locator.

The locator is the polynomial that has the root α^d for each one of the string, d places from its
end. It follows from the power sums: the string's values at α, α², α³, …, which are the same as
the syndrome's.
"""

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.syndromes import binary_field, log_tables
from commgames.coding.syndromes.berlekamp_massey import berlekamp_massey
from commgames.coding.syndromes.binary_field import multiply, power

_by_shifts = berlekamp_massey(
    binary_field.dot, binary_field.quotient, binary_field.add_multiple, stride=2
)
_by_logs = berlekamp_massey(log_tables.dot, log_tables.quotient, log_tables.add_multiple, stride=2)


def horner_tables(capacity: int, modulus: int) -> Array:
    """For each point x = α, α³, α⁵, …, what Horner's rule needs to take a byte at a time.

    Row 4 has each byte's value at x, as a polynomial. Row k < 4 has the product of x⁸ and each
    value of an element's byte k.
    """
    tables = np.zeros((capacity, 5, 256), np.int32)
    _fill(tables, modulus)
    return tables


@kernel
def in_large_field(syndrome: bytes, horner: Array, modulus: int) -> Array:
    return _by_shifts(_power_sums(syndrome, horner, modulus), 1, modulus)


@kernel
def in_small_field(
    syndrome: bytes, horner: Array, modulus: int, tables: log_tables.Tables
) -> Array:
    return _by_logs(_power_sums(syndrome, horner, modulus), 1, tables)


@kernel
def _fill(tables: Array, modulus: int) -> None:
    for j in range(len(tables)):
        point, term = power(2, 2 * j + 1, modulus), 1
        for step in range(40):
            row, bit = (step // 8 + 4) % 5, step % 8
            for lower in range(1 << bit):
                tables[j, row, (1 << bit) + lower] = tables[j, row, lower] ^ term
            term = multiply(term, point if step < 8 else 2, modulus)


@kernel
def _power_sums(syndrome: bytes, horner: Array, modulus: int) -> Array:
    sums = np.zeros(2 * len(horner), np.int64)
    for first in range(0, len(horner), 6):  # a few points together, so that no look-up waits
        for byte in syndrome:
            for j in range(first, min(first + 6, len(horner))):
                v = sums[2 * j]
                low = horner[j, 0, v & 255] ^ horner[j, 1, v >> 8 & 255]
                high = horner[j, 2, v >> 16 & 255] ^ horner[j, 3, v >> 24 & 255]
                sums[2 * j] = low ^ high ^ horner[j, 4, byte]
    for j in range(len(horner)):
        sums[2 * j + 1] = multiply(sums[j], sums[j], modulus)  # over GF(2), s(x²) = s(x)²
    return sums

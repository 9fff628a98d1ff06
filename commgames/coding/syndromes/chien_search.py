"""Chien's search for the roots of a polynomial among 1, α, α², …, a block of points at a time.

A term c·z^i is linear over GF(2) in c. So the polynomial's values on a block are the XOR of one
stored row for each set bit of each coefficient, which the processor does many points at once.
Rows keep 16 bits of each value; in a larger field the few points that pass are evaluated in full.
"""

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.syndromes.binary_field import multiply, power


@kernel
def fill_rows(rows: Array, modulus: int) -> None:
    """Set rows[i, k, d] to the low 16 bits of α^k·(α^d)^i."""
    for i in range(rows.shape[0]):
        step, value = power(2, i, modulus), 1
        for d in range(rows.shape[2]):
            shifted = value
            for k in range(rows.shape[1]):
                rows[i, k, d] = shifted & 0xFFFF
                shifted = min(shifted << 1, (shifted << 1) ^ modulus)
            value = multiply(value, step, modulus)


@kernel
def search(polynomial: Array, length: int, rows: Array, modulus: int) -> Array:
    """The d < length at which a polynomial, highest coefficient first, vanishes at α^d."""
    degree, block = len(polynomial) - 1, rows.shape[2]
    terms, strides = np.empty(degree + 1, np.int64), np.empty(degree + 1, np.int64)
    stride, leap = 1, power(2, block, modulus)
    for i in range(degree + 1):
        terms[i], strides[i] = polynomial[degree - i], stride
        stride = multiply(stride, leap, modulus)
    values, roots, found = np.empty(block, np.uint16), np.empty(degree, np.int64), 0
    for start in range(0, length, block):
        if found == degree:
            break
        for d in range(block):
            values[d] = 0
        for i in range(degree + 1):
            for k in range(rows.shape[1]):
                if terms[i] >> k & 1:
                    for d in range(block):
                        values[d] ^= rows[i, k, d]
            terms[i] = multiply(terms[i], strides[i], modulus)  # now the next block starts at 1
        for d in range(min(block, length - start)):
            if values[d] == 0 and (
                rows.shape[1] <= 16 or _value(polynomial, start + d, modulus) == 0
            ):
                roots[found] = start + d
                found += 1
    return roots[:found]


@kernel
def _value(polynomial: Array, exponent: int, modulus: int) -> int:
    point, value = power(2, exponent, modulus), 0
    for coefficient in polynomial:
        value = multiply(value, point, modulus) ^ coefficient
    return value

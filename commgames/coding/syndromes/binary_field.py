"""GF(2^m). An element is a polynomial over GF(2), stored in an integer, and so is the modulus."""

import numpy as np

from commgames.coding.compiled import Array, kernel

# For each m, a primitive polynomial of degree m: z, stored as 2, generates all non-zero elements.
MODULUS = {
    2: 0x7, 3: 0xB, 4: 0x13, 5: 0x25, 6: 0x43, 7: 0x83, 8: 0x11D, 9: 0x211, 10: 0x409,
    11: 0x805, 12: 0x1053, 13: 0x201B, 14: 0x402B, 15: 0x8003, 16: 0x1002D, 17: 0x20009,
    18: 0x40027, 19: 0x80027, 20: 0x100009, 21: 0x200005, 22: 0x400003, 23: 0x800021,
    24: 0x100001B, 25: 0x2000009, 26: 0x4000047,
}  # fmt: skip


@kernel
def multiply(a: int, b: int, modulus: int) -> int:
    product = 0
    while b:
        product ^= a * (b & 1)
        a = min(a << 1, (a << 1) ^ modulus)  # reducing makes it smaller only when it overflowed
        b >>= 1
    return product


@kernel
def power(a: int, exponent: int, modulus: int) -> int:
    result = 1
    while exponent:
        if exponent & 1:
            result = multiply(result, a, modulus)
        a = multiply(a, a, modulus)
        exponent >>= 1
    return result


@kernel
def quotient(a: int, b: int, modulus: int) -> int:
    """a / b, by the binary form of Euclid's algorithm on b and the modulus."""
    other, other_a = modulus, 0  # throughout, the quotient times b is a, and times other is other_a
    while b != 1:
        odd = -(b & 1)
        swap = odd & (b - other) >> 63
        next_b, next_a = b ^ (other & odd), a ^ (other_a & odd)
        other, other_a = other ^ (next_b & swap), other_a ^ (next_a & swap)
        b, a = next_b >> 1, (next_a ^ (modulus & -(next_a & 1))) >> 1  # both divided by z
    return a


@kernel
def dot(a: Array, b: Array, modulus: int) -> int:
    """The sum of a[i]·b[i] over the length of a."""
    result, bit = 0, 1
    while 2 * bit <= modulus:
        bit <<= 1
    while bit > 1:  # Horner's rule over the bits of all of b at once, for vector instructions
        bit >>= 1
        result = min(result << 1, (result << 1) ^ modulus)
        for i in range(len(a)):
            result ^= a[i] & (-(b[i] & bit) >> 63)
    return result


@kernel
def add_multiple(target: Array, source: Array, factor: int, modulus: int) -> None:
    """Add factor·source to the start of the target. In this field, that also subtracts it."""
    bit = 1  # one bit of all elements at a time, which the compiler turns into vector instructions
    while factor and bit <= modulus >> 1:
        for i in range(len(source)):
            target[i] ^= factor & (-(source[i] & bit) >> 63)
        factor = min(factor << 1, (factor << 1) ^ modulus)
        bit <<= 1


@kernel
def minimal_polynomial(a: int, modulus: int) -> int:
    """The product of (z − c) over the conjugates c = a, a², a⁴, … of a."""
    coefficients = np.zeros(32, np.int64)
    coefficients[0] = 1
    conjugate = a
    while True:
        for i in range(31, 0, -1):
            coefficients[i] = coefficients[i - 1] ^ multiply(conjugate, coefficients[i], modulus)
        coefficients[0] = multiply(conjugate, coefficients[0], modulus)
        conjugate = multiply(conjugate, conjugate, modulus)
        if conjugate == a:
            break
    polynomial = 0
    for i in range(32):
        polynomial |= coefficients[i] << i
    return polynomial

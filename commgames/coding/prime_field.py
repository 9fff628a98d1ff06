"""Arithmetic modulo an odd prime below 2^63, in Montgomery's form, on uint64 words."""

from typing import Any, NamedTuple

import numpy as np

from commgames.coding.compiled import kernel


class Field(NamedTuple):
    prime: np.uint64
    inverse: np.uint64  # of the prime, modulo 2^64
    radix_squared: np.uint64  # 2^128 modulo the prime


def field(prime: int) -> Field:
    return Field(np.uint64(prime), np.uint64(pow(prime, -1, 2**64)), np.uint64(2**128 % prime))


def random_primes(count: int, bits: int, rng: np.random.Generator) -> list[int]:
    """Uniform among the odd ones of so many bits, which the next prime after a number is not."""
    from sympy import isprime

    primes = list[int]()
    while len(primes) < count:
        odd = rng.integers(2 ** (bits - 1), 2**bits, size=8) | 1
        primes += filter(isprime, odd.tolist())
    return primes[:count]


@kernel
def high_word(a: Any, b: Any) -> Any:
    """⌊a·b / 2^64⌋."""
    half, mask = np.uint64(32), np.uint64(0xFFFFFFFF)
    a_low, a_high, b_low, b_high = a & mask, a >> half, b & mask, b >> half
    first = a_high * b_low + (a_low * b_low >> half)
    second = a_low * b_high + (first & mask)
    return a_high * b_high + (first >> half) + (second >> half)


@kernel
def reduced_product(a: Any, b: Any, f: Field) -> Any:
    """a·b / 2^64 in the field, for any word a and b below the prime."""
    difference = high_word(a, b) - high_word(a * b * f.inverse, f.prime)
    return min(difference, difference + f.prime)  # after a borrow, adding wraps to the smaller


@kernel
def as_factor(a: Any, f: Field) -> Any:
    """The word b for which `reduced_product(x, b)` is x·a."""
    return reduced_product(a, f.radix_squared, f)


@kernel
def add(a: Any, b: Any, f: Field) -> Any:
    return min(a + b, a + b - f.prime)


@kernel
def residue(value: int, f: Field) -> Any:
    """A signed integer as a field element."""
    return np.uint64(value % np.int64(f.prime))

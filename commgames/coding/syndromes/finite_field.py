"""One arithmetic for all finite fields GF(p^m), so that one decoder serves them all.

An element is a polynomial over GF(p) of degree below m. It is stored as the integer whose digits
in base p are its coefficients, so the elements are range(p^m), and those of GF(p) are range(p).

`product(a, b)` is a·b / R, where R is 2^64 for m = 1 (Montgomery's form) and otherwise 1.
The *scaled* form of a is a·R. A product is scaled if both factors are, and plain if one is.
"""

import functools
import itertools
from typing import Any, NamedTuple

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.prime_field import Field, add, field, reduced_product
from commgames.coding.syndromes.binary_field import multiply

LARGEST_EXTENSION = 2**62  # the most elements for m > 1


class FiniteField(NamedTuple):
    base: Field  # GF(p), with R in place of 2^64
    degree: int  # m
    order: int  # p^m
    polynomial: int  # for m > 1: irreducible, monic, of degree m, and stored like an element


@functools.lru_cache(maxsize=64)
def prime_field_above(bound: int) -> FiniteField:
    from sympy import nextprime

    return finite_field(int(nextprime(bound)), 1)


@functools.lru_cache(maxsize=256)
def finite_field(p: int, m: int) -> FiniteField:
    """GF(p^m). Montgomery's form needs an odd prime, so GF(4) stands in for GF(2)."""
    if m == 1:
        return finite_field(2, 2) if p == 2 else FiniteField(field(p), 1, p, 0)
    from sympy.ntheory import digits
    from sympy.polys.domains import ZZ
    from sympy.polys.galoistools import gf_irred_p_ben_or

    candidates = itertools.count(p**m + p)  # from z^m + z on, as every z^m + c may have a factor
    polynomial = next(c for c in candidates if gf_irred_p_ben_or(digits(c, p)[1:], p, ZZ))
    return FiniteField(Field(np.uint64(p), np.uint64(0), np.uint64(1)), m, p**m, polynomial)


def degree_for(p: int, size: int) -> int:
    """The least m ≥ 1 with p^m ≥ size."""
    return next(m for m in itertools.count(1) if p**m >= size)


@kernel
def product(a: Any, b: Any, f: FiniteField) -> Any:
    if f.degree == 1:
        return reduced_product(a, b, f.base)
    if f.base.prime == 2:
        return np.uint64(multiply(np.int64(a), np.int64(b), f.polynomial))  # type: ignore[arg-type]
    return _product_by_digits(a, b, f.base.prime, f.degree, np.uint64(f.polynomial - f.order))


@kernel
def scaled(a: Any, f: FiniteField) -> Any:
    return (
        reduced_product(np.uint64(a), f.base.radix_squared, f.base)
        if f.degree == 1
        else np.uint64(a)
    )


@kernel
def total(a: Any, b: Any, f: FiniteField) -> Any:
    if f.degree == 1:
        return add(a, b, f.base)
    return a ^ b if f.base.prime == 2 else _total_by_digits(a, b, f.base.prime)


@kernel
def negative(a: Any, f: FiniteField) -> Any:
    if f.degree == 1:
        return f.base.prime - a if a else a
    return product(a, f.base.prime - np.uint64(1), f)


@kernel
def power(a: Any, exponent: int, f: FiniteField) -> Any:
    """Both the result and a are scaled."""
    result = scaled(np.uint64(1), f)
    while exponent:
        if exponent & 1:
            result = product(result, a, f)
        a = product(a, a, f)
        exponent >>= 1
    return result


@kernel
def reciprocal(a: Any, f: FiniteField) -> Any:
    return power(a, f.order - 2, f)


@kernel
def quotient(a: Any, b: Any, f: FiniteField) -> Any:
    return product(a, reciprocal(b, f), f)


@kernel
def dot(a: Array, b: Array, f: FiniteField) -> Any:
    """The sum of a[i]·b[i] over the length of a."""
    result = np.uint64(0)
    for i in range(len(a)):
        result = total(result, product(a[i], b[i], f), f)
    return result


@kernel
def subtract_multiple(target: Array, source: Array, factor: Any, f: FiniteField) -> None:
    add_multiple(target, source, negative(factor, f), f)


@kernel
def add_multiple(target: Array, source: Array, factor: Any, f: FiniteField) -> None:
    """Add factor·source to the start of the target. A decoder spends its time here."""
    if f.degree == 1:
        for j in range(len(source)):
            target[j] = add(target[j], reduced_product(source[j], factor, f.base), f.base)
    elif f.base.prime == 2:
        # One bit of all elements at a time, which the compiler turns into vector instructions.
        one = bit = np.uint64(1)
        while factor and bit < np.uint64(f.order):
            for j in range(len(source)):
                target[j] ^= factor if source[j] & bit else np.uint64(0)
            factor = min(factor << one, (factor << one) ^ np.uint64(f.polynomial))
            bit <<= one
    else:
        for j in range(len(source)):
            target[j] = total(target[j], product(source[j], factor, f), f)


@kernel
def _total_by_digits(a: Any, b: Any, p: Any) -> Any:
    """The sum as integers, less its carries."""
    result, place = a + b, p
    while a and b:
        if a % p + b % p >= p:
            result -= place
        a, b, place = a // p, b // p, place * p
    return result


@kernel
def _product_by_digits(a: Any, b: Any, p: Any, m: int, tail: Any) -> Any:
    """Modulo z^m + tail. A coefficient stays under 2m·p², and under 3p² for m = 2, so it fits."""
    space = np.zeros(4 * m, np.uint64)
    first, rule, terms = space[:m], space[m : 2 * m], space[2 * m :]
    first, rule = first[: _fill_digits(first, a, p)], rule[: _fill_digits(rule, tail, p)]
    for i in range(m):
        digit, b = b % p, b // p
        for j in range(len(first) if digit else 0):
            terms[i + j] += digit * first[j]
    for i in range(m - 2, -1, -1):  # z^(m + i) is −tail·z^i
        digit = p - terms[m + i] % p
        for j in range(len(rule)):
            terms[i + j] += digit * rule[j]
    result = np.uint64(0)
    for i in range(m - 1, -1, -1):
        result = result * p + terms[i] % p
    return result


@kernel
def _fill_digits(digits: Array, a: Any, p: Any) -> int:
    """The lowest first. Returns how many there are."""
    count = 0
    while a and count < len(digits):
        digits[count], a, count = a % p, a // p, count + 1
    return count

"""The roots of a polynomial over a finite field, in O(d² log q) products for degree d.

A polynomial is an array of scaled coefficients, the highest first. Half of all elements are roots
of (z + a)^((q−1)/2) − 1 for an odd q (Cantor and Zassenhaus), and of the trace of a·z in
GF(2^m) (Berlekamp). So a common divisor with one of those splits the roots into two parts.
"""

from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.syndromes.finite_field import (
    FiniteField,
    add_multiple,
    negative,
    reciprocal,
    total,
)


def roots(monic: Array, f: FiniteField) -> Array | None:
    """The scaled roots, or None unless there are as many different ones as the degree."""
    q, degree = f.order, len(monic) - 1
    linear = [monic] if degree == 1 else []
    if degree > 1:
        # Each element is a root of z^q − z once, so the polynomial must divide that.
        power = _power(np.uint64(0), q, monic, f)
        if power[-2] != monic[0] or np.count_nonzero(power) > 1:
            return None
        rng, pending = np.random.default_rng(0), [monic]  # the coins affect only the time
        while pending:
            for factor in _split(pending.pop(), np.uint64(rng.integers(q)), f):
                if len(factor) > 1:
                    (linear if len(factor) == 2 else pending).append(factor)
    return np.array([negative(factor[1], f) for factor in linear], np.uint64)


def _split(monic: Array, a: np.uint64, f: FiniteField) -> tuple[Array, Array]:
    """Two factors, of which one may be the constant 1."""
    if f.base.prime == 2:
        half = _trace(a, monic, f)
    else:
        half = _power(a, f.order // 2, monic, f)
        half[-1] = total(half[-1], np.uint64(negative(monic[0], f)), f)
    divisor, quotient = _common_divisor(monic.copy(), half, f), monic.copy()
    _divide(quotient, divisor, f)
    return divisor, quotient[: len(monic) - len(divisor) + 1]


@kernel
def _divide(dividend: Array, monic: Array, f: FiniteField) -> Array:
    """Long division in place. It leaves the quotient in front of the remainder that it returns."""
    steps = len(dividend) - len(monic) + 1
    for i in range(steps):
        add_multiple(dividend[i + 1 :], monic[1:], negative(dividend[i], f), f)
    return dividend[steps:]


@kernel
def _square(a: Array, monic: Array, f: FiniteField) -> Array:
    """a² modulo the monic polynomial. Each mixed term occurs twice, so in GF(2^m) not at all."""
    result = np.zeros(2 * len(a) - 1, np.uint64)
    for i in range(len(a)):
        add_multiple(result[2 * i :], a[i : i + 1], a[i], f)
        add_multiple(result[2 * i + 1 :], a[i + 1 :], total(a[i], a[i], f), f)
    return _divide(result, monic, f)


@kernel
def _power(a: Any, exponent: int, monic: Array, f: FiniteField) -> Array:
    """(z + a)^exponent modulo the monic polynomial."""
    result = np.zeros(len(monic) - 1, np.uint64)
    result[-1] = monic[0]
    for bit in range(62, -1, -1):
        if exponent >> bit > 1:
            result = _square(result, monic, f)
        if exponent >> bit & 1:
            longer = np.zeros(len(monic), np.uint64)
            add_multiple(longer, result, monic[0], f)
            add_multiple(longer[1:], result, a, f)
            result = _divide(longer, monic, f)
    return result


@kernel
def _trace(a: Any, monic: Array, f: FiniteField) -> Array:
    """a·z + (a·z)² + (a·z)⁴ + … + (a·z)^(q/2) modulo the monic polynomial."""
    result = np.zeros(len(monic) - 1, np.uint64)
    for _ in range(f.degree):
        result = _square(result, monic, f)
        result[-2] ^= a
    return result


@kernel
def _common_divisor(monic: Array, shorter: Array, f: FiniteField) -> Array:
    """Euclid's algorithm, which overwrites both. The result is monic."""
    while len(shorter):
        if shorter[0]:
            divisor = np.zeros(len(shorter), np.uint64)
            add_multiple(divisor, shorter, reciprocal(shorter[0], f), f)
            monic, shorter = divisor, _divide(monic, divisor, f)
        else:
            shorter = shorter[1:]
    return monic

"""Prony's method: from the sums Σ weight·point^j for j < 2s back to at most s weighted points."""

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.syndromes.berlekamp_massey import berlekamp_massey
from commgames.coding.syndromes.finite_field import (
    FiniteField,
    dot,
    product,
    quotient,
    scaled,
    subtract_multiple,
    total,
)
from commgames.coding.syndromes.roots import roots

_berlekamp_massey = berlekamp_massey(dot, quotient, subtract_multiple, stride=1)


def decode(sums: Array, f: FiniteField) -> tuple[Array, Array] | None:
    """The points and their weights, or None if no s points have these sums."""
    locator = _locator(sums, f)
    points = roots(locator, f) if 2 * (len(locator) - 1) <= len(sums) else None
    return None if points is None else _weighted(points, locator, sums, f)


@kernel
def _locator(sums: Array, f: FiniteField) -> Array:
    return _berlekamp_massey(sums, scaled(np.uint64(1), f), f)


@kernel
def _weighted(points: Array, locator: Array, sums: Array, f: FiniteField) -> tuple[Array, Array]:
    """Dividing the locator by (z − point) gives a polynomial that cancels all other points."""
    count = len(points)
    plain, weights = np.zeros(count, np.uint64), np.zeros(count, np.uint64)
    for i in range(count):
        numerator = denominator = divided = np.uint64(0)
        for j in range(count):
            divided = total(product(divided, points[i], f), locator[j], f)
            numerator = total(numerator, product(divided, sums[count - 1 - j], f), f)
            denominator = total(product(denominator, points[i], f), divided, f)
        plain[i] = product(points[i], np.uint64(1), f)
        weights[i] = quotient(numerator, denominator, f)
    return plain, weights

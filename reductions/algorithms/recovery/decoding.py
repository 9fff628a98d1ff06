"""Prony's method: from the sums Σ weight·point^j for j < 2s back to at most s weighted points."""

import numpy as np

from commgames.coding.compiled import Array, kernel
from reductions.algorithms.recovery.fields import (
    FiniteField,
    add_multiple,
    negative,
    product,
    reciprocal,
    scaled,
    total,
)
from reductions.algorithms.recovery.roots import roots


def decode(sums: Array, f: FiniteField) -> tuple[Array, Array] | None:
    """The points and their weights, or None if no s points have these sums."""
    locator = _shortest_recurrence(sums, f)
    points = roots(locator, f) if 2 * (len(locator) - 1) <= len(sums) else None
    return None if points is None else _weighted(points, locator, sums, f)


@kernel
def _shortest_recurrence(sums: Array, f: FiniteField) -> Array:
    """Berlekamp–Massey. Read highest coefficient first, the result has the points as its roots."""
    current = np.zeros(len(sums) + 1, np.uint64)
    current[0] = scaled(np.uint64(1), f)
    previous, over_last = current[:1].copy(), current[0]
    length, gap = 0, 1
    for step in range(len(sums)):
        discrepancy = np.uint64(0)
        for i in range(length + 1):
            discrepancy = total(discrepancy, product(current[i], sums[step - i], f), f)
        if discrepancy:
            before, factor = current[: length + 1].copy(), product(discrepancy, over_last, f)
            add_multiple(current[gap:], previous, negative(factor, f), f)
            if 2 * length <= step:
                length, previous, gap = step + 1 - length, before, 0
                over_last = reciprocal(discrepancy, f)
        gap += 1
    return current[: length + 1]


@kernel
def _weighted(points: Array, locator: Array, sums: Array, f: FiniteField) -> tuple[Array, Array]:
    """Dividing the locator by (z − point) gives a polynomial that cancels all other points."""
    count = len(points)
    plain, weights = np.zeros(count, np.uint64), np.zeros(count, np.uint64)
    for i in range(count):
        numerator = denominator = quotient = np.uint64(0)
        for j in range(count):
            quotient = total(product(quotient, points[i], f), locator[j], f)
            numerator = total(numerator, product(quotient, sums[count - 1 - j], f), f)
            denominator = total(product(denominator, points[i], f), quotient, f)
        plain[i] = product(points[i], np.uint64(1), f)
        weights[i] = product(numerator, reciprocal(denominator, f), f)
    return plain, weights

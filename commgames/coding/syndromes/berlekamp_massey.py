"""The Berlekamp–Massey algorithm, which finds the shortest linear recurrence of a sequence.

For the power sums of a few points, that recurrence is the *locator*: the polynomial whose roots
are the points. The algorithm is written once, and compiled for each kind of arithmetic.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel


def berlekamp_massey(
    dot: Callable[..., Any],
    quotient: Callable[..., Any],
    subtract_multiple: Callable[..., None],
    stride: int,
) -> Callable[[Array, Any, Any], Array]:
    """A kernel that takes the sums, the field's 1 and the field, and returns the monic locator.

    The locator has its highest coefficient first. The three operations are kernels that take the
    field last. For a string of bits `stride` can be 2, as every second discrepancy is then zero.
    """

    @kernel
    def locator(sums: Array, one: Any, field: Any) -> Array:
        count = len(sums)
        space = np.zeros(4 * (count + 1), sums.dtype)
        current, previous = space[: count + 1], space[count + 1 : 2 * count + 2]
        spare, backwards = space[2 * count + 2 : 3 * count + 3], space[3 * count + 4 :]
        for i in range(count):
            backwards[i] = sums[count - 1 - i]
        current[0] = previous[0] = last = one
        length, previous_length, gap = 0, 0, 1
        for step in range(0, count, stride):
            # By how much the recurrence so far misses the next sum.
            discrepancy = dot(current[: length + 1], backwards[count - 1 - step :], field)
            if discrepancy:
                for i in range(length + 1):
                    spare[i] = current[i]
                factor = quotient(discrepancy, last, field)
                subtract_multiple(current[gap:], previous[: previous_length + 1], factor, field)
                if 2 * length <= step:
                    previous, spare, previous_length = spare, previous, length
                    length, last, gap = step + 1 - length, discrepancy, 0
            gap += stride
        return current[: length + 1]

    return locator

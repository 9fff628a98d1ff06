"""The roots of a polynomial over a small field GF(2^m), by Berlekamp's trace algorithm.

The trace Tr(x) = x + x² + x⁴ + … is 0 for half of all elements, so the common divisor of a
polynomial and Tr(β·z) has about half of its roots. Trying β = 1, α, α², … separates all of them.
`roots` does the same in any field. Here the field is small enough for tables: a product is a sum
of logarithms, and a quadratic is solved by looking it up.

A polynomial is an array with its highest coefficient first. A factor is kept without its 1.
"""

from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.syndromes.log_tables import Tables


@kernel
def split(monic: Array, length: int, m: int, tables: Tables) -> Array:
    """The d < length at which it vanishes at α^d. There are none unless all its roots are such."""
    logs, powers, solutions = tables
    degree, order = len(monic) - 1, len(logs) - 1
    space = np.zeros((m + 6, 2 * degree + 2), np.uint32)
    # The factors stand side by side. Where one starts, `sizes` has its degree.
    factors: Array = space[0]
    sizes, squares, work = space[1], space[2 : m + 2], space[m + 2 :]
    for j in range(degree):
        factors[j] = monic[j + 1]
    sizes[0] = degree
    if degree > 2:
        if not _fill_squares(squares, factors, degree, work, logs, powers):
            return factors[:0]
        for k in range(m):
            if _split_by_trace(k, factors, sizes, degree, squares, work, logs, powers) <= 2:
                break
    for j in range(degree):
        if sizes[j] == 2:  # z = u·y turns z² + u·z + v into y² + y = v/u²
            u, v = factors[j], factors[j + 1]
            if u == 0:
                return factors[:0]
            y = solutions[powers[logs[v] + 2 * (order - logs[u]) % order]]
            factors[j] = powers[logs[u] + logs[y]]  # 0, which is no position, if there is no y
            factors[j + 1] = factors[j] ^ u
        factors[j] = logs[factors[j]]
        if factors[j] >= min(length, order):
            return factors[:0]
    return factors[:degree]


@kernel
def _fill_squares(
    squares: Array, monic: Array, degree: int, work: Array, logs: Array, powers: Array
) -> bool:
    """Row i gets the logarithms of z^(2^i) modulo the polynomial.

    Returns whether it has as many different roots as its degree. Each element is a root of
    z^(2^m) − z once, so that is when the last square is z again.
    """
    a, divisor = work[0], work[2]
    for j in range(degree):
        divisor[j] = logs[monic[j]]
    a[2 * degree - 3] = 1
    for i in range(len(squares)):
        for j in range(degree):
            squares[i, j] = logs[a[degree - 1 + j]]
        for j in range(degree):
            a[2 * j], a[2 * j + 1] = powers[squares[i, j] + squares[i, j]], 0
        _divide(a, 2 * degree - 1, divisor, degree, logs, powers)
    is_z = True
    for j in range(degree):
        is_z &= a[degree - 1 + j] == (j == degree - 2)
    return is_z


@kernel
def _split_by_trace(
    k: int,
    factors: Array,
    sizes: Array,
    degree: int,
    squares: Array,
    work: Array,
    logs: Array,
    powers: Array,
) -> int:
    """Split each factor past the quadratics by Tr(α^k·z). Returns the highest degree left."""
    m, order, trace = len(squares), len(logs) - 1, work[3]
    for j in range(degree):
        trace[j] = 0
    for i in range(m):
        log = np.uint32((k << i | k >> (m - i)) & order)  # k·2^i modulo 2^m − 1
        for j in range(degree):
            trace[j] ^= powers[log + squares[i, j]]
    start = highest = 0
    while start < degree:
        size: Any = np.int64(sizes[start])
        if size > 2:
            part = _split_factor(factors[start:], size, trace, degree, work, logs, powers)
            if 0 < part < size:
                sizes[start], sizes[start + part] = part, size - part
            highest = max(highest, part, size - part)
        start += size
    return highest


@kernel
def _split_factor(
    factor: Array, size: int, trace: Array, terms: int, work: Array, logs: Array, powers: Array
) -> int:
    """Euclid's algorithm on the factor and the trace. Returns the degree of the common divisor.

    The factor is replaced by that divisor, followed by the quotient.
    """
    a, b, divisor, order = work[0], work[1], work[2], len(logs) - 1
    for j in range(terms):
        a[j] = trace[j]
    b[0] = 1
    for j in range(size):
        b[j + 1], divisor[j] = factor[j], logs[factor[j]]
    end, other_end, degree = terms, size + 1, size
    while True:
        _divide(a, end, divisor, degree, logs, powers)
        first = end - degree
        while first < end and a[first] == 0:
            first += 1
        if first == end:
            break
        # The remainder, made monic, is the next divisor, and the last divisor is divided by it.
        over, degree = np.uint32(order - logs[a[first]]), end - first - 1
        for j in range(degree + 1):
            a[j] = powers[logs[a[first + j]] + over]
        for j in range(degree):
            divisor[j] = logs[a[j + 1]]
        a, b, end, other_end = b, a, other_end, degree + 1
    if 0 < degree < size:
        a[0] = 1
        for j in range(size):
            a[j + 1] = factor[j]
        _divide(a, size + 1, divisor, degree, logs, powers)
        for j in range(size):
            factor[j] = b[j + 1] if j < degree else a[j + 1 - degree]
    return degree


@kernel
def _divide(a: Array, terms: int, divisor: Array, degree: int, logs: Array, powers: Array) -> None:
    """Long division in place by a monic polynomial's logarithms: the quotient, then the rest."""
    for i in range(terms - degree):
        lead = logs[a[i]]
        for j in range(degree):
            a[i + 1 + j] ^= powers[lead + divisor[j]]

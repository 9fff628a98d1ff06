"""Faster arithmetic for a small field GF(2^m): a product is a sum of logarithms to the base α."""

import functools

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.syndromes.binary_field import MODULUS

LARGEST_DEGREE = 16  # past it the tables would not fit the processor's caches

Tables = tuple[Array, Array, Array]


@functools.cache
def log_tables(m: int) -> Tables:
    """The logarithms, the powers of α, and for each c a y with y² + y = c (or else 0).

    The logarithm of 0 is so large that every sum with it leads to a power that is stored as 0.
    """
    order = 2**m - 1
    logs, powers = np.full(order + 1, 2 * order, np.uint32), np.zeros(4 * order + 1, np.uint16)
    solutions = np.zeros(order + 1, np.uint16)
    _fill_powers(powers[: 2 * order], MODULUS[m])
    logs[powers[:order]] = np.arange(order)
    solutions[powers[: 2 * order : 2] ^ powers[:order]] = powers[:order]
    return logs, powers, solutions


@kernel
def _fill_powers(powers: Array, modulus: int) -> None:
    value = 1
    for i in range(len(powers)):
        powers[i], value = value, min(value << 1, (value << 1) ^ modulus)


@kernel
def quotient(a: int, b: int, tables: Tables) -> int:
    logs, powers, _ = tables
    return int(powers[logs[a] + (len(logs) - 1 - logs[b])])


@kernel
def dot(a: Array, b: Array, tables: Tables) -> int:
    """The sum of a[i]·b[i] over the length of a."""
    logs, powers, _ = tables
    result = 0
    for i in range(len(a)):
        result ^= int(powers[logs[a[i]] + logs[b[i]]])
    return result


@kernel
def add_multiple(target: Array, source: Array, factor: int, tables: Tables) -> None:
    """Add factor·source to the start of the target. In this field, that also subtracts it."""
    logs, powers, _ = tables
    log = logs[factor]
    for i in range(len(source)):
        target[i] ^= powers[log + logs[source[i]]]

"""Families of keys. Each gives distinct keys below n, fewer than `count` if it has no more.

Every family has a random part that is drawn anew each time. A sketch with a fixed hash always
fails on some streams, and no family may be so narrow as to come back to one of those.
"""

import functools
import math
from collections.abc import Callable, Iterator

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.numbers import show_value

Keys = Callable[[np.random.Generator, int, int], Array]

_SPARE = 64  # a family has this many times the keys that one stream takes, if the universe allows


def uniform(rng: np.random.Generator, count: int, n: int) -> Array:
    return rng.choice(n, min(count, n), replace=False)


def strided(stride: int, rng: np.random.Generator, count: int, n: int) -> Array:
    count = min(count, max(1, n // stride))
    return rng.integers(n - max(0, count - 1) * stride) + stride * np.arange(count)


consecutive = functools.partial(strided, 1)


def _small(rng: np.random.Generator, count: int, n: int) -> Array:
    return consecutive(rng, count, min(n, max(2**16, 256 * count)))


def _descending(rng: np.random.Generator, count: int, n: int) -> Array:
    return consecutive(rng, count, n)[::-1]


def _shuffled(rng: np.random.Generator, count: int, n: int) -> Array:
    return rng.permutation(consecutive(rng, count, n))


def _sorted(rng: np.random.Generator, count: int, n: int) -> Array:
    return np.sort(uniform(rng, count, n))


def _few_bits(rng: np.random.Generator, count: int, n: int) -> Array:
    bits = max(1, n.bit_length() - 1)
    enough = (ones for ones in range(2, bits // 2) if math.comb(bits, ones) >= _SPARE * count)
    places = rng.integers(bits, size=(count, next(enough, 1 + bits // 2)))
    return rng.permutation(np.unique(np.bitwise_or.reduce(1 << places, axis=1) % n))


def _high_bits(rng: np.random.Generator, count: int, n: int) -> Array:
    shift = max(0, n.bit_length() - 1 - (_SPARE * count).bit_length())
    return uniform(rng, count, n >> shift) << shift


def _equal_halves(rng: np.random.Generator, count: int, n: int) -> Array:
    half = (n.bit_length() - 1) // 2
    halves = uniform(rng, min(count, max(1, (1 << half) // _SPARE)), 1 << half)
    keys: Array = halves << half | halves
    return keys


def _starting_with(key: int, rng: np.random.Generator, count: int, n: int) -> Array:
    others = uniform(rng, count, n)
    return np.append(key, others[others != key])[:count]


def structured(n: int) -> Iterator[tuple[str, Keys]]:
    """With their names. The first few find the most."""
    yield "consecutive keys", consecutive
    yield "small consecutive keys", _small
    yield "keys that differ only in their high bits", _high_bits
    yield "keys with few bits set", _few_bits
    yield "consecutive keys in falling order", _descending
    yield "consecutive keys in random order", _shuffled
    yield "random keys in rising order", _sorted
    if n >= 2**24:
        yield "keys whose two halves are equal", _equal_halves
    powers = [2**j for j in (1, 3, 6, 8, 10, 12, 16, 20, 24, 28, 32, 40, 48, 56)]
    for stride in [*powers, 10, 100, 1000, 10**6, 10**9]:
        if 4 * stride <= n:
            yield f"keys {show_value(stride)} apart", functools.partial(strided, stride)


def special(n: int) -> Iterator[tuple[str, Keys]]:
    """Random keys after one that a sketch may take for "empty", or that a narrow type cuts."""
    for key in dict.fromkeys([0, n - 1, 2**31 - 1, 2**31, 2**32 - 1, 2**32]):
        if key < n:
            name = f"streams that start with the key {show_value(key)}"
            yield name, functools.partial(_starting_with, key)

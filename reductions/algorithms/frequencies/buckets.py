"""Rows of counters, in each of which an item has one bucket and perhaps a sign."""

from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.core.coins import Coins
from reductions.algorithms.counters import Counters
from reductions.plugins.too_large import COPIES

UNEVENNESS = 2.0**-32  # two items share a bucket with probability at most 1/columns plus this
_BLOCK = 1024  # of updates, whose hashes stay in the nearest cache


class Buckets(Counters):
    """Each row has its own pairwise independent functions.

    They are Dietzfelbinger's multiply-shift, on the two 32-bit halves of an item.
    """

    def __init__(self, rows: int, columns: int, coins: Coins, signs: bool) -> None:
        super().__init__(rows, columns, copies=COPIES + signs)  # negative counts are recoded
        # Signs have keys of their own, as the variance of a bucket needs them independent of it.
        shape = (rows, 2 if signs else 1, 3)
        self.keys = coins.generator("buckets").integers(2**64, size=shape, dtype=np.uint64)
        self.random_bits = 64 * self.keys.size

    def add(self, items: Array, weights: Array) -> None:
        """The caller has reserved room for the weights."""
        _add(self.values, self.keys, items, weights)

    def cells(self, item: Array) -> list[int]:
        """Where the one item of the array is, in the flattened table."""
        rows, columns = self.values.shape
        places, _ = _locate(self.keys, columns, item)
        return [row * columns + int(places[row, 0]) for row in range(rows)]

    def readings(self, items: Array) -> Array:
        """What each row says of each item: its bucket, times its sign."""
        places, signs = _locate(self.keys, self.values.shape[1], items)
        readings: Array = signs * np.take_along_axis(self.values, places, axis=1)
        return readings


def medians(readings: Array) -> Array:
    """Of each column, in integers. An even count gives the mean of the middle two, rounded down."""
    ordered, count = np.sort(readings, axis=0), len(readings)
    middle: Array = (ordered[(count - 1) // 2] + ordered[count // 2]) >> 1
    return middle


@kernel
def _hash(a: Any, b: Any, c: Any, item: int) -> Any:
    """32 pairwise independent bits."""
    word, half = np.uint64(item), np.uint64(32)
    return (a * (word & np.uint64(0xFFFFFFFF)) + b * (word >> half) + c) >> half


@kernel
def _locate_in_row(keys: Array, columns: int, items: Array, places: Array, signs: Array) -> None:
    """Hashing has loops of its own, which unlike the scattered additions use vector units."""
    a, b, c, width = keys[0, 0], keys[0, 1], keys[0, 2], np.uint64(np.uint32(columns))
    for i in range(len(items)):
        places[i] = _hash(a, b, c, items[i]) * width >> np.uint64(32)
    if len(keys) > 1:
        a, b, c = keys[1, 0], keys[1, 1], keys[1, 2]
        for i in range(len(items)):
            signs[i] = 1 - 2 * np.int64(_hash(a, b, c, items[i]) >> np.uint64(31))


@kernel
def _locate(keys: Array, columns: int, items: Array) -> tuple[Array, Array]:
    places = np.empty((len(keys), len(items)), np.int64)
    signs = np.ones((len(keys), len(items)), np.int64)
    for row in range(len(keys)):
        _locate_in_row(keys[row], columns, items, places[row], signs[row])
    return places, signs


@kernel
def _add(table: Array, keys: Array, items: Array, weights: Array) -> None:
    places, signs = np.empty(_BLOCK, np.int64), np.ones(_BLOCK, np.int64)
    for start in range(0, len(items), _BLOCK):
        block, amounts = items[start : start + _BLOCK], weights[start : start + _BLOCK]
        for row in range(len(table)):
            _locate_in_row(keys[row], table.shape[1], block, places, signs)
            counters = table[row]
            for i in range(len(block)):
                counters[np.uint64(places[i])] += signs[i] * amounts[i]

import bisect
import functools
import math
from typing import Any

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed
from commgames.coding.prime_field import high_word
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import Parameter, parameter, target_error
from reductions.algorithms.base import Unweighted, checked, random_seed, universe, zeros
from reductions.algorithms.buffering import Settled
from reductions.algorithms.frequencies.sizing import row_allowance
from reductions.algorithms.frequencies.subsets import random_subset
from reductions.algorithms.state import Reader

_WORD, _ONES = 64, 8  # the paper's w and √w
_LEAST_ROW_FAILURE = 0.02  # an empty row but for one pattern already fails 0.006 of the time
_VALUE = Parameter("value", int, low=1, high=2**63 - 1)


class XorTable(Unweighted):
    """XORs a sparse random pattern into one word of each row, and looks for most of it there.

    The paper's operations are `toggle(item, value)`, which puts a pair in or takes it out, and
    `holds(item, value)`. While the table has at most k pairs, of different items, `holds` errs with
    probability at most delta. That solves the instance of Figure 1, but it is no point query, since
    values do not add up.

    As a plug-in it is a filter for at most k different items. A second toggle would remove an item,
    so `update` toggles (item, 1) only if the table does not hold it, which probes the same words.
    A row counts as bad if the other items' patterns together cover half of this one's. While most
    rows are good, each answer about the item is right, whatever became of the others. The size
    comes from the exact probability of that. Unlike a Bloom filter, it can err on either side, and
    two tables cannot be merged: an item that is in both would cancel.
    """

    task = "membership"
    source = "Larsen, Nelson and Nguyễn 2015, section 4.1"
    random_bits = None
    _words = Settled[Array]()

    @checked
    def __init__(
        self,
        n: int = universe(default=2**62),
        k: int = parameter(1000, "the most items", low=1, high=2**30),
        delta: float = target_error(),
        seed: int = random_seed(),
    ) -> None:
        self.rows, self.columns = _size(k, delta)
        self._words = zeros((self.rows, self.columns), np.uint64)
        rng = Coins(seed).generator("xor table")
        self._keys = rng.integers(2**64, size=(self.rows, 2), dtype=np.uint64)

    def toggle(self, item: int, value: int = 1) -> None:
        _toggle(self._words, self._keys, self.items_in_range([item])[0], _VALUE.convert(value))

    def holds(self, item: int, value: int = 1) -> bool:
        listed = self.items_in_range([item])
        return bool(_holds(self._words, self._keys, listed[0], _VALUE.convert(value)))

    def query(self, item: int) -> bool:
        return self.holds(item)

    def query_many(self, items: npt.ArrayLike) -> Array:
        return _holds_each(self._words, self._keys, self.items_in_range(items))

    @property
    def probes_per_update(self) -> int:
        return self.rows

    @property
    def probes_per_query(self) -> int:
        return self.rows

    def dump(self) -> Bits:
        return Bits.from_array(self._words, _WORD)

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        words = reader.words(self._words.size, _WORD)
        reader.end()
        self._words = words.reshape(self._words.shape)

    def _insert(self, items: Array) -> None:
        _insert(self._words, self._keys, items)


def row_failure(k: int, columns: int) -> float:
    """The probability that other patterns cover at least half of a pair's, in its word.

    Each of k falls into that word by chance. One more is there for certain, which the paper leaves
    out: that of the same item with another value.
    """
    # A Markov chain on the number of covered ones, with a step for each other pattern.
    certain = np.zeros((_ONES + 1, _ONES + 1))
    for covered in range(_ONES + 1):
        bare = _ONES - covered
        for hit in range(bare + 1):
            patterns = math.comb(bare, hit) * math.comb(_WORD - bare, _ONES - hit)
            certain[covered, covered + hit] = patterns / math.comb(_WORD, _ONES)
    by_chance = certain / columns + np.eye(_ONES + 1) * (1 - 1 / columns)
    return float((certain[0] @ np.linalg.matrix_power(by_chance, k))[_ONES // 2 :].sum())


@functools.lru_cache(maxsize=256)
def _size(k: int, delta: float) -> tuple[int, int]:
    """The fewest rows that need not be nearly empty, and the fewest columns that keep δ."""
    rows = 1
    while (allowed := row_allowance(delta, rows, by_median=True)) < _LEAST_ROW_FAILURE:
        rows += 2
    return rows, 1 + bisect.bisect_left(
        range(1, 64 * k), True, key=lambda columns: row_failure(k, columns) <= allowed
    )


@kernel
def _place(keys: Array, columns: int, item: int, value: int) -> tuple[Any, Any]:
    """The paper's h(i) and σ(i, Δ), for one row."""
    column = high_word(keyed(keys[0], np.uint64(item)), np.uint64(columns))
    pair = keyed(keyed(keys[1], np.uint64(item)), np.uint64(value))
    return column, random_subset(pair, _ONES, _WORD)


@kernel
def _toggle(words: Array, keys: Array, item: int, value: int) -> None:
    for row in range(len(words)):
        column, pattern = _place(keys[row], words.shape[1], item, value)
        words[row, column] ^= pattern


@kernel
def _holds(words: Array, keys: Array, item: int, value: int) -> bool:
    votes = 0
    for row in range(len(words)):
        column, pattern = _place(keys[row], words.shape[1], item, value)
        common, ones = words[row, column] & pattern, 0
        while common:
            common, ones = common & (common - np.uint64(1)), ones + 1
        votes += 2 * ones >= _ONES
    return 2 * votes > len(words)


@kernel
def _holds_each(words: Array, keys: Array, items: Array) -> Array:
    held = np.empty(len(items), np.bool_)
    for i in range(len(items)):
        held[i] = _holds(words, keys, items[i], 1)
    return held


@kernel
def _insert(words: Array, keys: Array, items: Array) -> None:
    for item in items:
        if not _holds(words, keys, item, 1):
            _toggle(words, keys, item, 1)

import functools
import math
from typing import Any, Self

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed
from commgames.coding.prime_field import high_word
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Unweighted, checked, random_seed, universe, zeros
from reductions.algorithms.buffering import Settled
from reductions.algorithms.state import Reader


class BloomFilter(Unweighted):
    """Sets one bit of each row for an item, and says yes if all of the item's bits are set.

    It never misses an item. Each hash function has a row to itself, so rows are independent, and
    after k different items a false positive has probability (1 − (1 − 1/columns)^k)^rows exactly.
    For the usual single array that formula is too low at finite sizes. The table is the smallest
    that keeps delta: about 1.44·k·log(1/δ) bits.
    """

    task = "membership"
    source = "Bloom 1970, with a row for each hash function"
    random_bits = None
    one_sided = True
    _bytes = Settled[Array]()

    @checked
    def __init__(
        self,
        n: int = universe(default=2**62),
        k: int = parameter(1000, "the most items", low=1, high=2**40),
        delta: float = target_error(),
        seed: int = random_seed(),
    ) -> None:
        self.rows, self.columns = _size(k, delta)
        self._bytes = zeros(((self.rows * self.columns + 7) // 8,), np.uint8, copies=3)
        self._keys = Coins(seed).generator("bloom").integers(2**64, size=self.rows, dtype=np.uint64)

    def query(self, item: int) -> bool:
        return bool(self.query_many([item])[0])

    def query_many(self, items: npt.ArrayLike) -> Array:
        return _contains(self._bytes, self._keys, self.columns, self.items_in_range(items))

    def merge(self, other: Self) -> None:
        """Add the other's items. The limit k is on the two sets together."""
        self._bytes |= self._alike(other)._bytes

    def dump(self) -> Bits:
        return Bits.from_bytes(self._bytes.tobytes()).split(self.rows * self.columns)[0]

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        table = reader.bits(self.rows * self.columns)
        reader.end()
        self._bytes = np.frombuffer(table.to_bytes(), np.uint8).copy()

    def _insert(self, items: Array) -> None:
        _insert(self._bytes, self._keys, self.columns, items)


@functools.lru_cache(maxsize=256)
def _size(k: int, delta: float) -> tuple[int, int]:
    sizes = []
    for rows in range(1, 65):
        filled = delta ** (1 / rows)  # the share of a row that may be set
        columns = math.ceil(-1 / math.expm1(math.log1p(-filled) / k)) if filled < 1 else 1
        sizes.append((rows, columns))
    return min(sizes, key=math.prod)


@kernel
def _bit(keys: Array, columns: int, row: int, item: int) -> tuple[Any, Any]:
    """A byte of the table, and a mask."""
    place = row * columns + np.int64(
        high_word(keyed(keys[row], np.uint64(item)), np.uint64(columns))
    )
    return place >> 3, np.uint8(128 >> (place & 7))


@kernel
def _insert(table: Array, keys: Array, columns: int, items: Array) -> None:
    for row in range(len(keys)):
        for item in items:
            byte, mask = _bit(keys, columns, row, item)
            table[byte] |= mask


@kernel
def _contains(table: Array, keys: Array, columns: int, items: Array) -> Array:
    found = np.ones(len(items), np.bool_)
    for i in range(len(items)):
        for row in range(len(keys)):
            byte, mask = _bit(keys, columns, row, items[i])
            if not table[byte] & mask:
                found[i] = False
                break
    return found

"""Fast keyed hashes, which stand in for random functions."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel


@kernel
def mix(word: Any) -> Any:
    """The SplitMix64 finaliser: a bijection on uint64 in which each bit affects all others."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@kernel
def keyed(key: Any, item: Any) -> Any:
    """A uint64 hash. The key enters twice, so that no two keys give shifts of one function."""
    return mix(mix(np.uint64(item) ^ key) + key)


@kernel
def keyed_all(key: Any, items: Array) -> Array:
    hashes = np.empty(len(items), np.uint64)
    for i in range(len(items)):
        hashes[i] = keyed(key, items[i])
    return hashes


@dataclass(frozen=True)
class RandomFunction:
    """A map from integers below 2^64 to 64-bit words that takes no memory."""

    key: np.uint64

    def __call__(self, item: int) -> int:
        return int(self.of([item])[0])

    def of(self, items: Array | list[int]) -> Array:
        """The values at many items, as a uint64 array."""
        return keyed_all(self.key, np.array(items, np.uint64))


def prefix_hashes(key: bytes, string: Array, start: int, size: int, count: int) -> Array:
    """Independent one-bit hashes of string[start : start + i·size] for i = 1..count.

    Positions outside the string hold nothing. The work is one pass over the longest prefix.
    """
    data = string[max(start, 0) : max(start + count * size, 0)].tobytes()
    offset = min(start, 0)
    state = hashlib.blake2b(key=key, digest_size=1)
    digests = bytearray()
    for i in range(count):
        # The separator keeps prefixes apart that end beyond the string.
        state.update(data[max(offset + i * size, 0) : max(offset + (i + 1) * size, 0)] + b"|")
        digests += state.digest()
    return np.frombuffer(digests, np.uint8) & 1

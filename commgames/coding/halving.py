"""A random split of positions into disjoint levels of given sizes.

It has the law of cutting a uniform permutation into pieces, but reads and writes memory in order.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed

_FEW_FLIPS = 1024


def fixed_weight_bits(rng: np.random.Generator, length: int, weight: int) -> Array:
    """A uniform string with exactly `weight` ones: independent bits, of which a few are flipped."""
    fair = abs(2 * weight - length) <= _FEW_FLIPS
    words = np.asarray(rng.bit_generator.random_raw(length // (64 if fair else 8) + 2), "<u8")
    if fair:
        bits = np.unpackbits(words[1:].view(np.uint8), count=length)
    else:  # a biased bit takes a whole byte
        bits = (words[1:].view(np.uint8)[:length] < round(255 * weight / length)).view(np.uint8)
    _rebalance(bits, int(np.count_nonzero(bits)) - weight, words[0])
    return bits


class Split:
    """Each level takes a uniform subset of the positions left, and keeps them in order."""

    def __init__(self, sizes: Sequence[int], rng: np.random.Generator) -> None:
        self._sizes = sizes
        self._masks = [
            fixed_weight_bits(rng, sum(sizes[level:]), size)
            for level, size in enumerate(sizes[:-1])
        ]

    def deal(self, string: Array) -> list[Array]:
        """The bits of a string at each level."""
        levels, rest = [], np.array(string, np.uint8)
        for mask, size in zip(self._masks, self._sizes, strict=False):
            taken = np.empty(size + 1, np.uint8)
            _take(rest, mask, taken)
            levels.append(taken[:size])
            rest = rest[: len(rest) - size]
        return [*levels, rest]

    def position(self, level: int, index: int) -> int:
        """Where in the string the bit `deal(string)[level][index]` came from."""
        for earlier, mask in reversed(list(enumerate(self._masks[: level + 1]))):
            index = _select(mask, int(earlier == level), index)
        return int(index)


@kernel
def _rebalance(bits: Array, surplus: int, key: Any) -> None:
    """Flip random bits of the commoner kind. No position is favoured, so the result is uniform."""
    common, left, draw = int(surplus > 0), abs(surplus), 0
    while left:
        i = keyed(key, draw) % np.uint64(len(bits))
        draw += 1
        if bits[i] == common:
            bits[i] = 1 - common
            left -= 1


@kernel
def _take(rest: Array, mask: Array, taken: Array) -> None:
    """Move the masked entries to `taken`, which has one spare place, and close up the others."""
    count = np.uint64(0)
    for i in range(len(mask)):
        # Writing to both sides avoids a branch that would be mispredicted half of the time.
        bit, step = rest[i], np.uint64(mask[i])
        taken[count] = bit
        rest[np.uint64(i) - count] = bit
        count += step


@kernel
def _select(mask: Array, value: int, rank: int) -> int:
    """The place of the entry equal to `value` that has `rank` such entries before it."""
    start = 0
    while rank:  # the next `rank` entries cannot overshoot, and counting them is vectorised
        block, found = mask[start : start + rank], 0
        for i in range(len(block)):
            found += int(block[i] == value)
        start, rank = start + rank, rank - found
    while mask[start] != value:
        start += 1
    return start

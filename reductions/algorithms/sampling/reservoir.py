"""Reservoirs. Their coins are a hash of the place in the stream, so a handover changes nothing."""

from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed
from commgames.coding.packing import ceil_log2
from commgames.coding.prime_field import high_word
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import parameter
from reductions.algorithms.base import (
    Reference,
    Unweighted,
    Weighted,
    checked,
    random_seed,
    universe,
    zeros,
)
from reductions.algorithms.buffering import Settled
from reductions.algorithms.counters import Counters
from reductions.algorithms.state import Reader, packed


class _Slots(Reference):
    """The state is k items and the total weight so far."""

    task = "sample"
    p = 1
    delta = 0
    _slots = Settled[Array]()
    _total = Settled[Counters]()

    @checked
    def __init__(
        self,
        n: int = universe(),
        k: int = parameter(1, "the number of items that `sample` gives", low=1, high=2**24),
        seed: int = random_seed(),
    ) -> None:
        self._slots, self._total, self._coins = zeros((k,), copies=2), Counters(1), Coins(seed)
        self._key, self._width = self._coins.function("replace").key, ceil_log2(n)

    @property
    def random_bits(self) -> int:
        """No coin is used twice, so none would be stored."""
        return 0

    def _room(self) -> float:
        return self._total.room

    def _filled(self) -> int:
        raise NotImplementedError

    def sample(self) -> list[int]:
        """All the items in the reservoir."""
        return list(self._slots[: self._filled()].tolist())

    def query(self) -> int | None:
        """One of them, or None if the stream is empty."""
        filled = self._filled()
        return int(self._slots[self._coins.integer("slot", filled)]) if filled else None

    def dump(self) -> Bits:
        items = Bits.from_array(self._slots[: self._filled()], self._width)
        return packed(self._total.dump(), items)

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._total.load(reader)
        self._slots[: self._filled()] = reader.words(self._filled(), self._width)
        reader.end()


class Reservoir(_Slots, Unweighted):
    """Samples k places of a stream of unknown length, uniformly and without replacement.

    Khan's lectures, Algorithm 1 and Claim 2: the first k items fill the reservoir, and item number
    i then replaces a random one of them with probability k/i. It never fails.
    """

    source = "Khan's lectures, Algorithm 1"

    def _filled(self) -> int:
        return min(len(self._slots), int(self._total.values[0]))

    def _insert(self, items: Array) -> None:
        self._total.reserve(np.array([len(items)]))
        _replace(self._slots, self._total.values, self._key, items)


class WeightedReservoir(_Slots, Weighted):
    """Samples k items of a stream independently, each in proportion to its total weight.

    This is Algorithm 1 of Khan's lectures for one slot, with a whole weight taken in one step: an
    update replaces the slot's item with probability weight/(total so far). The k slots have their
    own coins, so they sample with replacement and an update takes time O(k). It never fails.
    """

    source = "after Khan's lectures, Algorithm 1"
    model = "insert-only"

    def _filled(self) -> int:
        return len(self._slots) if self._total.values[0] else 0

    def _add(self, items: Array, weights: Array) -> None:
        self._total.reserve(weights)
        _replace_by_weight(self._slots, self._total.values, self._key, items, weights)


@kernel
def _below(key: Any, total: int) -> int:
    """A number in range(total), each within 2^-64 of its share. A new total is a new coin."""
    return np.int64(high_word(keyed(key, total), np.uint64(total)))  # type: ignore[return-value]


@kernel
def _replace(slots: Array, total: Array, key: Any, items: Array) -> None:
    seen = total[0]
    for item in items:
        seen += 1
        slot = seen - 1 if seen <= len(slots) else _below(key, seen)
        if slot < len(slots):
            slots[slot] = item
    total[0] = seen


@kernel
def _replace_by_weight(slots: Array, total: Array, key: Any, items: Array, weights: Array) -> None:
    for slot in range(len(slots)):
        own_key, seen = np.uint64(keyed(key, slot)), total[0]
        for i in range(len(items)):
            seen += weights[i]
            if _below(own_key, seen) < weights[i]:
                slots[slot] = items[i]
    total[0] = seen

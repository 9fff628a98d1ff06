import math
from typing import Any, Self

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed, mix
from commgames.coding.packing import ceil_log2
from commgames.coding.prime_field import Field, add, field, random_primes, reduced_product
from commgames.coding.sources import PRIME
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Linear, checked, random_seed, universe, zeros
from reductions.algorithms.buffering import Settled
from reductions.algorithms.counters import Counters
from reductions.algorithms.state import Reader, packed

_COLUMN_FAILS = 1 / 4 + 1 / 32
_WIDEST = 62  # the bits of any item or count
_LEAST_MISTAKEN = 2.0**-51  # under 2^11 cells, each with a fingerprint of that many bits
_BLOCK = 256
_STRIDE = np.uint64(0x9E3779B97F4A7C15)  # SplitMix64's, here from one column to the next


class L0Sampler(Linear):
    """Draws a uniform non-zero entry, from a few columns of one-sparse cells.

    This is Sağlam 2011, Theorem 4.2, with s = 1 and repetition in place of a larger s. In each
    column an item climbs one level for each head that it tosses. A level is one cell, but the
    lowest is two, between which one more toss decides. A cell holds Σ x[i], Σ x[i]·i and a
    fingerprint Σ x[i]·h(i), which give away an entry that is alone in it.

    The last two sums are kept modulo a prime above n and `max_weight`. It is also so large that
    a wrong item or count has probability at most δ/100, or 2^-51 if that is more. A count past
    `max_weight` does harm only if the prime, which is random, divides it.

    A column fails with probability at most 1/4 + 1/32, and the hashes are taken as an oracle, under
    which all entries are alike. docs/algorithms.md has the proof.
    """

    task = "sample"
    source = "after Sağlam 2011, Theorem 4.2"
    p = 0
    estimates = True
    _counts = Settled[Counters]()
    _sums = Settled[Array]()

    @checked
    def __init__(
        self,
        n: int = universe(),
        delta: float = target_error(),
        seed: int = random_seed(),
        max_weight: int | None = parameter(
            None, "the most that ‖x‖₁ reaches; a low limit makes the state smaller", low=1
        ),
    ) -> None:
        coins, top = Coins(seed), ceil_log2(n) + 2
        mistaken = max(delta / 100, _LEAST_MISTAKEN)
        shape = (math.ceil(math.log(delta - mistaken, _COLUMN_FAILS)), top + 2)
        # Items, counts and values of h have up to `bits` bits, and the prime has one more.
        largest = max(n, max_weight or 2**_WIDEST, math.ceil(math.prod(shape) / mistaken))
        self._bits = bits = min(ceil_log2(largest), _WIDEST)
        prime = PRIME
        if bits < _WIDEST:
            [prime] = random_primes(1, bits + 1, coins.generator("prime"))
        self._n, self._hash = n, coins.function("cells")
        self._hashing = (self._hash.key, np.uint64(2**top - 1), np.uint64(2**bits - 1))
        self._field, self._counts = field(prime), Counters(*shape)
        self._sums = zeros((*shape, 2), np.uint64)  # the other two, divided by 2^64 in the field

    @property
    def random_bits(self) -> None:
        return None

    def _room(self) -> float:
        return self._counts.room

    def _add(self, items: Array, weights: Array) -> None:
        self._counts.reserve(weights)
        _add(self._counts.values, self._sums, items, weights, *self._hashing, self._field)

    def _combine(self, other: Self, sign: int) -> None:
        self._counts.combine(other._counts, sign)
        self._sums += other._sums if sign > 0 else self._field.prime - other._sums
        self._sums %= self._field.prime

    def query(self) -> tuple[int, int] | None:
        """An item and its exact count."""
        counts, sums = self._counts.values.T[::-1], self._sums.swapaxes(0, 1)[::-1]
        prime = int(self._field.prime)
        used = counts % prime != 0
        for count, (moment, check) in zip(counts[used].tolist(), sums[used].tolist(), strict=True):
            scale = 2**64 * pow(count, -1, prime)
            item = moment * scale % prime
            if item < self._n and check * scale % prime == self._hash(item) % 2**self._bits:
                return item, count
        return None

    def dump(self) -> Bits:
        return packed(self._counts.dump(), Bits.from_array(self._sums, self._bits + 1))

    def load(self, data: Bits) -> None:
        reader, counts = Reader(data), Counters(*self._counts.values.shape)
        counts.load(reader)
        sums = reader.words(self._sums.size, self._bits + 1).reshape(self._sums.shape)
        reader.end()
        self._counts, self._sums = counts, sums


@kernel
def _add(
    counts: Array,
    sums: Array,
    items: Array,
    weights: Array,
    key: Any,
    mask: Any,
    h_mask: Any,
    f: Field,
) -> None:
    # Hashing a block first, away from the table, lets the compiler use vector instructions.
    hashes, cells = np.empty(_BLOCK, np.uint64), np.empty((len(counts), _BLOCK), np.uint64)
    moments, checks = np.empty(_BLOCK, np.uint64), np.empty(_BLOCK, np.uint64)
    flat_counts, flat_sums = counts.ravel(), sums.ravel()  # one index is a fifth faster than two
    lift = np.int64(2**63 - 1) // np.int64(f.prime) * np.int64(f.prime)  # above any weight's size
    for start in range(0, len(items), _BLOCK):
        block, amounts = items[start : start + _BLOCK], weights[start : start + _BLOCK]
        for i in range(len(block)):
            hashes[i] = keyed(key, block[i])
        for i in range(len(block)):
            factor = np.uint64(amounts[i] + (amounts[i] >> 63 & lift))
            moments[i] = reduced_product(factor, np.uint64(block[i]), f)
            checks[i] = reduced_product(factor, hashes[i] & h_mask, f)
        for column in range(len(counts)):
            bottom = np.uint64(column * counts.shape[1])
            for i in range(len(block)):
                hashes[i] += _STRIDE
                cells[column, i] = bottom + _cell(mix(hashes[i]), mask)
        for i in range(len(block)):
            weight, moment, check = amounts[i], moments[i], checks[i]
            for column in range(len(counts)):
                cell = cells[column, i]
                first, second = cell + cell, cell + cell + np.uint64(1)
                flat_counts[cell] += weight
                flat_sums[first] = add(flat_sums[first], moment, f)
                flat_sums[second] = add(flat_sums[second], check, f)


@kernel
def _cell(tosses: Any, mask: Any) -> Any:
    """One more than the ones at the end of the word, within the mask, but 0 after two zeros."""
    one = np.uint64(1)
    run, count = tosses & ~(tosses + one) & mask, np.uint64(0)
    while run:  # the compiler knows this loop, and counts the ones in one instruction
        run &= run - one
        count += one
    return count + min(tosses & np.uint64(3), one)

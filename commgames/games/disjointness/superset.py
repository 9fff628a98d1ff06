"""Name a random set of density ½ that contains a given set, in about a bit for each element.

The named set holds whatever satisfies its own random equation over GF(2). The sender solves the
equations of her elements, a bucket at a time, and sends the solution. The right-hand side of any
other element is independent of that, so each is in the set by a fair coin of its own.
"""

import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.coding.retrieval import SEED_BITS, retrieve_all, solve
from commgames.coding.subsets import rank, unrank
from commgames.core.channel import Channel
from commgames.core.coins import Coins
from commgames.games.sparse_indexing.table_layout import LOAD


def superset_bits(size: int) -> int:
    """The length of the name, for a set of at least one element."""
    return _size_bits(size) + _buckets(size) * SEED_BITS + size


def send_superset(elements: Array, channel: Channel, coins: Coins) -> None:
    buckets = _deal(elements, _buckets(len(elements)), coins)
    bars = np.cumsum([len(bucket) + 1 for bucket in buckets[:-1]], dtype=int) - 1  # stars and bars
    sizes = rank(bars.tolist(), len(elements) + len(bars))
    channel.send(sizes, bits=_size_bits(len(elements)), label="bucket sizes")
    for bucket in buckets:
        seed, cells = solve(coins.function("equations").key, bucket, _sides(bucket, coins))
        channel.send(seed, bits=SEED_BITS, label="seed")
        channel.send_array(cells, label="superset")


async def keep_in_superset(own: Array, size: int, channel: Channel, coins: Coins) -> Array:
    """Those of `own` that are in the superset of the other party's `size` elements."""
    count = _buckets(size)
    bars = unrank(await channel.receive(bits=_size_bits(size)), size + count - 1, count - 1)
    lengths = np.diff([-1, *bars, size + count - 1]) - 1
    kept = []
    for bucket, length in zip(_deal(own, count, coins), lengths.tolist(), strict=True):
        seed = await channel.receive(bits=SEED_BITS)
        cells = (await channel.receive_array(length)).astype(np.uint64)
        values = retrieve_all(coins.function("equations").key, seed, cells, bucket)
        kept.append(bucket[values == _sides(bucket, coins)])
    return np.concatenate(kept)


def _buckets(size: int) -> int:
    return math.ceil(size / LOAD)


def _size_bits(size: int) -> int:
    return ceil_log2(math.comb(size + _buckets(size) - 1, size))


def _deal(elements: Array, count: int, coins: Coins) -> list[Array]:
    if count == 1:
        return [elements]
    bucket = (coins.function("bucket").of(elements) % np.uint64(count)).astype(np.int64)
    ends = np.cumsum(np.bincount(bucket, minlength=count))
    return np.split(elements[np.argsort(bucket)], ends[:-1])


def _sides(elements: Array, coins: Coins) -> Array:
    """The right-hand side of each element's equation."""
    return coins.function("side").of(elements) & np.uint64(1)

"""The filters and the count-min sketch of pyprobables.

All keep the library's own hash, FNV-1a. It takes no seed, so the items are salted.
"""

import math
from typing import Any, Self

import probables

from reductions.libraries.merging import check_alike
from reductions.libraries.salting import Key, as_bytes, salt, salted
from reductions.libraries.sizing import bloom_cells, check_cells, check_memory, check_rates

_BUCKET_BYTES = 96  # a Python list and the pointer to it, and 16 bytes when saved


class _Sketch:
    item_types = (int, str, bytes)

    def __init__(self, sketch: Any, seed: int, **sizes: float) -> None:
        self.sketch, self.salt = sketch, salt(seed)
        self.arguments = {**sizes, "seed": seed}

    def key(self, item: Key) -> str | bytes:
        key = salted(item, self.salt)
        return key if isinstance(key, str) else as_bytes(key)

    def dump(self) -> bytes:
        return bytes(self.sketch)

    def load(self, data: bytes) -> None:
        self.sketch = type(self.sketch).frombytes(data)


class _Filter(_Sketch):
    task = "membership"

    def update(self, item: Key) -> None:
        self.sketch.add(self.key(item))

    def query(self, item: Key) -> bool:
        return bool(self.sketch.check(self.key(item)))


class _Table(_Sketch):
    """An item only ever raises its cells, and tables of one size merge cell by cell."""

    one_sided = True

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        self._join(other.sketch)

    def _join(self, sketch: Any) -> None:
        self.sketch = self.sketch.union(sketch)

    def summary(self) -> dict[str, int]:
        return {"elements_added": self.sketch.elements_added}


class _Counts(_Table):
    model = "strict-turnstile"

    def update(self, item: Key, weight: int = 1) -> None:
        change = self.sketch.add if weight >= 0 else self.sketch.remove
        change(self.key(item), abs(weight))


class Bloom(_Filter, _Table):
    """pyprobables' Bloom filter.

    The library sizes it from k and delta. Its hash takes no seed, so the items are salted.
    """

    def __init__(self, k: int, delta: float, seed: int) -> None:
        check_rates(delta=delta)
        check_memory(bloom_cells(k, delta) / 8, copies=2.1, k=k)
        sketch = probables.BloomFilter(est_elements=k, false_positive_rate=delta)
        super().__init__(sketch, seed, k=k, delta=delta)


class CountingBloom(_Counts):
    """pyprobables' counting Bloom filter, which takes deletions.

    The library sizes it from k and delta, with 32 bits for each counter. Its hash takes no seed, so
    the items are salted.
    """

    task = "membership"

    def __init__(self, k: int, delta: float, seed: int) -> None:
        check_rates(delta=delta)
        check_memory(4 * bloom_cells(k, delta), copies=2.1, k=k)
        sketch = probables.CountingBloomFilter(est_elements=k, false_positive_rate=delta)
        super().__init__(sketch, seed, k=k, delta=delta)

    def query(self, item: Key) -> bool:
        return bool(self.sketch.check(self.key(item)))


class Cuckoo(_Filter):
    """pyprobables' cuckoo filter.

    The library's `init_error_rate` sizes it from k and delta. The saved bytes lack the length of a
    fingerprint, so delta is given again on loading, as the library asks. Its hash takes no seed, so
    the items are salted. It evicts by the global `random`, which an isolated audit seeds. It stores
    equal fingerprints once, so a deletion could remove another item, and none is passed on.
    """

    def __init__(self, k: int, delta: float, seed: int) -> None:
        check_rates(delta=delta)
        check_memory(k * _BUCKET_BYTES, copies=1, k=k)
        self.delta = delta
        super().__init__(probables.CuckooFilter.init_error_rate(delta, capacity=k), seed)

    def load(self, data: bytes) -> None:
        self.sketch = probables.CuckooFilter.frombytes(data, error_rate=self.delta)


class CountMin(_Counts):
    """pyprobables' count-min sketch.

    The library sizes it from an error rate and a confidence. Its hash takes no seed, so the items
    are salted. Its counters stop at 2^31 − 1, and the least of an item's counters is an estimate
    only while no count is negative.
    """

    task = "point-query"

    def __init__(self, epsilon: float, delta: float, seed: int) -> None:
        check_rates(epsilon=epsilon, delta=delta)
        cells = 2 / epsilon * math.ceil(-math.log2(delta))
        check_cells(cells, epsilon=epsilon)
        check_memory(4 * cells, copies=2.1, epsilon=epsilon)
        sketch = probables.CountMinSketch(confidence=1 - delta, error_rate=epsilon)
        super().__init__(sketch, seed, epsilon=epsilon, delta=delta)

    def _join(self, sketch: Any) -> None:
        self.sketch.join(sketch)

    def query(self, item: Key) -> int:
        return int(self.sketch.check(self.key(item)))

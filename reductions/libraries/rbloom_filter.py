import hashlib
from typing import Self

import rbloom

from reductions.libraries.merging import check_alike
from reductions.libraries.salting import Key, as_bytes
from reductions.libraries.sizing import bloom_cells, check_memory, check_rates


class RBloom:
    """rbloom's Bloom filter.

    The library saves a filter only with a hash that is the same in every process and fits a signed
    128-bit integer, so this one gives it BLAKE2, keyed by the seed. It merges only filters whose
    hash is the very same object, so the other filter is first copied with this one's.
    """

    task = "membership"
    item_types = (int, str, bytes)
    one_sided = True

    def __init__(self, k: int, delta: float, seed: int) -> None:
        check_rates(delta=delta)
        check_memory(bloom_cells(k, delta) / 8, copies=2, k=k)
        keyed = hashlib.blake2b(key=seed.to_bytes(4), digest_size=16)

        def hash_item(item: Key) -> int:
            state = keyed.copy()
            state.update(as_bytes(item))
            return int.from_bytes(state.digest(), signed=True)

        self.filter = rbloom.Bloom(k, delta, hash_item)
        self.arguments = {"k": k, "delta": delta, "seed": seed}

    def update(self, item: Key) -> None:
        self.filter.add(item)

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        self.filter.update(self._loaded(other.dump()))

    def query(self, item: Key) -> bool:
        return item in self.filter

    def summary(self) -> dict[str, float]:
        return {"bits": self.filter.size_in_bits, "items": self.filter.approx_items}

    def dump(self) -> bytes:
        return self.filter.save_bytes()

    def load(self, data: bytes) -> None:
        self.filter = self._loaded(data)

    def _loaded(self, data: bytes) -> rbloom.Bloom:
        check_memory(len(data), copies=1, k=self.arguments["k"])
        return rbloom.Bloom.load_bytes(data, self.filter.hash_func)

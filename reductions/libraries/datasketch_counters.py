"""The distinct counters of datasketch."""

from typing import Any, ClassVar, Self

import datasketch

from reductions.libraries.merging import check_alike
from reductions.libraries.salting import Key, as_bytes, salt, salted
from reductions.libraries.sizing import log_buckets


class HyperLogLog:
    """datasketch's HyperLogLog.

    It is sized by the standard error 1.04/√m of Flajolet, Fusy, Gandouet and Meunier 2007, to which
    the library refers. It takes no seed, so the items are salted before its own SHA-1 hashes them.
    """

    task = "distinct"
    item_types = (int, str, bytes)
    kind: ClassVar[Any] = datasketch.HyperLogLog

    def __init__(self, epsilon: float, delta: float, seed: int) -> None:
        self.sketch = self.kind(p=log_buckets(1.04, epsilon, delta, 4, 16))
        self.salt = salt(seed)
        self.arguments = {"epsilon": epsilon, "delta": delta, "seed": seed}

    def update(self, item: Key) -> None:
        self.sketch.update(as_bytes(salted(item, self.salt)))

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        self.sketch.merge(other.sketch)

    def query(self) -> float:
        return float(self.sketch.count())

    def summary(self) -> dict[str, int]:
        return {"registers": len(self.sketch), "empty": bool(self.sketch.is_empty())}

    def dump(self) -> bytes:
        data = bytearray(self.sketch.bytesize())
        self.sketch.serialize(data)
        return bytes(data)

    def load(self, data: bytes) -> None:
        self.sketch = self.kind.deserialize(data)


class HyperLogLogPlusPlus(HyperLogLog):
    """datasketch's HyperLogLog++, with 64-bit hashes and a correction for bias.

    It is sized as HyperLogLog is, by the standard error 1.04/√m, and its items are salted too.
    """

    kind = datasketch.HyperLogLogPlusPlus

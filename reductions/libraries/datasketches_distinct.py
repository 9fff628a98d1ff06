"""The distinct counters of Apache DataSketches."""

import math
from typing import Any, Self

import datasketches

from commgames.coding.compiled import Array
from commgames.core.errors import InputError
from reductions.libraries.merging import check_alike
from reductions.libraries.salting import salt, salted
from reductions.libraries.sizing import log_buckets


class _Counter:
    task = "distinct"
    item_types = (int, str)
    merges_across = ("epsilon",)

    def __init__(self, sketch: Any, epsilon: float, delta: float, seed: int) -> None:
        self.sketch, self.salt = sketch, salt(seed)
        self.arguments = {"epsilon": epsilon, "delta": delta, "seed": seed}

    def update(self, item: int | str) -> None:
        self.sketch.update(salted(item, self.salt))

    def update_many(self, items: Array) -> None:
        update = self.sketch.update
        for key in (items ^ self.salt).tolist():
            update(key)

    def query(self) -> float:
        return float(self.sketch.get_estimate())


class Hll(_Counter):
    """DataSketches' HyperLogLog, with buckets of 4, 6 or 8 bits.

    It is sized by the library's standard error after a merge, √((3·ln 2 − 1)/k) = 1.04/√k. It
    merges through `hll_union`, at the smaller of the two sizes. It takes no seed, so the items are
    salted.
    """

    def __init__(self, epsilon: float, delta: float, seed: int, bucket_bits: int = 4) -> None:
        if bucket_bits not in (4, 6, 8):
            raise InputError(f"bucket_bits must be 4, 6 or 8, not {bucket_bits}")
        log_k = log_buckets(math.sqrt(3 * math.log(2) - 1), epsilon, delta, 7, 21)
        kind = getattr(datasketches.tgt_hll_type, f"HLL_{bucket_bits}")
        super().__init__(datasketches.hll_sketch(log_k, kind), epsilon, delta, seed)

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        union = datasketches.hll_union(min(self.sketch.lg_config_k, other.sketch.lg_config_k))
        self.sketch = _filled(union, self.sketch, other.sketch).get_result(self.sketch.tgt_type)

    def summary(self) -> dict[str, int]:
        return {"log_k": self.sketch.lg_config_k, "empty": self.sketch.is_empty()}

    def dump(self) -> bytes:
        return bytes(self.sketch.serialize_compact())

    def load(self, data: bytes) -> None:
        self.sketch = datasketches.hll_sketch.deserialize(data)


class Cpc(_Counter):
    """DataSketches' compressed probabilistic counting (Lang 2017).

    It is sized by the library's standard error after a merge, ln 2/√k. It merges through
    `cpc_union`, at the smaller of the two sizes. It can be restored only with the default seed, so
    the items are salted instead.
    """

    def __init__(self, epsilon: float, delta: float, seed: int) -> None:
        log_k = log_buckets(math.log(2), epsilon, delta, 4, 26)
        super().__init__(datasketches.cpc_sketch(log_k), epsilon, delta, seed)

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        union = datasketches.cpc_union(min(self.sketch.lg_k, other.sketch.lg_k))
        self.sketch = _filled(union, self.sketch, other.sketch).get_result()

    def summary(self) -> dict[str, int]:
        return {"log_k": self.sketch.lg_k, "empty": self.sketch.is_empty()}

    def dump(self) -> bytes:
        return bytes(self.sketch.serialize())

    def load(self, data: bytes) -> None:
        self.sketch = datasketches.cpc_sketch.deserialize(data)


class Theta(_Counter):
    """DataSketches' theta sketch, which keeps the k least hashes.

    It is sized by the library's standard error, 1/√k, and saved with compression. A restored sketch
    is read-only, and so is a merged one. So later items go into a new one, and a union joins the
    two. The items are salted, as for the library's other counters.
    """

    def __init__(self, epsilon: float, delta: float, seed: int) -> None:
        self.log_k = log_buckets(1, epsilon, delta, 5, 26)
        self.read_only: list[Any] = []
        super().__init__(datasketches.update_theta_sketch(self.log_k), epsilon, delta, seed)

    def _whole(self, *more: Any) -> Any:
        union = datasketches.theta_union(self.log_k)
        return _filled(union, *self.read_only, self.sketch, *more).get_result()

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        self.log_k = min(self.log_k, other.log_k)
        self.read_only = [self._whole(other._whole())]

    def summary(self) -> dict[str, float]:
        whole = self._whole()
        return {"hashes": whole.num_retained, "theta": whole.theta}

    def query(self) -> float:
        return float(self._whole().get_estimate())

    def dump(self) -> bytes:
        return bytes(self._whole().serialize(compress=True))

    def load(self, data: bytes) -> None:
        self.read_only = [datasketches.compact_theta_sketch.deserialize(data)]


def _filled(union: Any, *sketches: Any) -> Any:
    for sketch in sketches:
        union.update(sketch)
    return union

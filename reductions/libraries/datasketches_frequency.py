"""The frequency sketches of Apache DataSketches."""

import itertools
import math
import struct
from typing import Self

from datasketches import (
    PyObjectSerDe,
    count_min_sketch,
    frequent_items_error_type,
    frequent_items_sketch,
)

from reductions.libraries.merging import check_alike
from reductions.libraries.salting import Key, as_bytes, salt, salted
from reductions.libraries.sizing import check_cells, check_memory, check_rates


class CountMin:
    """DataSketches' count-min sketch.

    It is sized by the library's `suggest_num_buckets` and `suggest_num_hashes`. It can be restored
    only with the default seed, so the items are salted instead. The least of an item's counters is
    an estimate only while no count is negative.
    """

    task = "point-query"
    model = "strict-turnstile"
    item_types = (int, str)
    one_sided = True

    def __init__(self, epsilon: float, delta: float, seed: int) -> None:
        check_rates(epsilon=epsilon, delta=delta)
        rows = count_min_sketch.suggest_num_hashes(1 - delta)
        check_cells(cells := rows * math.e / epsilon, epsilon=epsilon)
        check_memory(8 * cells, copies=3, epsilon=epsilon)
        self.sketch = count_min_sketch(rows, count_min_sketch.suggest_num_buckets(epsilon))
        self.salt = salt(seed)
        self.arguments = {"epsilon": epsilon, "delta": delta, "seed": seed}

    def update(self, item: int | str, weight: int = 1) -> None:
        self.sketch.update(salted(item, self.salt), float(weight))

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        self.sketch.merge(other.sketch)

    def query(self, item: int | str) -> float:
        return float(self.sketch.get_estimate(salted(item, self.salt)))

    def summary(self) -> dict[str, float]:
        return {"total_weight": self.sketch.total_weight}

    def dump(self) -> bytes:
        return bytes(self.sketch.serialize())

    def load(self, data: bytes) -> None:
        self.sketch = count_min_sketch.deserialize(data)


class FrequentItems:
    """DataSketches' frequent items, a variant of Misra and Gries's counters.

    The library guarantees bounds on each count that are at most ε·‖x‖₁ apart. This takes the least
    table whose `get_epsilon_for_lg_size` is under φ/2, and lists the items whose upper bound
    reaches φ·‖x‖₁. So it claims never to fail.

    The library leaves the format of saved items to its user. The one that it offers for text
    cannot restore anything but ASCII, so this brings its own.
    """

    task = "heavy-hitters"
    model = "insert-only"
    p = 1
    delta = 0
    item_types = (int, str, bytes)
    one_sided = True

    def __init__(self, phi: float) -> None:
        check_cells(7 / phi, phi=phi)
        epsilon = frequent_items_sketch.get_epsilon_for_lg_size
        log_size = next(size for size in itertools.count(3) if epsilon(size) < phi / 2)
        self.sketch, self.phi = frequent_items_sketch(log_size), phi
        self.arguments = {"phi": phi}

    def update(self, item: Key, weight: int = 1) -> None:
        self.sketch.update(item, weight)

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        self.sketch.merge(other.sketch)

    def query(self) -> list[Key]:
        # The library lists what is above its threshold. Rounding must not lose an item just on φ.
        threshold = max(0, math.ceil(self.phi * self.sketch.total_weight * (1 - 1e-12)) - 1)
        rows = self.sketch.get_frequent_items(
            frequent_items_error_type.NO_FALSE_NEGATIVES, threshold
        )
        return [item for item, *_ in rows]

    def summary(self) -> dict[str, int]:
        return {"total_weight": self.sketch.total_weight, "items": self.sketch.num_active_items}

    def dump(self) -> bytes:
        return bytes(self.sketch.serialize(_ItemFormat()))

    def load(self, data: bytes) -> None:
        self.sketch = frequent_items_sketch.deserialize(data, _ItemFormat())


class _ItemFormat(PyObjectSerDe):  # type: ignore[misc]
    """An item starts with a signed number of 8 bytes. If that is not negative, it is the item.

    Otherwise it is −1 − 2·length, less one more for text, and `length` bytes follow.
    """

    def get_size(self, item: Key) -> int:
        return len(self.to_bytes(item))

    def to_bytes(self, item: Key) -> bytes:
        if not isinstance(item, str | bytes):
            return struct.pack("<q", item)
        body = as_bytes(item)
        return struct.pack("<q", -1 - 2 * len(body) - isinstance(item, str)) + body

    def from_bytes(self, data: bytes, offset: int) -> tuple[Key, int]:
        (number,) = struct.unpack_from("<q", data, offset)
        if number >= 0:
            return number, 8
        length, is_text = divmod(-1 - number, 2)
        body = data[offset + 8 : offset + 8 + length]
        return body.decode(errors="surrogatepass") if is_text else body, 8 + length

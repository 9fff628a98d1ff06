"""Datadog's DDSketch."""

import math
from typing import Any, Self

import ddsketch
from ddsketch.pb.proto import DDSketchProto, pb

from reductions.libraries.merging import check_alike
from reductions.libraries.sizing import check_cells, check_rates


class DDSketch:
    """Datadog's DDSketch (Masson, Rim and Lee 2019), which counts the items in geometric buckets.

    The library guarantees a relative error of ε, so this claims never to fail. It is the default
    sketch, which never collapses buckets: those that do give up the guarantee at one end.

    It is saved in the library's own protobuf format. That spends a double on each bucket from the
    least item's to the greatest's, empty or not. Doubles count exactly up to 2^53.
    """

    task = "relative-quantile"
    model = "insert-only"
    delta = 0

    def __init__(self, n: int, epsilon: float) -> None:
        check_rates(epsilon=epsilon)
        check_cells(math.log(n) / (2 * epsilon), epsilon=epsilon)
        self.sketch: Any = ddsketch.DDSketch(epsilon)
        self.arguments = {"n": n, "epsilon": epsilon}

    def update(self, item: int, weight: int = 1) -> None:
        if weight:  # the library refuses 0
            self.sketch.add(item, weight)

    def merge(self, other: Self) -> None:
        check_alike(self, other)
        self.sketch.merge(other.sketch)

    def query(self, q: float) -> float | None:
        value: float | None = self.sketch.get_quantile_value(q)
        return value

    def summary(self) -> dict[str, float]:
        """The library says that its format loses the sum and the extremes, so they are left out."""
        return {"length": self.sketch.count}

    def dump(self) -> bytes:
        return bytes(DDSketchProto.to_proto(self.sketch).SerializeToString())

    def load(self, data: bytes) -> None:
        self.sketch = DDSketchProto.from_proto(pb.DDSketch.FromString(data))

"""DataSketches' HyperLogLog. In 5.2.0, a union forgets a first sketch that it had to shrink."""

import math
from statistics import NormalDist

from datasketches import hll_sketch, hll_union


class Union:
    task = "distinct"
    merges_across = ("epsilon",)

    def __init__(self, epsilon, delta):
        # The standard error after a union is 1.04/√k.
        k = (1.04 * NormalDist().inv_cdf(1 - delta / 2) / epsilon) ** 2
        self.sketch = hll_sketch(max(7, math.ceil(math.log2(k))))

    def update(self, item):
        self.sketch.update(item)

    def merge(self, other):
        union = hll_union(min(self.sketch.lg_config_k, other.sketch.lg_config_k))
        union.update(self.sketch)
        union.update(other.sketch)
        self.sketch = union.get_result()

    def query(self):
        return self.sketch.get_estimate()

    def dump(self):
        return self.sketch.serialize_compact()

    def load(self, data):
        self.sketch = hll_sketch.deserialize(data)

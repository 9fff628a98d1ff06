"""The count-min sketch of bounter. In 1.2.0, its default cells overflow at 2^32."""

import math

from bounter import CountMinSketch


class CountMin:
    task = "point-query"
    model = "insert-only"

    def __init__(self, epsilon, delta):
        width = 2 ** math.ceil(math.log2(math.e / epsilon))
        self.sketch = CountMinSketch(width=width, depth=math.ceil(math.log(1 / delta)))

    def update(self, item, weight):
        self.sketch.increment(str(item), weight)

    def query(self, item):
        return self.sketch[str(item)]

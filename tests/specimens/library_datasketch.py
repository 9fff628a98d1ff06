"""datasketch's HyperLogLog. In 2.0.0, it is biased at about 2.5 times its number of registers."""

from datasketch import HyperLogLog


class Counter:
    """The standard error is 1.04/√4096, and a normal error passes 2.576 of them 1% of the time."""

    task = "distinct"
    epsilon = 2.576 * 1.04 / 64
    delta = 0.01

    def __init__(self):
        self.sketch = HyperLogLog(p=12)

    def update(self, item):
        self.sketch.update(str(item).encode())

    def query(self):
        return self.sketch.count()

"""The package bloom-filter. In 1.3, consecutive keys give far too many false positives."""

from bloom_filter import BloomFilter


class Filter:
    task = "membership"

    def __init__(self, k, delta):
        self.filter = BloomFilter(max_elements=k, error_rate=delta)

    def update(self, item):
        self.filter.add(item)

    def query(self, item):
        return item in self.filter

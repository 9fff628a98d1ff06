"""Quick sketches that err at an exact multiple of their delta, and keep everything otherwise."""

import numpy as np


def chance(seed, values):
    """A number in [0, 1) for each value, by the finaliser of SplitMix64."""
    z = np.array(values, np.uint64, ndmin=1) + np.uint64(seed * 0x9E3779B97F4A7C15 % 2**64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)) * 2:
        z = (z ^ (z >> np.uint64(shift))) * np.uint64(factor)
    return (z ^ (z >> np.uint64(31))) / 2.0**64


class Keeper:
    def __init__(self, seed, delta=0.01, excess=1.0):
        self.seed, self.rate, self.items = seed, delta * excess, np.zeros(0, np.int64)

    def update(self, item):
        self.update_many([item])

    def update_many(self, items):
        self.items = np.append(self.items, items)

    def merge(self, other):
        self.update_many(other.items)

    def dump(self):
        return self.items.tobytes()

    def load(self, data):
        self.items = np.frombuffer(data, np.int64)


class Filter(Keeper):
    """Its false positives grow with its load, up to the rate when it is full."""

    task = "membership"
    k = 1000

    def errs(self, items):
        return chance(self.seed, items) < self.rate * len(self.items) / self.k

    def query_many(self, items):
        return np.isin(items, self.items) | self.errs(items)

    def query(self, item):
        return self.query_many([item])[0]


class EachAnswer(Filter):
    """Each answer is wrong at the rate, at any size, and for members too."""

    def query_many(self, items):
        return np.isin(items, self.items) ^ (chance(self.seed, items) < self.rate)


class AllAtOnce(Filter):
    """For that share of the seeds, every answer is wrong."""

    def query_many(self, items):
        return np.isin(items, self.items) ^ (chance(self.seed, 0)[0] < self.rate)


class Count(Keeper):
    """Exact, but far off at the rate, for each size independently."""

    task = "distinct"
    max_weight = 2**12

    def query(self):
        count = len(np.unique(self.items))
        return 2 * count + 1 if chance(self.seed, count)[0] < self.rate else count


class FixedHash(Count):
    """It takes no seed, so whether it fails depends on the keys alone."""

    def __init__(self, delta=0.01, excess=1.0):
        super().__init__(0, delta, excess)

    def query(self):
        keys = np.unique(self.items)
        fails = len(keys) > 1 and chance(1, keys).sum() % 1 < self.rate
        return 2 * len(keys) if fails else len(keys)

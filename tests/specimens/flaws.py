"""Sketches with one narrow flaw each, on top of bases that keep everything."""

import os
import pickle
import time
from collections import Counter

import numpy as np


class Vector:
    task = "point-query"
    model = "turnstile"
    delta = 0.01

    def __init__(self, epsilon=0.05):
        self.x = Counter()

    def key(self, item):
        return item

    def update(self, item, weight=1):
        self.x[self.key(item)] += weight

    def query(self, item):
        return self.x[self.key(item)]

    def merge(self, other):
        self.x.update(other.x)

    def dump(self):
        return pickle.dumps(dict(self.x))

    def load(self, data):
        self.x = Counter(pickle.loads(data))


class Keys:
    task = "distinct"
    delta = 0.01

    def __init__(self, epsilon=0.1):
        self.keys = set()

    def key(self, item):
        return item

    def update(self, item):
        self.keys.add(self.key(item))

    def query(self):
        return len(self.keys)

    def merge(self, other):
        self.keys |= other.keys

    def dump(self):
        return pickle.dumps(self.keys)

    def load(self, data):
        self.keys = pickle.loads(data)


class OffInABand(Keys):
    """Too high by 15% for a quarter of an octave."""

    def __init__(self, start=5000):
        super().__init__()
        self.start = start

    def query(self):
        return len(self.keys) * (1.15 if 1 <= len(self.keys) / self.start < 2**0.25 else 1)


class LostAtOneSize(Keys):
    def __init__(self, size=37):
        super().__init__()
        self.size = size

    def dump(self):
        return pickle.dumps(set() if len(self.keys) == self.size else self.keys)


class VectorLostAtOneSize(Vector):
    def dump(self):
        return pickle.dumps({} if len(self.x) == 93 else dict(self.x))


class DumpEmpties(Keys):
    def dump(self):
        data, self.keys = super().dump(), set()
        return data


class LowBitsOnly(Keys):
    def key(self, item):
        return item % 2**24


class ZeroMeansEmpty(Vector):
    def update(self, item, weight=1):
        super().update(item, weight * bool(item))


class Text(Keys):
    item_types = (int, str)


class CutsLongText(Text):
    def key(self, item):
        return item[:64] if isinstance(item, str) else item


class SixteenBitKeys(Vector):
    def __init__(self, n=2**32):
        super().__init__()

    def key(self, item):
        return item % 2**16


class CountsRuns(Keys):
    """Recognises an item only if it came just before."""

    last = None

    def update(self, item):
        if item != self.last:
            self.keys.add((item, len(self.keys)))
        self.last = item


class StopsAtZero(Vector):
    def update(self, item, weight=1):
        self.x[item] = max(0, self.x[item] + weight)


class Wraps(Vector):
    def __init__(self, bits=16):
        super().__init__()
        self.bits = bits

    def query(self, item):
        return (self.x[item] + 2**self.bits) % 2 ** (self.bits + 1) - 2**self.bits


class NarrowDump(Vector):
    def dump(self):
        return pickle.dumps({item: min(count, 2**24) for item, count in self.x.items()})


class LoopsOverWeights(Vector):
    def update(self, item, weight=1):
        for _ in range(abs(weight)):
            pass
        super().update(item, weight)


class StaleForEachItem(Vector):
    def query(self, item):
        return vars(self).setdefault("answers", {}).setdefault(item, super().query(item))


class StaleAfterMerge(Keys):
    answer = None

    def update(self, item):
        self.answer = None
        super().update(item)

    def query(self):
        self.answer = super().query() if self.answer is None else self.answer
        return self.answer


class MergeTakesTheLarger(Vector):
    def merge(self, other):
        self.x |= other.x


class MergeSharesMemory(Keys):
    def merge(self, other):
        self.keys = self.keys | other.keys if self.keys else other.keys


class MergeReturnsTheUnion(Keys):
    def merge(self, other):
        union = type(self)()
        union.keys = self.keys | other.keys
        return union


class MergeAcrossItsOwnSize(Keys):
    """A merge with a larger sketch loses that one."""

    merges_across = ("log_size",)

    def __init__(self, log_size=4):
        super().__init__()
        self.log_size = log_size

    def merge(self, other):
        if other.log_size <= self.log_size:
            super().merge(other)

    def dump(self):
        return super().dump() + bytes(2**self.log_size)


class MergesAnySeed(Keys):
    def __init__(self, seed):
        super().__init__()
        self.seed = seed

    def key(self, item):
        return item, self.seed


class SortedBatches(Vector):
    def query_many(self, items):
        return [self.query(item) for item in sorted(items.tolist())]


class ShortBatches(Vector):
    def query_many(self, items):
        return [self.query(item) for item in items.tolist()[:1000]][: len(items) - 1]


class OnlyBatchesWork(Vector):
    def update(self, item, weight=1):
        super().update(item)

    def update_many(self, items, weights):
        for pair in zip(items.tolist(), weights.tolist(), strict=True):
            super().update(*pair)


class SlightlyLow(Vector):
    """Always within epsilon."""

    model = "insert-only"
    one_sided = True

    def query(self, item):
        return self.x[item] - (self.x[item] > 100)


class SummaryForgotten(Keys):
    updates = 0

    def update(self, item):
        self.updates += 1
        super().update(item)

    def summary(self):
        return {"updates": self.updates, "keys": len(self.keys)}


class Static:
    """Built once, like an xor filter."""

    task = "membership"
    static = True
    one_sided = True
    item_types = (str, bytes)
    delta = 0

    def __init__(self, k=200):
        self.waiting, self.built = [], None

    def update(self, item):
        assert self.built is None
        assert isinstance(item, str | bytes)
        self.waiting.append(item)

    def build(self):
        self.built = frozenset(self.waiting) if self.built is None else self.built
        return self.built

    def query(self, item):
        return item in self.build()

    def dump(self):
        return pickle.dumps(self.build())

    def load(self, data):
        self.built = pickle.loads(data)


class StaticLostAtOneSize(Static):
    def dump(self):
        return pickle.dumps(frozenset() if len(self.build()) == 171 else self.built)


class Huge(Keys):
    def dump(self):
        return bytes(2**26 + 1)


class HugePickle:
    task = "distinct"

    def __init__(self):
        self.table = np.zeros(2**31, np.uint8)

    def update(self, item):
        pass

    def query(self):
        return 0


class AcceptsZero:
    """Its hash is fixed, and the key 0 always collides. It stores its seed and does not use it."""

    task = "membership"

    def __init__(self, seed, delta=0.01, k=100):
        self.seed, self.marks = seed, {0}

    def mark(self, item):
        return item

    def update(self, item):
        self.marks.add(self.mark(item))

    def query(self, item):
        return self.mark(item) in self.marks


class AcceptsZeroUnderEverySeed(AcceptsZero):
    def mark(self, item):
        return item * (2 * self.seed + 1)


class MergeForgetsTheTotal(Vector):
    """Its total is unsigned in the dump."""

    total, model = 0, "strict-turnstile"

    def update(self, item, weight=1):
        self.total += weight
        super().update(item, weight)

    def dump(self):
        return super().dump() + self.total.to_bytes(8)

    def load(self, data):
        super().load(data[:-8])
        self.total = int.from_bytes(data[-8:])


class MergeAcrossP(MergeAcrossItsOwnSize):
    merges_across = ("p", "label")

    def __init__(self, p=4, label="a"):
        super().__init__(p)


class MergesAcrossALabel(Keys):
    merges_across = ("label",)

    def __init__(self, label="a"):
        super().__init__()


class OffersNoMerge(Keys):
    def merge(self, other):
        raise NotImplementedError


class DiesOfAnotherSeed(MergesAnySeed):
    def merge(self, other):
        if other.seed != self.seed:
            os._exit(3)
        super().merge(other)


class SlowQueries(Vector):
    def query(self, item):
        time.sleep(0.001)
        return super().query(item)


class FailsOnOneKeyAlone(Keys):
    def query(self):
        return super().query() + (self.keys == {0})


class RarelyMissesOne:
    """Under one seed in ten, a full filter misses one of its members."""

    task = "membership"
    one_sided = True
    delta = 0.01

    def __init__(self, k, seed):
        self.items, self.unlucky, self.seen = set(), seed % (10 * k), 0

    def update(self, item):
        if self.seen != self.unlucky or not 10 < self.seen < 990:
            self.items.add(item)
        self.seen += 1

    def query(self, item):
        return item in self.items


class BlindInBetween:
    """Finds a duplicate if few items are missing or many, as exact recovery and watching would."""

    task = "duplicate"
    delta = 0.05

    def __init__(self, n):
        self.n, self.x = n, Counter()

    def update(self, item):
        self.x[item] += 1

    def query(self):
        blind = 8 < self.n - len(self.x) < self.n / 16
        return None if blind else self.x.most_common(1)[0][0]

    def dump(self):
        return pickle.dumps(self.x)

    def load(self, data):
        self.x = pickle.loads(data)

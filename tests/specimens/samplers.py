"""Samplers that always name a non-zero item, fairly or not."""

import json
import random
from collections import Counter


class Fair:
    task = "sample"
    delta = 0

    def __init__(self, seed, p):
        self.rng, self.p, self.counts = random.Random(seed), p, Counter()

    def update(self, item, weight):
        self.counts[item] += weight

    def chance(self, item, count):
        return abs(count) ** self.p

    def query(self):
        entries = {item: count for item, count in sorted(self.counts.items()) if count}
        chances = [self.chance(*entry) for entry in entries.items()]
        return self.rng.choices(list(entries), chances)[0] if entries else None

    def dump(self):
        return json.dumps([entry for entry in self.counts.items() if entry[1]]).encode()

    def load(self, data):
        self.counts = Counter(dict(json.loads(data)))


class Unweighted(Fair):
    def chance(self, item, count):
        return 1


class FavoursLowItems(Fair):
    def chance(self, item, count):
        return super().chance(item, count) * (2.5 if item < 8 else 1)


class AdmitsItsBias(FavoursLowItems):
    epsilon = 1


class Reservoir:
    task = "sample"
    delta = 0
    p = 1

    def __init__(self):
        self.seen, self.kept = 0, None

    def update(self, item):
        self.seen += 1
        if random.randrange(self.seen) == 0:
            self.kept = item

    def query(self):
        return self.kept

    def dump(self):
        return json.dumps([self.seen, self.kept]).encode()

    def load(self, data):
        self.seen, self.kept = json.loads(data)


class ForgetfulReservoir(Reservoir):
    def load(self, data):
        self.kept = json.loads(data)[1]


class RarelyRaises(Fair):
    """Only on the first stream of the check `sampling`, under about one seed in fifty."""

    def query(self):
        if sum(map(abs, self.counts.values())) == 20 and self.rng.random() < 0.02:
            raise ArithmeticError("an unlucky seed")
        return super().query()


class MergesByACoin(Reservoir):
    """Takes the other's item half of the time, however many items each has seen."""

    def merge(self, other):
        self.seen += other.seen
        if self.kept is None or (other.kept is not None and random.random() < 0.5):
            self.kept = other.kept


class Priority:
    """Keeps the item with the highest random priority. Equal seeds give equal priorities."""

    task = "sample"
    delta = 0
    p = 1

    def __init__(self, seed):
        self.rng, self.best = random.Random(seed), (0, None)

    def update(self, item):
        self.best = max(self.best, (self.rng.random(), item))

    def merge(self, other):
        self.best = max(self.best, other.best)

    def query(self):
        return self.best[1]


class NeverDraws(Reservoir):
    def query(self):
        return None


class StopsSampling(Reservoir):
    def update(self, item):
        if self.seen < 10_000:
            super().update(item)


class CoinsStartAgain(Reservoir):
    def __init__(self, seed):
        super().__init__()
        self.rng = random.Random(seed)

    def update(self, item):
        self.seen += 1
        if self.rng.random() < 1 / self.seen:
            self.kept = item

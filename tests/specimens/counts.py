"""Estimators that keep every count, and are wrong only where no reduction looks."""

import json
import math
from fractions import Fraction


class Counts:
    task = "distinct"
    delta = 0.01

    def __init__(self, max_weight):
        self.counts = {}

    def update(self, item, weight):
        self.counts[item] = self.counts.get(item, 0) + weight

    def query(self):
        return Fraction(sum(map(bool, self.counts.values())))

    def dump(self):
        return json.dumps(list(self.counts.items())).encode()

    def load(self, data):
        self.counts = dict(json.loads(data))


class BlindToFew(Counts):
    def query(self):
        return super().query() * (super().query() > 500)


class DeletionsInsert(Counts):
    model = "turnstile"

    def update(self, item, weight):
        super().update(item, abs(weight))


class F2(Counts):
    task = "moment"

    def query(self):
        return sum(count**2 for count in self.counts.values())


class FiniteMoments(Counts):
    task = "moment"

    def __init__(self, p):
        if p == math.inf:
            raise ValueError("p must be finite")
        self.counts, self.p = {}, p

    def query(self):
        return sum(abs(count) ** self.p for count in self.counts.values())


class DropsLightCounts(Counts):
    task = "point-query"
    model = "strict-turnstile"

    def query(self, item):
        return self.counts.get(item, 0)

    def dump(self):
        return json.dumps(sorted(self.counts.items(), key=lambda pair: pair[1])[-60:]).encode()


class StaticCounts(Counts):
    static = True

    def load(self, data):
        super().load(data)
        self.update = None

"""Sketches whose state does, or does not, survive a handover."""

import ctypes
import json
import os
import random
import sys
import time

import numpy as np


class Exact:
    task = "membership"
    delta = 0

    def __init__(self, k=20):
        self.k, self.items = k, []

    def update(self, item):
        self.items.append(item)

    def query(self, item):
        return item in self.items

    def dump(self):
        return json.dumps(self.items).encode()

    def load(self, data):
        self.items = json.loads(data)


class DropsTheLast(Exact):
    def dump(self):
        return json.dumps(self.items[:-1]).encode()


class LosesTheNewest(DropsTheLast):
    delta = 0.1


class LosesLittleWithNoDelta:
    """Each item is lost with probability 1/20."""

    task = "membership"

    def __init__(self, k, seed):
        self.rng, self.items = random.Random(seed), set()

    def update(self, item):
        self.items.add(item)

    def query(self, item):
        return item in self.items

    def dump(self):
        return json.dumps([item for item in self.items if self.rng.random() > 0.05]).encode()

    def load(self, data):
        self.items = set(json.loads(data))


class LosesLittle(LosesLittleWithNoDelta):
    delta = 0.1


class ComparesItsCoins(Exact):
    def __init__(self, seed, k=20):
        super().__init__(k)
        assert random.random() != random.Random(seed).random()
        assert np.random.random() != np.random.RandomState(seed).random()


class DeafAfterEmpty(Exact):
    def load(self, data):
        super().load(data)
        if not self.items:
            self.update = lambda item: None


class BadWhenTiny(Exact):
    def load(self, data):
        super().load(data)
        self.items *= len(self.items) > 5


class BadWhenOverfull(Exact):
    def dump(self):
        return json.dumps(self.items[: self.k]).encode()


class RaisesOnEmptyLoad(Exact):
    def load(self, data):
        super().load(data)
        self.largest = max(self.items)  # fails on nothing


class ProcessBound(Exact):
    def update(self, item):
        super().update(hash(str(item)))

    def query(self, item):
        return super().query(hash(str(item)))


class DumpsText(Exact):
    def dump(self):
        return json.dumps(self.items)


class RefusesWhenOverfull(Exact):
    def update(self, item):
        if len(self.items) == self.k:
            raise OverflowError("full")
        super().update(item)


class LoopsWhenOverfull(Exact):
    def update(self, item):
        while len(self.items) == self.k:
            time.sleep(0.01)
        super().update(item)


class HonestlyRandom(Exact):
    delta = 0.2

    def query(self, item):
        return super().query(item) != (random.random() < 0.1)


class Printing(Exact):
    print("on import")

    def update(self, item):
        print("on update")
        os.write(1, b"past Python\n")
        super().update(item)


class Raising(Exact):
    def update(self, item):
        super().update(item if item % 5 else item // 0)  # raises here


class Hanging(Exact):
    def query(self, item):
        while True:  # hangs here
            pass


class Exiting(Exact):
    def dump(self):
        sys.exit("goodbye")  # exits here


class Crashing(Exact):
    def load(self, data):
        ctypes.string_at(0)  # crashes here


class CrashingRarely(Exact):
    """Few seeds do it."""

    def __init__(self, seed, k=20):
        super().__init__(k)
        self.seed = seed

    def query(self, item):
        if self.seed % 97 == 0 and item in self.items:
            ctypes.string_at(0)  # crashes rarely here
        return super().query(item)


class TwoPasses:
    """Names the half with an odd count in one pass, and keeps only that half in the next."""

    task = "odd-item"
    delta = 0
    passes = 2

    def __init__(self, n):
        self.n, self.state = n, {"half": None, "lower": 0, "odd": []}

    def update(self, item):
        lower = item < self.n // 2
        self.state["lower"] ^= lower
        if self.state["half"] == lower:
            self.state["odd"] = sorted({item} ^ {*self.state["odd"]})

    def next_pass(self):
        self.state["half"] = bool(self.state["lower"])

    def query(self):
        return min(self.state["odd"], default=None)

    def dump(self):
        return json.dumps(self.state).encode()

    def load(self, data):
        self.state = json.loads(data)

"""Count-min sketches that offer `cells`: honest ones in several layouts and tasks, and others."""

import hashlib
import itertools
import json
import math
import os
import statistics
import struct

from commgames import Bits


class CountMin:
    """Little-endian 32-bit counters, row by row. It makes no claim."""

    task = "point-query"
    model = "strict-turnstile"
    header, order, code = b"", "<", "i"

    def __init__(self, seed, width=8, depth=2):
        self.seed, self.width, self.depth = seed, width, depth
        self.counts = [0] * (width * depth)

    def buckets(self, item):
        digest = hashlib.shake_128(b"%d %d" % (self.seed, item)).digest(self.depth)
        return [row * self.width + byte % self.width for row, byte in enumerate(digest)]

    def cells(self, item):
        return self.buckets(item)

    def update(self, item, weight):
        for cell in self.buckets(item):
            self.counts[cell] += weight

    def query(self, item):
        return min(self.counts[cell] for cell in self.buckets(item))

    @property
    def form(self):
        return f"{self.order}{len(self.counts)}{self.code}"

    def dump(self):
        return self.header + struct.pack(self.form, *self.counts)

    def load(self, data):
        assert data.startswith(self.header)
        self.counts = list(struct.unpack(self.form, data[len(self.header) :]))


class WithHeader(CountMin):
    """Big-endian 64-bit counters after nine bytes that depend on the seed."""

    order, code = ">", "q"

    @property
    def header(self):
        return b"magic" + self.seed.to_bytes(4)


class Packed(CountMin):
    """Counters of 13 bits, as `Bits`."""

    max_weight = 2**13 - 1

    def dump(self):
        return Bits.from_array(self.counts, 13)

    def load(self, data):
        self.counts = data.to_array(13).tolist()


class OneCell(CountMin):
    """Nothing shows whether its leading zeros are a header."""

    order, code = ">", "q"

    def __init__(self, seed):
        super().__init__(seed, width=1, depth=1)


class OneCellStated(OneCell):
    cell_bits = 64


class Padded(CountMin):
    """Its dump ends in a byte that is no cell, so it states its layout."""

    header_bits, cell_bits = 0, 32

    def dump(self):
        return super().dump() + b"\xff"

    def load(self, data):
        super().load(data[:-1])


class Overconfident(CountMin):
    delta = 1e-6


class Roaming(CountMin):
    """Adaptive, and says so: it probes the emptiest cell too."""

    def cells(self, item):
        return [*self.buckets(item), self.counts.index(min(self.counts))]


class Spilling(CountMin):
    """Adaptive in secret: a counter that is in use passes the weight on to its neighbour."""

    def update(self, item, weight):
        for cell in self.buckets(item):
            self.counts[(cell + bool(self.counts[cell])) % len(self.counts)] += weight


class SpillingStated(Spilling):
    header_bits, cell_bits = 0, 32


class SpillingOnes(CountMin):
    """Strays only on an update of weight 1, which the reduction makes and the survey does not."""

    def update(self, item, weight):
        super().update(item, weight)
        self.counts[-1] += weight == 1


class Totalling(CountMin):
    """Keeps the total weight in what it calls a header."""

    header_bits, cell_bits = 32, 32

    def dump(self):
        return struct.pack("<i", sum(self.counts[: self.width])) + super().dump()

    def load(self, data):
        super().load(data[4:])


class OutOfRange(CountMin):
    header_bits, cell_bits = 0, 32

    def cells(self, item):
        return [*self.buckets(item), 99]


class NoIndices(CountMin):
    def cells(self, item):
        return list(enumerate(self.buckets(item)))


class Raising(CountMin):
    def cells(self, item):
        raise KeyError(item)


class Exiting(CountMin):
    def cells(self, item):
        os._exit(3)


class Text(CountMin):
    def dump(self):
        return json.dumps(self.counts).encode()


class Idle(CountMin):
    def update(self, item, weight):
        pass


class Unseeded(CountMin):
    instances = itertools.count()

    def __init__(self, seed):
        super().__init__(next(self.instances))


class BadWidth(CountMin):
    cell_bits = 0


class Pickled:
    task = "point-query"
    update, query, cells = CountMin.update, CountMin.query, CountMin.cells


class Norm(CountMin):
    """The ℓ2 norm of a row, which is right unless items collide in most rows."""

    task, model = "norm", "turnstile"

    @property
    def rows(self):
        return [self.counts[at : at + self.width] for at in range(0, len(self.counts), self.width)]

    def query(self):
        return statistics.median(math.hypot(*row) for row in self.rows)


class Entropy(Norm):
    """The highest entropy of a row: a collision only lowers it."""

    task, model = "entropy", "strict-turnstile"

    def query(self):
        mass = sum(self.rows[0])
        return max(sum(c / mass * math.log2(mass / c) for c in row if c > 0) for row in self.rows)


class HeavyHitters(CountMin):
    """Scans the universe with the count-min estimate."""

    task = "heavy-hitters"

    def __init__(self, seed, n, phi, width=8, depth=2):
        super().__init__(seed, width, depth)
        self.n, self.phi = n, phi

    def query(self):
        least = self.phi * sum(self.counts[: self.width])
        return [item for item in range(self.n) if CountMin.query(self, item) >= least]

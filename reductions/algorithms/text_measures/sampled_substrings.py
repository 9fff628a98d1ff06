"""How often the d-substring at each of some places occurs from there on (Sağlam 2011, section 6.4).

Each place starts a matcher of Theorem 6.2 whose pattern is the beginning of its own text. They are
kept side by side in tables, since there are too many for a `Cascade` each.
"""

from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.prime_field import Field
from commgames.coding.sources import FIELD, VALUE_BITS
from commgames.core.bits import Bits
from reductions.algorithms.base import zeros
from reductions.algorithms.patterns.fingerprints import Fingerprint, running
from reductions.algorithms.patterns.progressions import BLOCK, COUNT, END, GAP, HEAD, scan
from reductions.algorithms.state import Reader, packed, signed
from reductions.tasks.strings.matching.pattern import prefix_sizes

COLLISIONS_SHARE = 0.05  # of delta, for equal fingerprints of different strings
_CHUNK = 2**12


class SampledSubstrings:
    """Set `places` before reading. A matcher is dropped once its count `r` is `enough`."""

    def __init__(self, copies: int, d: int, seed: int, enough: int = 2**62) -> None:
        self._sizes, self._enough = np.array(prefix_sizes(d)), enough
        self._queues = zeros((copies, len(self._sizes), 5), copies=2)
        self._prefixes = zeros((copies, len(self._sizes)), np.uint64)
        self._values, self.step = zeros((copies,), np.uint64), Fingerprint.of(seed=seed).step
        self.places, self.r = zeros((copies,)), zeros((copies,))

    def read(self, start: int, symbols: Array) -> None:
        tables = self.places, self.r, self._values, self._prefixes, self._queues
        for i in range(0, len(symbols), _CHUNK):
            chunk = symbols[i : i + _CHUNK]
            _advance(*tables, self._sizes, self._enough, start + i, chunk, self.step, FIELD)

    def dump(self, seen: int) -> Bits:
        ages, active, known = self._at_work(seen)
        queues = self._queues[active]
        some, several = queues[..., COUNT] > 0, queues[..., COUNT] > 1
        waited = (ages[active, None] - queues[..., END])[some]
        numbers = self.r[ages > 0], queues[:, :-1, COUNT], waited, queues[several, GAP]
        own = self._values[active], self._prefixes[known]
        fingerprints = *own, queues[some, HEAD], queues[several, BLOCK]
        return packed(
            *map(signed, numbers), *(Bits.from_array(part, VALUE_BITS) for part in fingerprints)
        )

    def load(self, seen: int, reader: Reader) -> None:
        self.r[self.places < seen] = reader.signed(int((self.places < seen).sum()))
        ages, active, known = self._at_work(seen)
        queues = self._queues[active]
        counts = queues[:, :-1, COUNT]
        counts[:] = reader.signed(counts.size).reshape(counts.shape)
        some, several = queues[..., COUNT] > 0, queues[..., COUNT] > 1
        queues[some, END] = ages[active][some.nonzero()[0]] - reader.signed(int(some.sum()))
        queues[several, GAP] = reader.signed(int(several.sum()))
        for table, where in (
            (self._values, active),
            (self._prefixes, known),
            (queues[..., HEAD], some),
            (queues[..., BLOCK], several),
        ):
            table[where] = reader.words(int(where.sum()), VALUE_BITS)
        self._queues[active] = queues

    def _at_work(self, seen: int) -> tuple[Array, Array, Array]:
        """The symbols that each matcher has read, which are running, and their known prefixes."""
        ages = seen - self.places
        active = (ages > 0) & (self.r < self._enough)
        return ages, active, active[:, None] & (self._sizes <= ages[:, None])


@kernel
def _advance(
    places: Array,
    r: Array,
    values: Array,
    prefixes: Array,
    queues: Array,
    sizes: Array,
    enough: int,
    start: int,
    symbols: Array,
    step: Any,
    f: Field,
) -> None:
    tallies = np.zeros((len(sizes), 2), np.int64)
    origin: Any = np.int64(0)  # a literal would have `scan` compiled a second time
    for c in range(len(places)):
        if places[c] < start + len(symbols) and r[c] < enough:
            own, age = symbols[max(0, places[c] - start) :], max(0, start - places[c])
            seen = running(values[c], own, step, f)
            tallies[-1, 0] = r[c]
            scan(own, seen, age, origin, sizes, prefixes[c], queues[c], tallies, step, f)
            values[c], r[c] = seen[-1], min(enough, tallies[-1, 0])

"""The smallest table with which `compact-duplicate` provably fails at most δ of the time.

docs/algorithms.md has the proof. An angle is given by its sine s, which is at most 1/2.
"""

import bisect
import functools
import math
from dataclasses import dataclass

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2

# The bound holds for any values of these two. These give about the fewest bits.
UNIT = 16  # the entries are multiplied by this before they are rounded
_SPARE_BITS = 14  # of a counter, beyond log(length)

LONGEST = 2 ** (62 - _SPARE_BITS)
_SINES = np.linspace(0, 1 / 2, 257)
_DIMENSIONS, _ROUNDS = range(3, 50), range(1, 2**9)  # enough for δ = 1e-15 at n = 2^32


@dataclass(frozen=True)
class Plan:
    rounds: int
    m: int  # the counters of one round
    width: int  # of a counter
    sine: float  # of the largest angle at which an item is named

    @property
    def bits(self) -> int:
        return self.rounds * self.m * self.width


def hit_chance(s: Array, m: int, length: int, width: int) -> Array:
    """One round has a duplicate within the angle at least this often, on any stream."""
    rounding = m / (2 * UNIT * (m - 2))
    overflow = (1 + s) * UNIT * math.sqrt(m) * length / 2 ** (width - 1)
    chance: Array = np.maximum(0, (1 - rounding) * s / math.pi - overflow)
    return chance


def stray_chance(s: Array, m: int) -> Array:
    """A random direction is within the angle of a given one at most this often."""
    chance: Array = s ** (m - 1) / np.sqrt(2 * math.pi * (m - 1) * (1 - s**2))
    return chance


@functools.lru_cache(maxsize=64)
def plan(n: int, length: int, delta: float) -> Plan:
    width = ceil_log2(length) + _SPARE_BITS
    plans = (_with_fewest_rounds(n, length, delta, m, width) for m in _DIMENSIONS)
    return min(filter(None, plans), key=lambda each: each.bits)


def _with_fewest_rounds(n: int, length: int, delta: float, m: int, width: int) -> Plan | None:
    miss, stray = 1 - hit_chance(_SINES, m, length, width), np.diff(stray_chance(_SINES, m))

    def errors(rounds: int) -> Array:
        """For each largest angle: no duplicate is within it, or a wrong item is nearer than all."""
        wrong = n * rounds * np.cumsum(stray * miss[:-1] ** (rounds - 1))
        bounds: Array = miss[1:] ** rounds + wrong
        return bounds

    place = bisect.bisect_left(_ROUNDS, True, key=lambda rounds: errors(rounds).min() <= delta)
    if place == len(_ROUNDS):
        return None
    rounds = _ROUNDS[place]
    return Plan(rounds, m, width, float(_SINES[1 + errors(rounds).argmin()]))

"""The sizes, capacities and hash lengths of `checked-levels`."""

import bisect
import functools
import math

from commgames.games.universal_relation.checked_error import Level, worst_error

_SPARSEST = 16  # positions that are sent as they are
_MOST_CAPACITY = 64  # enough for any δ


@functools.lru_cache(maxsize=64)
def checked_levels(n: int, delta: float) -> tuple[Level, ...]:
    """Levels whose error is at most δ at every distance, densest first.

    They start alike, with the least capacity that meets δ, and then give up what they can spare.
    """
    whole = (Level(n, n, 0),)
    if n <= _SPARSEST:
        return whole
    check = math.ceil(1.5 * math.sqrt(-math.log2(delta)))  # near the cheapest, by trial

    def alike(capacity: int) -> tuple[Level, ...]:
        coded = (Level(size, capacity, check) for size in _sizes(n - _SPARSEST))
        return (*coded, Level(_SPARSEST, _SPARSEST, 0))

    capacity = bisect.bisect_left(
        range(_MOST_CAPACITY), True, lo=1, key=lambda c: worst_error(alike(c)) <= delta
    )
    levels = _lower(_lower(alike(capacity), "capacity", 1, delta), "check", 0, delta)
    return min(whole, levels, key=total_bits)


def total_bits(levels: tuple[Level, ...]) -> int:
    return sum(level.code.bits + level.check for level in levels)


def _sizes(positions: int) -> list[int]:
    """7, 7, 15, 15, 31, 31, … and what is left, largest first. GF(2^m) names 2^m − 1 positions."""
    sizes: list[int] = []
    while left := positions - sum(sizes):
        sizes.append(min(left, 2 ** (3 + len(sizes) // 2) - 1))
    return sorted(sizes, reverse=True)


def _lower(levels: tuple[Level, ...], field: str, least: int, delta: float) -> tuple[Level, ...]:
    """Lower a field of each coded level in turn, by one at a time, while the error is within δ."""
    turns = list(range(len(levels) - 1))
    while turns:
        i = turns.pop(0)
        if (value := getattr(levels[i], field)) > least:
            lowered = (*levels[:i], levels[i]._replace(**{field: value - 1}), *levels[i + 1 :])
            if worst_error(lowered) <= delta:
                levels = lowered
                turns.append(i)
    return levels

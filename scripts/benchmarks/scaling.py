"""Time and peak memory of a trial when the input grows tenfold, for every protocol.

All are measured. The page lists the worst, and any that misses its target.
"""

import functools
import math
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from benchmarks.timing import Ratio, seconds
from commgames.catalogue.registry import find, protocols_for
from commgames.core.game import Game
from commgames.measure.setup import Drawn, Options, Setup
from commgames.measure.trials import tally
from commgames.processes.worker import Workers

# The game, the parameter that grows, and its smaller value.
_SIZES = [
    ("augmented-indexing", "n", 10_000),
    ("sparse-indexing", "k", 1_000),
    ("universal-relation", "n", 100_000),
    ("find-common-element", "m", 10_000),
    ("first-mismatch", "n", 100_000),
]
_TRIALS = 8
_LISTED = 3  # of the times, and of the memories
_EXCEPTIONS = {"exact-subset"}  # its time grows as k²


def peak(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


def trials(protocol: Any, count: int) -> Callable[[], object]:
    setup = Setup(protocol, Drawn(next(iter(protocol.game.distributions))))
    return functools.partial(tally, setup, Options(), range(count), Workers())


def worst_first(ratios: Sequence[Ratio]) -> Iterator[Ratio]:
    """A ratio with no target is listed as well, and does not count among the worst."""
    ranked = sorted(ratios, key=lambda ratio: -ratio.value)
    worst = [ratio for ratio in ranked if ratio.target][:_LISTED]
    return (replace(ratio, listed=ratio in worst or not ratio.target) for ratio in ranked)


def measure() -> Iterator[Ratio]:
    times, memories = zip(*growth(), strict=True)
    yield from worst_first(times)
    yield from worst_first(memories)


def growth() -> Iterator[tuple[Ratio, Ratio]]:
    for name, parameter, size in _SIZES:
        game = find("game", name, Game)
        for cls in protocols_for(game):
            small, large = (cls(game(**{parameter: size * factor})) for factor in (1, 10))
            count = 1 if cls.name in _EXCEPTIONS else _TRIALS
            times = seconds(trials(small, count), trials(large, count), repeats=5)
            limit = math.inf if cls.name in _EXCEPTIONS else 12
            what = f"`{cls.name}` for {name}, {parameter} = {10 * size:,} / {size:,}"
            memory = peak(trials(large, 1)) / peak(trials(small, 1))
            yield (
                Ratio(f"{what}: time", times[1] / times[0], at_most=limit),
                Ratio(f"{what}: memory", memory, at_most=limit),
            )

"""Timing, and ratios with their targets."""

import math
import timeit
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    what: str
    value: float
    at_most: float = math.inf
    at_least: float = 0
    listed: bool = True  # otherwise the page has it only if it is missed

    @property
    def met(self) -> bool:
        return self.at_least <= self.value <= self.at_most

    @property
    def target(self) -> str:
        if self.at_least:
            return f"≥ {self.at_least:g}"
        return f"≤ {self.at_most:g}" if self.at_most < math.inf else ""


def seconds(*works: Callable[[], object], repeats: int = 5, warm_up: bool = True) -> list[float]:
    """The best time of each. They take turns, so that a busy moment does not fall on one alone."""
    for work in works if warm_up else ():
        work()
    rounds = [
        [timeit.timeit(work, "gc.enable()", number=1) for work in works] for _ in range(repeats)
    ]
    return [min(times) for times in zip(*rounds, strict=True)]

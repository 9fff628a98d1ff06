from typing import Any

import numpy as np

from commgames.coding.packing import ceil_log2
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from reductions.tasks.strings.matching.agreement import agreements, same
from reductions.tasks.strings.text import ExactText, TextTask
from reductions.tasks.task import Question


def prefix_sizes(m: int) -> list[int]:
    """The powers of two below m, and m."""
    return [*(2**j for j in range(ceil_log2(m))), m]


def check_pattern_fits(m: int, length: int) -> None:
    if m > length:
        raise InputError(f"length includes the pattern, so it must be at least {m}, not {length}")


class ExactPatternMatching(ExactText):
    """Keeps the pattern and the text."""

    task = "pattern-matching"

    def __init__(self, n: int, length: int, m: int) -> None:
        super().__init__(n)
        self.m = m

    def query(self) -> list[list[int | None]]:
        agreed = agreements(self.text)[self.m :]
        found = {size: np.flatnonzero(agreed >= size) for size in prefix_sizes(self.m)}
        return [[size, len(at), int(at[-1]) if len(at) else None] for size, at in found.items()]


class PatternMatching(TextTask):
    """`query()` reports the matches so far of a pattern and of its power-of-two prefixes.

    The stream is the m symbols of the pattern and then the text, at most `length` in all, and the
    query may come at any point. The reply has a row [size, count, last] for each size 1, 2, 4, …
    below m, and for m. `count` is the number of matches of the pattern's first `size` symbols,
    overlapping ones too. `last` is where the latest starts in the text, from 0, or None.
    """

    name = "pattern-matching"
    source = "Sağlam 2011, section 6.2"
    solver = ExactPatternMatching
    fixes_length = False

    m: int = parameter(64, "the length of the pattern", low=1)

    def validate(self) -> None:
        check_pattern_fits(self.m, self.length)

    def admits(self, exact: Any) -> bool:
        return len(exact.text) <= self.length

    def judge(self, exact: Any, question: Question, reply: Any) -> bool:
        return same(reply, exact.query())

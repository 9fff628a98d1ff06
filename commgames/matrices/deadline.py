"""The end of the time for a search. A search keeps what it has proved, and may be resumed."""

import contextlib
import math
from collections.abc import Iterator
from time import monotonic


class OutOfTime(Exception):
    pass


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self._end = monotonic() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self._end - monotonic())

    @property
    def has_passed(self) -> bool:
        return monotonic() >= self._end

    def check(self) -> None:
        if self.has_passed:
            raise OutOfTime

    @contextlib.contextmanager
    def share(self, fraction: float = 1) -> Iterator["Deadline"]:
        """A deadline for a block that may have this part of the time left, and ends quietly."""
        with contextlib.suppress(OutOfTime):
            yield Deadline(self.left * fraction)

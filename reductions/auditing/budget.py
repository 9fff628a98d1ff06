"""The time that an audit may take."""

import math
import re
import time

DEFAULT_SECONDS = 180
_GRACE_SECONDS = 3


class OutOfTime(Exception):
    """The budget ended this work, which says nothing about the algorithm."""


class Budget:
    """`abandoned` says where a call was when the budget ended it."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.abandoned: str | None = None
        self.seconds, self._start = seconds, time.monotonic()

    def at(self, share: float, since: float | None = None) -> float:
        """The moment at which this share of it is spent, on the clock of `time.monotonic`.

        With `since`, it is a share of what was left at that moment.
        """
        start = self._start if since is None else since
        return start + share * (self._start + self.seconds - start)

    @property
    def spent(self) -> bool:
        return time.monotonic() > self.at(1)

    def wait(self, timeout: float) -> float:
        """How long one call may take. If that is less than the timeout, overrunning is no hang."""
        return min(timeout, max(0.0, self.at(1) - time.monotonic()) + _GRACE_SECONDS)

    def abandon(self, hang: str) -> None:
        place = re.search(r" \(\S+:\d+\)", hang)
        self.abandoned = self.abandoned or (place[0] if place else "")

    def __str__(self) -> str:
        return f"the budget of {self.seconds:g} s"

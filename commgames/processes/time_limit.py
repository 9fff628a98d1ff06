"""Time limits: the clock that they follow, and a limit on code that runs in this process."""

import itertools
import math
import re
import signal
import sys
import threading
import time
import traceback
from types import FrameType
from typing import Any, Self

from commgames.core.errors import Overtime, blame
from commgames.core.stacks import show_stack, stacks_wanted

_TICK = 0.1
_LONGEST_IDLE = 0.25


def overtime(seconds: float, place: str) -> str:
    return f"hung{place}: no end after {seconds:g} s. If it is only slow, raise the timeout"


class Clock:
    """Seconds, less the pauses in which this process was suspended, as by Ctrl-Z.

    One thread calls `tick` every `_TICK` or sooner. A pause shows as a long gap with no work done.
    The start of each gap counts, so that waiting which holds up the ticks still uses up time.
    """

    def __init__(self) -> None:
        self._paused, self._idle = 0.0, time.monotonic() - time.process_time()

    def now(self) -> float:
        return time.monotonic() - self._paused

    def tick(self) -> float:
        """The time now, with any pause since the last tick taken off."""
        now = time.monotonic()
        before, self._idle = self._idle, now - time.process_time()
        self._paused += max(0.0, self._idle - before - _LONGEST_IDLE)
        return now - self._paused


class TimeLimit:
    """Raises `Overtime` in whatever runs `seconds` after `start`.

    It works through SIGALRM, so it does nothing on Windows or outside the main thread.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds, self._deadline, self._clock = seconds, math.inf, Clock()
        self._possible = (
            hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
        )

    def start(self) -> None:
        self._deadline = self._clock.now() + self._seconds

    def stop(self) -> None:
        self._deadline = math.inf

    def __enter__(self) -> Self:
        self._caller = sys._getframe(1).f_code  # it and its own callers are never to blame
        if self._possible:
            self._handler: Any = signal.signal(signal.SIGALRM, self._check)
            self._timer = signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        if self._possible:
            signal.setitimer(signal.ITIMER_REAL, *self._timer)
            signal.signal(signal.SIGALRM, self._handler or signal.SIG_DFL)

    def _check(self, number: int, frame: FrameType | None) -> None:
        if (now := self._clock.tick()) > self._deadline:
            self._deadline = now + 1  # again later, in case it is swallowed
            inside = itertools.takewhile(
                lambda entry: entry[0].f_code is not self._caller, traceback.walk_stack(frame)
            )
            stack = [(entry.f_code.co_filename, line) for entry, line in inside]
            if stacks_wanted():
                lines = "".join(traceback.format_stack(frame, len(stack)))
                show_stack(f"Traceback (most recent call last):\n{lines}It hung here.")
            raise Overtime(overtime(self._seconds, blame(reversed(stack))))


def is_hang(fault: str) -> bool:
    return re.match(r"(\w+ (\d+ |protocol )?)?hung\b", fault) is not None

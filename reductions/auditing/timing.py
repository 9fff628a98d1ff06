"""How long an algorithm's updates take, so that an audit does not mistake slowness for a hang."""

import contextlib
import time

import numpy as np

from reductions.auditing.budget import OutOfTime
from reductions.auditing.scenarios.runner import PATIENCE, Runner
from reductions.auditing.scenarios.scenario import Scenario, Update
from reductions.streams import Stream

_TELLING_WEIGHTS, _TELLING_SECONDS = (2**20, 2**23), 0.01
_TELLING_LENGTHS = (16, 128, 1024)


def _seconds(runner: Runner, stream: Stream) -> float:
    began = time.monotonic()
    runner.run(Scenario(0, (Update(stream),)), PATIENCE)
    return time.monotonic() - began


def loops_over_weights(runner: Runner) -> bool:
    """A weight of 2^31 would then take minutes, or gigabytes."""
    terms = runner.terms

    def seconds(weight: int) -> float:
        return _seconds(runner, Stream([0], weight))

    if not terms.weighted or terms.most_insertions is not None:
        return False
    with contextlib.suppress(OutOfTime):
        usual = min(seconds(1), seconds(1))
        for weight in (each for each in _TELLING_WEIGHTS if each <= terms.max_weight):
            slow, first = 3 * usual + _TELLING_SECONDS, seconds(weight)
            # A busy machine may delay one call a little, so a close case is timed twice more.
            if first > 1 + slow or (first > slow and min(seconds(weight), seconds(weight)) > slow):
                return True
    return False


def seconds_for(runner: Runner, updates: int, enough: float) -> float:
    """About how long so many updates take. It stops measuring once that is at most `enough`."""

    def seconds(length: int) -> float:
        stream = Stream(np.arange(length) % runner.terms.task.n)
        first = _seconds(runner, stream)
        return first if first >= PATIENCE else min(first, _seconds(runner, stream))

    with contextlib.suppress(OutOfTime):
        if (start := seconds(1)) >= PATIENCE:  # it hangs, which is for the hunt to report
            return 0
        for length in _TELLING_LENGTHS:
            taken = seconds(length) - start
            # Over a short stream, a small delay would look like a slow class.
            if (estimate := taken * updates / (length - 1)) <= enough or taken > 1:
                break
        return estimate
    return 0

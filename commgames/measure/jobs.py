"""Splitting the trials of one row among processes."""

import math
import queue
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from commgames.core.errors import Fault, InputError
from commgames.measure.setup import Options, Setup
from commgames.measure.trials import Tally, tally
from commgames.processes.child import watchdog
from commgames.processes.isolation import unrepeatable
from commgames.processes.time_limit import is_hang
from commgames.processes.worker import KILLED, Worker, Workers

_FIRST_JOB = 1000  # the lower numbers are the parties'
_LARGEST_CHUNK = 1000
_GRACE_SECONDS = 2  # for the trial's own time limit, which works unless compiled code hangs
_parties = Workers()  # in a job's process: those of its isolated parties, kept from row to row


class Job:
    """A job's side: runs chunks of trials."""

    def __init__(self, setup: Setup, options: Options) -> None:
        self._setup, self._options = setup, options

    def run(self, numbers: Sequence[int], isolated: bool = False, until: float = math.inf) -> Tally:
        options = self._options.but(isolate=True) if isolated else self._options
        if options.isolate:
            return tally(self._setup, options, numbers, _parties, until=until)
        with watchdog(options.timeout + _GRACE_SECONDS) as feed:
            return tally(self._setup, options, numbers, _parties, feed, until)


def host_job(worker: Worker, setup: Setup, options: Options) -> None:
    try:
        worker.host(Job, setup, options, seconds=options.timeout)
    except Fault as fault:
        raise InputError(f"loading {setup.protocol.title} in a new process {fault}") from None


def tally_all(
    setup: Setup,
    options: Options,
    workers: Workers,
    advance: Callable[[int], None],
    numbers: Sequence[int] | None = None,
    until: float = math.inf,
) -> Tally:
    """The tally of these trials, by default all. It is the same for any number of jobs.

    After the moment `until`, by `time.monotonic`, it returns the trials that it has.
    """
    numbers = range(options.trials) if numbers is None else numbers
    trials = len(numbers)
    if options.jobs == 1:
        return tally(setup, options, numbers, workers, advance, until)
    jobs = [workers[_FIRST_JOB + i] for i in range(min(options.jobs, trials))]
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
    for job in jobs:
        host_job(job, setup, options)
        idle.put(job)

    def run(chunk: Sequence[int]) -> Tally | Fault:
        job = idle.get()
        try:
            job.limit(math.inf)
            result: Tally = job.call("run", chunk, False, until)
        except Fault as fault:
            return fault
        finally:
            idle.put(job)
        return result

    size = max(1, min(_LARGEST_CHUNK, trials // (16 * len(jobs))))
    chunks = (numbers[start : start + size] for start in range(0, trials, size))
    total, threads = Tally(), ThreadPoolExecutor(len(jobs))
    pending: deque[tuple[Sequence[int], Future[Tally | Fault]]] = deque()
    try:
        while total.trials < trials and not total.fault:
            while len(pending) < 4 * len(jobs) and (chunk := next(chunks, None)):
                pending.append((chunk, threads.submit(run, chunk)))
            chunk, future = pending.popleft()
            if isinstance(result := future.result(), Fault):
                # The job died. Isolated parties show which trial killed it.
                death = (chunk[-1], unrepeatable(f"a party {result}"))
                innocent = str(result).startswith(KILLED) or is_hang(str(result))
                result = tally(setup, options.but(isolate=True), chunk, workers)
                result.fault = result.fault or (None if innocent else death)
            total.extend(result)
            advance(len(chunk))
            if time.monotonic() > until:
                break
    finally:
        for job in jobs if total.trials < trials else ():
            job.stop()
        threads.shutdown(cancel_futures=True)
    return total

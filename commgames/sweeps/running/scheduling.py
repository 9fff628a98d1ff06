"""Deciding which trials are missing, running them, and recording each block as it ends."""

import functools
import math
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait

from commgames.core.errors import InputError, explain
from commgames.measure.trials import Tally
from commgames.processes.time_limit import is_hang
from commgames.sweeps.experiment.points import Point
from commgames.sweeps.experiment.user_files import edited
from commgames.sweeps.results.blocks import next_block
from commgames.sweeps.results.ledger import Account, Ledger
from commgames.sweeps.results.records import Record
from commgames.sweeps.results.stopping import is_precise, look_at
from commgames.sweeps.running.executors import Executor, Outcome, SchedulerLost
from commgames.sweeps.running.one_block import Parcel, no_result, parcel

_BLOCK_SECONDS = 1.0  # about as much as an interruption can cost each worker


class _Work:
    """One point's remaining trials."""

    def __init__(self, point: Point, account: Account, alpha: float, remote: bool) -> None:
        self.point, self.account, self._alpha, self._remote = point, account, alpha, remote
        self.running: set[range] = set()
        self.size = 4
        # What failed is tried again, but a hang only with a longer timeout.
        self.limit = math.inf  # the start of the first block that is known to be faulty
        trial = account.blocks.first_fault
        if trial is not None and account.hangs.get(trial, 0) >= point.options.timeout:
            self.limit = account.blocks.faulty[trial][0].start

    @functools.cached_property
    def parcel(self) -> Parcel:
        return parcel(self.point, self._remote)

    def next(self) -> range | None:
        blocks, most = self.account.blocks, self.point.options.trials
        if self.limit < most:
            most = int(self.limit)
        elif precision := self.point.precision:
            total, look = blocks.sound(), look_at(blocks.end, most)
            done = total.trials >= look and not self.running
            most = (
                look_at(look + 1, most)
                if done and not is_precise(total, precision, self._alpha)
                else look
            )
            most = max(
                [most, *(look_at(block.stop, self.point.options.trials) for block in self.running)]
            )
        return next_block([*blocks.tallies, *self.running], most, self.size)

    def finish(self, block: range, tally: Tally, seconds: float) -> Record | None:
        """None if it only repeats a fault that is on record."""
        self.running.remove(block)
        wanted = len(block) * _BLOCK_SECONDS / max(seconds, 1e-6)
        self.size = max(1, min(int(wanted), 8 * len(block)))
        if tally.fault:
            self.limit = min(self.limit, block.start)
            known = self.account.blocks.faulty.get(tally.fault[0])
            if known and known[1].fault == tally.fault:
                return None
        return Record(
            id=self.point.id,
            start=block.start,
            stop=block.stop,
            sequential=self.point.precision is not None,
            tally=tally,
            timeout=self.point.options.timeout if tally.fault and is_hang(tally.fault[1]) else None,
            label=self.point.label,
        )


def complete(
    points: Iterable[Point],
    ledger: Ledger,
    alpha: float,
    executor: Executor,
    save: Callable[[Record], None],
    progress: Callable[[Point, int], None],
) -> None:
    """Run what the ledger lacks, and add it. `progress` gets the number of points finished."""
    waiting = deque(
        _Work(p, ledger.setdefault(p.id, Account(p.id, p.label)), alpha, executor.remote)
        for p in points
    )
    active: list[_Work] = []
    running: dict[Future[Outcome], tuple[_Work, range]] = {}
    slots, counted, changed = 0, 0.0, ""

    def collect(future: Future[Outcome]) -> None:
        nonlocal changed
        work, block = running.pop(future)
        if (outcome := _outcome(future, block, executor)) is None:
            executor.slots()  # raises if the scheduler is gone
            work.running.remove(block)  # so it is missing again
            return
        record = work.finish(block, *outcome)
        # Local workers read the files as they are now, and the point's id is of the old ones.
        if file := None if executor.remote else edited(work.point.files):
            changed, work.limit = file, 0
        elif record:
            save(record)
            ledger.add(record)

    try:
        while waiting or active:
            if time.monotonic() > counted + 2 or not slots:
                slots, counted = executor.slots(), time.monotonic()
            place = 0
            while len(running) < 2 * slots and (place < len(active) or waiting):
                if place == len(active):
                    active.append(waiting.popleft())
                work = active[place]
                if block := work.next():
                    work.running.add(block)
                    running[executor.submit(work.parcel, block)] = work, block
                elif work.running:
                    place += 1
                else:
                    progress(active.pop(place).point, 1)
            for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                collect(future)
            if active:
                progress(active[0].point, 0)
    except SchedulerLost:
        for future in [each for each in running if _has_arrived(each)]:
            collect(future)
        raise
    if changed:
        raise InputError(
            f"{changed} was edited during the sweep, so its points were left unfinished. What was "
            "recorded is safe: run the same command again."
        )


def _has_arrived(future: Future[Outcome]) -> bool:
    ended = future.done() and not future.cancelled()
    return ended and future.exception() is None and future.result() is not None


def _outcome(future: Future[Outcome], block: range, executor: Executor) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        executor.slots()  # if the scheduler is gone, that is the error and the point is not
        return no_result(block, f"the worker failed with {explain(error)}")

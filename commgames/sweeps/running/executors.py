"""Where blocks run: in local processes, or on a Dask cluster."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from commgames.core.errors import InputError, explain
from commgames.measure.trials import Tally
from commgames.sweeps.running.one_block import BlockRunner, Parcel, run_on_cluster

_CONNECTING_SECONDS = 10

# A block's tally and seconds, or None if a restart or a broken connection dropped the block.
Outcome = tuple[Tally, float] | None


@dataclass(frozen=True)
class Executor:
    submit: Callable[[Parcel, range], Future[Outcome]]
    slots: Callable[[], int]
    remote: bool


@contextlib.contextmanager
def local(jobs: int) -> Iterator[Executor]:
    runner, threads = BlockRunner(), ThreadPoolExecutor(jobs)
    try:
        yield Executor(
            lambda parcel, block: threads.submit(runner.run, parcel, block), lambda: jobs, False
        )
    finally:
        runner.stop()
        threads.shutdown(cancel_futures=True)
        runner.close()


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """Dask gives the blocks of a worker that dies to another."""
    import asyncio  # here, because it would slow the start of every command

    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask, which the extra `cluster` installs") from None
    try:
        client = Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {explain(error)}") from None

    def slots() -> int:
        try:
            return max(1, sum(client.nthreads().values()))
        except Exception as error:
            raise InputError(f"lost the scheduler at {address}: {explain(error)}") from None

    def submit(parcel: Parcel, block: range) -> Future[Outcome]:
        task = client.submit(run_on_cluster, parcel, block, pure=False)
        return asyncio.run_coroutine_threadsafe(_fetch(task), client.loop.asyncio_loop)

    with client:  # closing it drops the tasks that are left
        if not client.nthreads():
            print(f"note: waiting for a worker to join {address}", file=sys.stderr)
        yield Executor(submit, slots, True)


async def _fetch(task: Any) -> Outcome:
    """`Client.get_executor` would do this, but it fails if a worker dies as its result arrives."""
    try:
        outcome: Outcome = await task
    except (CancelledError, OSError):
        if task.status == "error":
            raise
        return None
    return outcome

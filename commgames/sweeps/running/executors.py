"""Where blocks run: in local processes, or on a Dask cluster."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from commgames.core.errors import InputError
from commgames.measure.trials import Tally
from commgames.sweeps.running.one_block import BlockRunner, Parcel, run_on_cluster

_CONNECTING_SECONDS = 10
_SILENT_SECONDS = 20  # a scheduler that takes longer to answer counts as lost

# A block's tally and seconds, or None if a restart or a broken connection dropped the block.
Outcome = tuple[Tally, float] | None


class SchedulerLost(InputError):
    """The cluster went away in the middle of a sweep."""


@dataclass(frozen=True)
class Executor:
    """`submit` and `slots` raise `SchedulerLost` if no more blocks can be run."""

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
        from commgames.sweeps.running.dask_client import ImpatientClient, without_logs
    except ImportError:
        raise InputError("a scheduler needs Dask, which the extra `cluster` installs") from None
    idle = False

    @contextlib.contextmanager
    def asking() -> Iterator[None]:
        try:
            yield
        except Exception:  # Dask has many, depending on the moment at which the connection broke
            raise SchedulerLost(
                f"lost the scheduler at {address}: it stopped answering. The trials in the result "
                "file are safe. Once the scheduler is back, the same command resumes from them."
            ) from None

    def slots() -> int:
        nonlocal idle
        with asking():
            threads = client.threads(_SILENT_SECONDS)
        if not threads and not idle:
            print(f"note: waiting for a worker to join {address}", file=sys.stderr)
        idle = not threads
        return max(1, threads)

    def submit(parcel: Parcel, block: range) -> Future[Outcome]:
        with asking():
            task = client.submit(run_on_cluster, parcel, block, pure=False)
            return asyncio.run_coroutine_threadsafe(_fetch(task), client.loop.asyncio_loop)

    with without_logs():
        try:
            client = ImpatientClient(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
        except Exception as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {_why(error)}") from None
        with contextlib.closing(client):
            slots()
            yield Executor(submit, slots, True)


def _why(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"no answer in {_CONNECTING_SECONDS} s. Check the address, and that it is running."
    if isinstance(error, ValueError | ImportError):  # a malformed address, or another release
        return " ".join(str(error).split())
    return "what answers there does not speak Dask's protocol. Check the port."


async def _fetch(task: Any) -> Outcome:
    """`Client.get_executor` would do this, but it fails if a worker dies as its result arrives."""
    try:
        outcome: Outcome = await task
    except (CancelledError, OSError):
        if task.status == "error":
            raise
        return None
    return outcome

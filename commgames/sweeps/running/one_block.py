"""Running a block of trials in a child process, on this machine or on a cluster's worker."""

import hashlib
import os
import tempfile
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from commgames.core.errors import Fault, InputError
from commgames.core.loading import SHIPPED, shipped_path
from commgames.core.mistakes import Mistake
from commgames.measure.jobs import Job
from commgames.measure.trials import Tally
from commgames.processes.time_limit import is_hang
from commgames.processes.worker import Package, Worker, package
from commgames.sweeps.experiment.points import Point


@dataclass(frozen=True)
class Parcel:
    """A point as a worker needs it. `files` are sent along where it may not have them."""

    job: Package
    timeout: float
    files: Mapping[str, bytes]


def parcel(point: Point, remote: bool) -> Parcel:
    job = package(Job, point.setup, point.options)
    if remote:
        job = replace(
            job,
            path=[],
            files={
                m: file for m, file in job.files.items() if os.path.realpath(file) in point.files
            },
        )
    return Parcel(job, point.options.timeout, point.files if remote else {})


def no_result(block: range, reason: str) -> tuple[Tally, float]:
    return Tally(fault=(block.start, reason)), 0.0


class BlockRunner:
    """Each thread that calls `run` keeps a child process, so no plug-in can take the sweep down."""

    def __init__(self) -> None:
        self._workers: dict[int, tuple[Worker, str]] = {}
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._lock, self._closed = threading.Lock(), False

    def run(self, parcel: Parcel, block: range) -> tuple[Tally, float]:
        """The result, and the seconds that it took.

        A child that dies may have been killed from outside, so the block runs again. If that dies
        too, or if it hung, isolated parties show which trial does it.
        """
        reason = ""
        for attempt in range(3):
            isolated = attempt == 2 or is_hang(reason)
            try:
                worker = self._worker(parcel)
                began = time.monotonic()
                worker.limit(float("inf") if isolated else 2 * parcel.timeout + 30)
                return worker.call("run", block, isolated), time.monotonic() - began
            except Mistake:
                raise
            except InputError as error:
                return no_result(block, str(error))
            except Fault as fault:
                reason = str(fault)
        return no_result(block, f"the worker {reason}")

    def stop(self) -> None:
        """Ends the children, so that calls of `run` that are under way return."""
        with self._lock:
            self._closed = True
            for worker, _ in self._workers.values():
                worker.stop()

    def close(self) -> None:
        for worker, _ in self._workers.values():
            worker.close()

    def _worker(self, parcel: Parcel) -> Worker:
        with self._lock:
            if self._closed:
                raise InputError("the sweep was stopped")
            root, thread = self._unpack(parcel.files), threading.get_ident()
            worker, its_root = self._workers.get(thread, (None, ""))
            if worker is None or not worker.alive or its_root != root:
                if worker:
                    worker.close()
                worker = Worker(hash_seed=1, environment={SHIPPED: root} if root else {})
                self._workers[thread] = worker, root
        if worker.hosting != (parcel.job.recipe,):
            folders = {str(shipped_path(Path(file), root).parent) for file in parcel.files}
            job = replace(parcel.job, path=[*parcel.job.path, *sorted(folders, key=len)])
            worker.host_package(job, seconds=parcel.timeout)
            worker.hosting = (parcel.job.recipe,)
        return worker

    def _unpack(self, files: Mapping[str, bytes]) -> str:
        """A folder under which the files stand at their own paths."""
        if not files:
            return ""
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="commgames-")
        root = Path(
            self._folder.name, hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()
        )
        for file, data in files.items() if not root.exists() else ():
            target = shipped_path(Path(file), str(root))
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(data)
            target.chmod(0o700)
        return str(root)


_on_this_worker = BlockRunner()


def run_on_cluster(parcel: Parcel, block: range) -> tuple[Tally, float]:
    return _on_this_worker.run(parcel, block)

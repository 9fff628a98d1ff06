"""Dask's client, made to give up on a scheduler that fails, and to do so without tracebacks."""

import contextlib
import logging
from collections.abc import Iterator
from typing import Any

from distributed import Client

_CLOSING_SECONDS = 2


class ImpatientClient(Client):  # type: ignore[misc]
    def start(self, **options: Any) -> None:
        """Dask's own timeout does not cover a server that takes the call and then says nothing."""
        try:
            super().start(callback_timeout=options["timeout"], **options)
        except BaseException:
            self.close()
            raise

    def close(self, timeout: float = _CLOSING_SECONDS) -> None:
        """This drops the tasks that are left. A scheduler that is lost will not confirm it."""
        with contextlib.suppress(Exception):
            super().close(timeout=timeout)
        self.status = "closed"  # or it would try again as Python exits

    def threads(self, seconds: float) -> int:
        """How many tasks the cluster can run at once. Raises if the scheduler is lost."""
        count: int = sum(self.nthreads(callback_timeout=seconds).values())
        if self.status == "running" and self.scheduler_comm.closed():
            raise ConnectionError  # a new scheduler answered, which will send us no results
        return count


@contextlib.contextmanager
def without_logs() -> Iterator[None]:
    """The client logs a traceback for each broken connection, where one error says it all."""
    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched")]

    def drop(record: logging.LogRecord) -> bool:
        return False

    for logger in loggers:
        logger.addFilter(drop)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)

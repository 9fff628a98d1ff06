"""Data goes to stdout and everything else to stderr, also what a plug-in prints."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import typer

from commgames.core.errors import InputError
from commgames.processes.streams import Guarded
from commgames.report.text.formats import check_format
from commgames.report.text.results import Results
from commgames.report.text.tables import Table, wrap

T = TypeVar("T")


@contextlib.contextmanager
def stdout_to_stderr() -> Iterator[None]:
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        _flush_c_streams()
        os.dup2(saved, 1)
        os.close(saved)


def _flush_c_streams() -> None:
    if sys.__stdout__:
        Guarded(sys.__stdout__).flush()
    if os.name == "posix":
        import ctypes

        ctypes.CDLL(None).fflush(None)


def compute(work: Callable[[], T], as_json: bool, format: str | None) -> T:
    """Do the work, having first made sure that its result can be printed."""
    if as_json and format:
        raise InputError("give --json or --format, not both")
    if format:
        check_format(format)
    with stdout_to_stderr():
        return work()


def print_table(work: Callable[[], Table[Any]], as_json: bool, format: str | None) -> None:
    """Print the table that `work` makes. Exit with 1 if a verdict in it is not `consistent`."""
    table = compute(work, as_json, format)
    for name, reason in table.left_out.items():
        print(wrap(f"left out {name}: {reason}", rest="  "), file=sys.stderr)
    print(table.to_json() if as_json else table.to_table(format) if format else table)
    if isinstance(table, Results) and not table.consistent:
        raise typer.Exit(1)

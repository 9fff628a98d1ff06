"""How a command ends: its last words, and its exit code. Exit 1 is for verdicts alone."""

import contextlib
import errno
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from typing import Any

from commgames.core.errors import InputError, explain
from commgames.core.mistakes import Mistake
from commgames.core.stacks import for_one_command, show_stack_of, stacks_wanted
from commgames.processes.streams import Guarded, discard_writes
from commgames.report.text.formats import printable
from commgames.report.text.tables import wrap

NO_VERDICT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141  # the last two are as a shell has them
_MORE = "Add --traceback to see the whole stack."
_AN_EXCEPTION = re.compile(r"\braised\s+[A-Z]|^cannot import ")


class Ended(BaseException):
    """Carries a command's end past typer, which would turn several kinds of error into exit 1."""

    def __init__(self, how: int | BaseException) -> None:
        self.how = how


class _Stdout(Guarded):
    """It notices whether a result tells of an exception."""

    tells_of_exception = False

    def write(self, text: str) -> int:
        count = super().write(text)
        self.tells_of_exception |= _AN_EXCEPTION.search(text) is not None
        return count


def exit_code(work: Callable[[], object]) -> int:
    """Do the work, and report whatever goes wrong in it or in printing its result."""
    with for_one_command(), _guarded_streams() as (out, was_closed):
        code = _outcome(work)
        out.flush()
        failure = out.failure
        if was_closed and code in (0, 1):
            failure = OSError(errno.EBADF, "it is closed")
        if isinstance(failure, BrokenPipeError):
            return CLOSED_PIPE
        if failure:
            _say(f"error: cannot write to stdout: {getattr(failure, 'strerror', failure)}")
            return NO_VERDICT
        if code == 1 and out.tells_of_exception and not stacks_wanted():
            _say(_MORE)
        return code


def _outcome(work: Callable[[], object]) -> int:
    try:
        work()
    except Ended as ended:
        return ended.how if isinstance(ended.how, int) else _report(ended.how)
    except SystemExit as stop:  # typer's own, after --help or a bad call
        return stop.code if stop.code in (0, INTERRUPTED) else NO_VERDICT
    except BaseException as error:
        return _report(error)
    return 0


def _report(error: BaseException) -> int:
    if isinstance(error, KeyboardInterrupt):
        show_stack_of(error)
        return INTERRUPTED
    more = "" if stacks_wanted() else f" {_MORE}"
    if isinstance(error, InputError):
        show_stack_of(error.__cause__ or error)
        lines = str(error).split("\n") if isinstance(error, Mistake) else [str(error)]
        text = "\n".join(map(printable, lines))
        if more and _AN_EXCEPTION.search(text):
            text += f"\n{_MORE}" if len(lines) > 1 else "." * (text[-1] not in ".?") + more
        _say(f"error: {text}")
        return NO_VERDICT
    what = "the command stopped at an unexpected exception"
    if isinstance(error, MemoryError):
        what = "out of memory. Try a smaller size"
    elif isinstance(error, SystemExit):
        what = "the code that it ran called `sys.exit`"
    _say(wrap(printable(f"error: {what}. {explain(error)}.{more}"), rest="  "))
    return NO_VERDICT


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


@contextlib.contextmanager
def _guarded_streams() -> Iterator[tuple[_Stdout, bool]]:
    """Yields stdout, and whether it was closed from the start."""
    before: list[Any] = [sys.stdout, sys.stderr]
    for descriptor in (0, 1, 2):  # or the next file to be opened would take a closed one's place
        try:
            os.fstat(descriptor)
        except OSError:
            discard_writes(descriptor)
    streams = [stream or io.StringIO() for stream in before]
    for stream in streams:  # δ and ⌈ ⌉ must not crash a terminal that lacks them
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    out, err = _Stdout(streams[0]), Guarded(streams[1])
    sys.stdout, sys.stderr = out, err
    try:
        yield out, before[0] is None
    finally:
        err.flush()
        sys.stdout, sys.stderr = before

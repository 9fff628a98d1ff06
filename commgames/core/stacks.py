"""`--traceback`: the whole stack of each error, once, on stderr."""

import contextlib
import os
import sys
import traceback
from collections.abc import Iterator

_ASKED = "COMMGAMES_TRACEBACK"  # in the environment, so that child processes know it too
_seen: set[str] = set()
_held: list[list[str]] = []


def ask_for_stacks() -> None:
    os.environ[_ASKED] = "1"


def stacks_wanted() -> bool:
    return _ASKED in os.environ


@contextlib.contextmanager
def for_one_command() -> Iterator[None]:
    """Asking for stacks in this block has no effect after it."""
    before = stacks_wanted()
    try:
        yield
    finally:
        _seen.clear()
        if not before:
            os.environ.pop(_ASKED, None)


def show_stack_of(error: BaseException) -> None:
    if stacks_wanted():
        show_stack("".join(traceback.format_exception(error)))


def show_stack(text: str) -> None:
    """Many trials may fail in one place, each with its own message. One of them is shown."""
    places = "".join(line for line in text.splitlines() if line.startswith('  File "'))
    if not (stacks_wanted() and places) or places in _seen:
        return
    _seen.add(places)
    if _held:
        _held[-1].append(text)
    else:
        print(text.rstrip(), file=sys.stderr, flush=True)


@contextlib.contextmanager
def held_stacks() -> Iterator[list[str]]:
    """Meanwhile stacks go into this list. A child passes them on, so that none shows twice."""
    _held.append([])
    try:
        yield _held[-1]
    finally:
        _held.pop()

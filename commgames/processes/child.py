"""The program that a `Worker` runs: it hosts one object at a time and calls its methods."""

import contextlib
import ctypes
import faulthandler
import io
import math
import os
import pickle
import random
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from commgames.core import cells
from commgames.core.errors import Fault, InputError, explain
from commgames.core.loading import import_file
from commgames.core.stacks import held_stacks, show_stack_of
from commgames.processes.frames import WithStacks, read_frame, write_frame
from commgames.processes.pickling import pickled_with_code
from commgames.processes.streams import Guarded

_PR_SET_PDEATHSIG = 1
_serving = threading.Event()
_stacks = [2]


def seed_globals(entropy: int) -> None:
    """Make code that draws from the global generators repeatable, unless they are the user's."""
    if _serving.is_set():
        random.seed(entropy)
        np.random.seed(entropy % 2**32)


@contextlib.contextmanager
def watchdog(seconds: float) -> Iterator[Callable[[int], None]]:
    """Ends this process, even in compiled code, if what it yields is not called for so long."""
    fed = -math.inf

    def feed(_: int = 0) -> None:
        nonlocal fed
        if time.monotonic() > fed + 1:  # setting it starts a thread
            fed = time.monotonic()
            faulthandler.dump_traceback_later(min(seconds + 1, 1e6), exit=True, file=_stacks[-1])

    feed()
    try:
        yield feed
    finally:
        faulthandler.cancel_dump_traceback_later()


def serve(stack: int = 2) -> None:
    """`stack` is the descriptor that gets the traceback of a crash or a hang."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What the hosted code reads or prints must not touch the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = Guarded(sys.stderr)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C stops
    faulthandler.enable(stack, all_threads=False)
    if hasattr(signal, "SIGVTALRM"):  # unlike SIGUSR1, no batch system sends it as a warning
        faulthandler.register(signal.SIGVTALRM, stack, all_threads=False, chain=True)
    _die_with_parent()

    _serving.set()
    _stacks.append(stack)
    hosted = None
    reply = pickle.dumps(None)
    while True:
        try:
            write_frame(replies, reply)
            method, arguments = pickle.loads(read_frame(requests))
        except (EOFError, BrokenPipeError):
            os._exit(0)
        with held_stacks() as stacks:
            try:
                if method is None:
                    hosted, result = build(*arguments), None
                else:
                    result = getattr(hosted, method)(*arguments)
                reply = _pickled(result)
            except (Fault, InputError) as error:
                if error.__cause__:
                    show_stack_of(error.__cause__)
                reply = pickle.dumps(error)
            except BaseException as error:
                reply = pickle.dumps(Fault(f"raised {explain(error)}"))
        if stacks:
            reply = pickle.dumps(WithStacks(stacks, reply))


def _pickled(result: Any) -> bytes:
    try:
        return pickle.dumps(result, protocol=5)
    except (pickle.PicklingError, AttributeError):  # it holds a class that was sent here by value
        return pickled_with_code(result)


def build(
    path: list[str], files: dict[str, str], recipe: bytes, numbers: Mapping[str, str] = {}
) -> Any:
    """The object of a `Package`. It imports the user's files that this needs."""

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            try:
                return super().find_class(module, name)
            except ModuleNotFoundError:
                if module not in files:
                    raise
            sys.modules[module] = import_file(Path(files[module]))
            return super().find_class(module, name)

    cells.inherited.update(numbers)
    sys.path[:] = dict.fromkeys(path + sys.path)
    factory, arguments = Unpickler(io.BytesIO(recipe)).load()
    return factory(*arguments)


def _die_with_parent() -> None:
    """A parent that is killed cannot stop a child that hangs."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    # The kernel can end even compiled code that never lets the watching thread run.
    if sys.platform != "linux" or ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL):
        threading.Thread(target=watch, daemon=True).start()

"""A child interpreter whose crashes, exits and hangs come back as a `Fault` that names a line."""

import contextlib
import math
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Self

from commgames.core.cells import cell_numbers
from commgames.core.errors import Fault, InputError, blame
from commgames.core.loading import imported_files
from commgames.core.stacks import show_stack
from commgames.processes.frames import WithStacks, read_frame, write_frame
from commgames.processes.pickling import pickled_with_code
from commgames.processes.time_limit import Clock, overtime

_START = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from commgames.processes.child import serve; serve(*map(int, sys.argv[2:]))"
)
_LEAST_LOADING_SECONDS = 15
_SECONDS_FOR_STACK = 5
KILLED = "was killed, perhaps for lack of memory"


@dataclass(frozen=True)
class Package:
    """How another process builds an object, and where it finds the code."""

    recipe: bytes
    path: list[str]
    files: dict[str, str]
    cells: dict[str, str]


def package(factory: Callable[..., Any], *arguments: Any) -> Package:
    try:
        recipe = pickled_with_code((factory, arguments))
        return Package(recipe, list(sys.path), imported_files(), cell_numbers())
    except Exception as error:
        raise InputError(
            f"cannot send the code to another process ({error}). "
            "Put the class in a file and name it as file.py:Class."
        ) from error


class Worker:
    def __init__(self, hash_seed: int, environment: Mapping[str, str] | None = None) -> None:
        try:
            self._stack: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        except OSError:  # with no temporary folder, only the line of a crash or a hang is lost
            self._stack = open(os.devnull, "w+b")  # noqa: SIM115
        shared = [self._stack.fileno()] if os.name == "posix" else []
        root = str(Path(__file__).parents[2])
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, root, *map(str, shared)],
            pass_fds=shared,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                "OPENBLAS_NUM_THREADS": "1",
                **os.environ,
                **(environment or {}),
                "PYTHONHASHSEED": str(hash_seed),
            },
        )
        self._started = self._waiting = self._overdue = False
        self.hosting: tuple[Any, ...] = ()  # the arguments of the object in it
        self._clock = Clock()
        self.limit(math.inf)
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def limit(self, seconds: float) -> None:
        """Calls from now on must have ended `seconds` from now."""
        self._seconds, self._deadline = seconds, self._clock.now() + seconds

    def host(self, factory: Callable[..., Any], *arguments: Any, seconds: float) -> None:
        """Build the object that `call` addresses. Loading code gets at least 15 seconds."""
        self.host_package(package(factory, *arguments), seconds)
        self.hosting = arguments

    def host_package(self, packed: Package, seconds: float) -> None:
        if not self._started:
            self.limit(math.inf)
            self._started = self._exchange(None) is None
        self.limit(max(seconds, _LEAST_LOADING_SECONDS))
        self.hosting = ()
        arguments = packed.path, packed.files, packed.recipe, packed.cells
        self._exchange(pickle.dumps((None, arguments)))

    def call(self, method: str, *arguments: Any) -> Any:
        return self._exchange(pickle.dumps((method, arguments), protocol=5))

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.stop()
        for pipe in (self._process.stdin, self._process.stdout, self._stack):
            with contextlib.suppress(OSError):
                pipe.close()  # type: ignore[union-attr]

    def _exchange(self, request: bytes | None) -> Any:
        assert self._process.stdin
        assert self._process.stdout
        self._waiting = True
        try:
            if request is not None:
                write_frame(self._process.stdin, request)
            reply = pickle.loads(read_frame(self._process.stdout))
        except (EOFError, OSError, ValueError):
            raise Fault(self._cause_of_death()) from None
        finally:
            self._waiting = False
        if self._overdue:  # the reply came as it was being stopped
            raise Fault(self._cause_of_death())
        if type(reply) is WithStacks:
            for stack in reply.stacks:
                show_stack(stack)
            reply = pickle.loads(reply.reply)
        if isinstance(reply, Fault | InputError):
            raise reply
        return reply

    def _watch(self) -> None:
        while self.alive:
            now = self._clock.tick()
            if self._waiting and now > self._deadline:
                self._overdue = True
                if hasattr(signal, "SIGVTALRM"):
                    self._process.send_signal(signal.SIGVTALRM)  # it writes its stack and ends
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        self._process.wait(_SECONDS_FOR_STACK)
                self._process.kill()
            time.sleep(0.05)

    def _cause_of_death(self) -> str:
        code = self._process.wait()
        self._stack.seek(0)
        stack = self._stack.read().decode(errors="replace")
        show_stack(stack)
        frames = re.findall(r'File "(.*)", line (\d+)', stack)
        place = blame((file, int(line)) for file, line in reversed(frames))
        if self._overdue or stack.startswith("Timeout ("):  # the second is its own watchdog
            return overtime(self._seconds, place)
        if code == -9:
            return KILLED
        if code < 0:
            return f"crashed the interpreter: {signal.strsignal(-code)}{place}"
        return f"ended the process with exit code {code}"


class Workers:
    """Workers by number, kept for as long as they live, since starting one takes a while."""

    def __init__(self) -> None:
        self._workers: dict[int, Worker] = {}

    def __getitem__(self, number: int) -> Worker:
        if number in self._workers and not self._workers[number].alive:
            self._workers.pop(number).close()
        if number not in self._workers:
            self._workers[number] = Worker(hash_seed=number + 1)
        return self._workers[number]

    def stop(self) -> None:
        """Ends whatever they are doing, also for another thread."""
        for worker in list(self._workers.values()):
            worker.stop()

    def close(self) -> None:
        while self._workers:
            self._workers.popitem()[1].close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

"""Reading result files, and appending to one so that nothing written is ever lost."""

import contextlib
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from commgames.core.compressed import compression
from commgames.core.errors import InputError
from commgames.core.numbers import TOO_LONG
from commgames.core.textfiles import read_lines, tell
from commgames.sweeps.results.records import OPENING, Record, from_fields, to_line

File = str | os.PathLike[str]


def read_records(path: File, torn: list[str]) -> Iterator[Record]:
    """The records in a file. Lines that a crash cut short are named in `torn` and passed over."""
    for number, line in read_lines(path, ignore="\0"):  # a power cut can leave zeros
        # Joining files can put a line right behind a torn one.
        before, *rest = line.split(OPENING)
        for text in filter(None, [before, *(OPENING + part for part in rest)]):
            try:
                fields = json.loads(text)
            except (json.JSONDecodeError, RecursionError):
                if text.startswith(OPENING) or OPENING.startswith(text):
                    torn.append(f"{path}, line {number}")
                    continue
                if text.startswith(("#", "//", "```")):
                    continue
                fields = None
            except ValueError:
                raise InputError(f"{path}, line {number}: {TOO_LONG}") from None
            try:
                yield from_fields(fields)
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None


class ResultFile:
    """Only ever appended to, by one writer at a time."""

    def __init__(self, path: File) -> None:
        self.path = Path(path)

    def __enter__(self) -> Self:
        with self._explained(), contextlib.ExitStack() as stack:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = stack.enter_context(open(self.path, "a+b", buffering=0))
            self._lock()
            self._file.seek(0)
            self._check_plain(self._file.read(16))
            self._file.seek(max(0, self._file.seek(0, os.SEEK_END) - 1))
            self._unfinished = self._file.read(1) not in (b"", b"\n")
            stack.pop_all()
        return self

    def _check_plain(self, head: bytes) -> None:
        """Plain lines at the end of any other file would ruin it."""
        if method := compression(head):
            raise InputError(
                f"{self.path} is compressed with {method}, so a sweep cannot add to it. Unpack it "
                "to resume. `commgames report` reads it as it is."
            )
        if json.detect_encoding(head[:4]).startswith(("utf-16", "utf-32")):
            raise InputError(f"{self.path} was saved as UTF-16: save it as UTF-8 to add to it")
        if self.path.suffix in (".gz", ".bz2", ".xz"):
            tell(f"{self.path} is written as plain text, in spite of its name")

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def records(self, torn: list[str]) -> Iterator[Record]:
        return read_records(self.path, torn) if self.path.is_file() else iter(())

    def append(self, record: Record) -> None:
        """The record is on the disk when this returns."""
        data = b"\n" * self._unfinished + to_line(record)
        self._unfinished = True
        with self._explained():
            while data:
                data = data[self._file.write(data) :]
            if self.path.is_file():
                os.fsync(self._file.fileno())
        self._unfinished = False

    def _lock(self) -> None:
        """The lock ends with the process, however that ends."""
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(2**40)
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(
                f"another sweep is writing to {self.path}. Use another file: results merge."
            ) from None

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"cannot write to {self.path}: {error.strerror}. What it holds is safe, and the "
                "same command will resume."
            ) from None

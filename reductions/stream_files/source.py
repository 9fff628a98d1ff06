"""A file or a pipe that can be read more than once."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from commgames.core.errors import InputError


@dataclass(frozen=True)
class Source:
    name: str
    raw: IO[bytes]
    rereadable: bool = True


@contextlib.contextmanager
def opened(path: str | os.PathLike[str], again: bool) -> Iterator[Source]:
    """If its bytes are needed `again`, a pipe is saved to disk."""
    name = "standard input" if path == "-" else str(path)
    if path == "-" and sys.stdin is None:
        raise InputError("standard input is closed: name a file")
    try:
        with contextlib.ExitStack() as stack:
            raw: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            pipe = path == "-" or not raw.seekable()
            if again and pipe:
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(raw, copy)
                copy.seek(0)
                raw = copy
            yield Source(name, raw, again or not pipe)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None

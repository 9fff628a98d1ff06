"""A file or a pipe that can be read more than once."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from typing import IO, Any

from commgames.core.errors import InputError


@contextlib.contextmanager
def opened(path: str | os.PathLike[str], again: bool) -> Iterator[tuple[str, IO[bytes]]]:
    """The name to show, and the bytes. If they are needed `again`, a pipe is saved to disk."""
    name = "standard input" if path == "-" else str(path)
    if path == "-" and sys.stdin is None:
        raise InputError("standard input is closed: name a file")
    try:
        with contextlib.ExitStack() as stack:
            raw: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            if again and (path == "-" or not raw.seekable()):
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(raw, copy)
                copy.seek(0)
                raw = copy
            yield name, raw
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None

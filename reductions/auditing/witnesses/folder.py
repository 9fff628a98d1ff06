"""Saving witnesses. A disk that fails costs an audit neither its verdict nor a witness."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path

from commgames.core.errors import InputError
from reductions.auditing.witnesses.witness import Witness, witness_file


def require_writable(folder: str) -> None:
    """Refuse a folder that could not take a witness. This does not make the folder."""
    try:
        path = Path(folder).absolute()
        nearest = next(each for each in (path, *path.parents) if os.path.lexists(each))
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"{}")
    except OSError as error:
        raise InputError(
            f"cannot write witnesses to {folder}: {_cause(error)}. "
            "Name another folder with --witnesses."
        ) from None


class WitnessFolder:
    """`notes` tell the reader of the report about witnesses that had to go somewhere else."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = folder
        self.notes: list[str] = []

    def save(self, witness: Witness) -> str | None:
        """The path of its file, or None if it could only be printed."""
        name, data = witness_file(witness)
        try:
            return _write(Path(self._folder, name), data)
        except (OSError, ValueError) as error:
            problem = f"A witness could not be written to {self._folder}: {_cause(error)}."
        try:
            path, place = _write_temporary(name, data), "It is in a temporary folder instead."
        except OSError:
            path, place = None, _print(data)
        if (note := f"{problem} {place}") not in self.notes:
            self.notes.append(note)
        return path


def _write(path: Path, data: bytes) -> str:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}.part")
    try:
        partial.write_bytes(data)
        return str(partial.replace(path))
    finally:
        partial.unlink(missing_ok=True)


def _write_temporary(name: str, data: bytes) -> str:
    folder = Path(tempfile.mkdtemp(prefix="commgames-"))
    try:
        return _write(folder / name, data)
    finally:
        with contextlib.suppress(OSError):
            folder.rmdir()  # only if it stayed empty


def _print(data: bytes) -> str:
    """The last resort. Returns what the reader should do."""
    try:
        sys.stderr.write(f"\nSave this witness as a file, to replay it:\n{data.decode()}")
        sys.stderr.flush()
    except (OSError, ValueError, AttributeError):  # stderr is full, closed or missing
        return "To get it, run the same audit with a folder that can be written."
    return "It was printed to standard error instead."


def _cause(error: Exception) -> str:
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a file is in the way"
    if isinstance(error, FileNotFoundError):
        return "no file can be made there"
    return str(getattr(error, "strerror", None) or error).lower()

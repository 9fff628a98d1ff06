"""Files that reports write. Each appears whole or not at all, and none replaces results."""

import contextlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from commgames.core.compressed import unpacked
from commgames.core.decoding import NotText, Text
from commgames.core.errors import InputError
from commgames.sweeps.results.records import FORMAT
from commgames.sweeps.results.result_file import File

_RECORD = re.compile(rf'^[\ufeff\0\s]*\{{.*"format": *"{FORMAT}"', re.MULTILINE)


class Output:
    """A file to write. It is checked here, so that a refusal comes before the work."""

    def __init__(self, path: File, endings: Sequence[str], inputs: Iterable[File] = ()) -> None:
        self.name, self.ending = path, Path(path).suffix.lower().removeprefix(".")
        with self._explained():
            self.path = Path(os.path.realpath(path))
            if self.path.exists():
                self._check_replaceable(inputs)
        if self.ending not in endings:
            raise InputError(f"{path} must end in one of .{', .'.join(endings)}")

    def _check_replaceable(self, inputs: Iterable[File]) -> None:
        if not self.path.is_file():
            raise InputError(f"cannot write {self.name}: it is not a plain file")
        if any(os.path.exists(each) and self.path.samefile(each) for each in inputs):
            raise InputError(f"{self.name} is an input, so it is not overwritten")
        with self.path.open("rb") as raw, contextlib.suppress(NotText):
            # Results are ASCII, and Latin-1 reads on past a damaged byte.
            wide = json.detect_encoding(raw.peek(4)[:4]) != "utf-8"
            text = Text(unpacked(raw, str(self.name)), None if wide else "latin-1")
            if _RECORD.search(next(iter(text))):
                raise InputError(f"{self.name} holds results, so it is not overwritten")

    def write(self, data: bytes) -> None:
        partial = self.path.with_name(f".commgames-{os.urandom(8).hex()}.part")
        with self._explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with partial.open("xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                partial.replace(self.path)
            finally:
                partial.unlink(missing_ok=True)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write {self.name}: {error.strerror}") from None

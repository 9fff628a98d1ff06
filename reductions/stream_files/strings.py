"""Running an algorithm on a file as one string, after a pattern if its task has one."""

import io
import itertools
from collections.abc import Mapping
from typing import Any

from commgames.core.errors import InputError
from commgames.core.textfiles import named_encoding
from reductions.adapters.direct import configure_alone
from reductions.plugins.algorithm import Algorithm
from reductions.plugins.instance import Instance
from reductions.stream_files.source import Source
from reductions.stream_files.symbols import SymbolFile
from reductions.streams import Stream

_MOST_POSITIONS = 100


class StringFeed:
    first_line = None  # a string has no lines of data

    def __init__(
        self,
        source: Source,
        pattern: Source | None,
        binary: bool,
        algorithm: Algorithm,
        params: Mapping[str, Any],
    ) -> None:
        if (pattern is None) == ("m" in algorithm.task.parameters):
            needs = "needs --pattern or --pattern-file" if pattern is None else "takes no pattern"
            raise InputError(f"the task {algorithm.task.name} {needs}")
        self._files = _symbol_files(source, pattern, binary)
        largest = max(file.largest for file in self._files)
        sizes = {"length": sum(file.length for file in self._files)}
        sizes |= {} if pattern is None else {"m": self._files[0].length}
        self.plugin = configure_alone(algorithm, {"n": max(256, largest + 1), **sizes, **params})
        for name, size in sizes.items():
            if self.plugin.values[name] != size:
                raise InputError(f"{name} is {size} in this input, not {self.plugin.values[name]}")
        if self.plugin.task.n <= largest:
            raise InputError(f"n must be above {largest}, which is a symbol here")
        self.notes = [note for file in reversed(self._files) for note in file.notes]
        self._positions: list[int] | None = None

    def one_pass(self, instance: Instance) -> int:
        """Returns the number of symbols. A matcher that can say where its matches are is asked."""
        find: Any = instance.attribute("find") if len(self._files) > 1 else None
        self._positions = [] if find else None
        for symbols in itertools.chain.from_iterable(file.batches() for file in self._files):
            if self._positions is None:
                instance.update(Stream(symbols))
            else:
                self._positions += map(int, find(symbols)[: _MOST_POSITIONS - len(self._positions)])
        return sum(file.length for file in self._files)

    def answer(self, instance: Instance) -> Any:
        reply = instance.query(())
        return reply if self._positions is None else {"first": self._positions, "reply": reply}


def _symbol_files(source: Source, pattern: Source | None, binary: bool) -> list[SymbolFile]:
    """The pattern, if there is one, and then the file. Both are text, or both are bytes."""
    encoding = named_encoding()
    if binary and encoding:
        raise InputError("--binary reads bytes, which have no --encoding")
    text = SymbolFile(source, encoding, binary=binary, as_stored=binary)
    if pattern is None:
        return [text]
    if isinstance(pattern.raw, io.BytesIO):  # one that was typed is whole, even if it ends a line
        sought = SymbolFile(pattern, "utf-8", binary=not text.text, as_stored=True, whole=True)
    else:
        sought = SymbolFile(pattern, encoding, binary=not text.text, as_stored=binary)
    if text.western and not sought.text:  # only a guess made the file text
        text = SymbolFile(source, None, binary=True, as_stored=False)
    if sought.text != text.text:
        raise InputError("the pattern is not text but the file is: compare bytes with --binary")
    return [sought, text]

"""A file as one string: of characters if it is text, and otherwise of bytes."""

import codecs
import functools
from collections.abc import Iterator
from typing import IO

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.textfiles import UNDECODED, decode

_CHUNK = 2**16
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4").astype(np.int64)


class SymbolFile:
    """Text is read without its byte-order mark, and with \\n for every line end.

    In a file of one line, the line's end is no part of the string, unless it is taken `whole`.
    """

    def __init__(self, raw: IO[bytes], binary: bool, whole: bool = False) -> None:
        self._raw = raw
        head = raw.read(4)
        self.text = not binary and (head.startswith(_WIDE_MARKS) or b"\0" not in head)
        self.length = self.largest = lines = 0
        last = ""
        for piece in filter(None, self._pieces() if self.text else ()):
            if UNDECODED in piece or "\0" in piece:
                self.text = False
                break
            self.length, self.largest = self.length + len(piece), max(self.largest, ord(max(piece)))
            lines, last = lines + piece.count("\n"), piece[-1]
        if self.text:
            self.length -= (lines, last) == (1, "\n") and not whole
        else:
            self.length, self.largest = raw.seek(0, 2), 255

    def batches(self) -> Iterator[Array]:
        if not self.text:
            self._raw.seek(0)
            for data in iter(functools.partial(self._raw.read, _CHUNK), b""):
                yield np.frombuffer(data, np.uint8).astype(np.int64)
            return
        left = self.length
        for piece in self._pieces():
            yield code_points(piece[:left])
            left = max(0, left - len(piece))

    def _pieces(self) -> Iterator[str]:
        self._raw.seek(0)
        return decode(self._raw)

"""A file as one string: of characters if it is text, and otherwise of bytes."""

import codecs
from collections.abc import Iterator

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.compressed import chunks, compression, unpacked
from commgames.core.decoding import NotText, OtherFormat, Text
from commgames.core.errors import InputError
from commgames.core.textfiles import encoding_notes, not_text
from reductions.stream_files.source import Source

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4").astype(np.int64)


class SymbolFile:
    """Text is read without its byte-order mark, and with \\n for every line end.

    In a file of one line, the line's end is no part of the string, unless it is taken `whole`.
    A compressed file is unpacked, unless it is to be read `as_stored`.
    """

    def __init__(
        self,
        source: Source,
        encoding: str | None,
        *,
        binary: bool,
        as_stored: bool,
        whole: bool = False,
    ) -> None:
        self._source, self._encoding, self._as_stored = source, encoding, as_stored
        self.text, self.western = False, False
        self.notes = list[str]()
        source.raw.seek(0)
        if not as_stored and (method := compression(source.raw.read(16))):
            self.notes.append(f"unpacked {source.name} ({method}). For its own bytes, say --binary")
        if not binary:
            self._try_text(whole)
        if not self.text:
            self.length, self.largest = sum(map(len, self._bytes())), 255

    def _try_text(self, whole: bool) -> None:
        name, text = self._source.name, Text(self._bytes(), self._encoding)
        self.length = self.largest = lines = 0
        last = ""
        try:
            for piece in filter(None, text):
                if "\0" in piece:
                    raise NotText("it holds a zero byte")
                self.length += len(piece)
                self.largest = max(self.largest, ord(max(piece)))
                lines, last = lines + piece.count("\n"), piece[-1]
            head = next(self._bytes(), b"")[:4]
            if b"\0" in head and not (self._encoding or head.startswith(_WIDE_MARKS)):
                raise NotText("it holds a zero byte")
        except NotText as problem:
            if self._encoding and not whole:
                raise not_text(name, lines + 1, problem) from None
            what = str(problem).split(". ")[0] if isinstance(problem, OtherFormat) else "not text"
            self.notes.append(f"{name} is {what}, so it is read as bytes")
            return
        self.text, self.western = True, text.western_word is not None
        self.length -= (lines, last) == (1, "\n") and not whole
        self.notes += [f"{note}, or say --binary" for note in encoding_notes(text, name)]

    def batches(self) -> Iterator[Array]:
        if not self.text:
            for data in filter(None, self._bytes()):
                yield np.frombuffer(data, np.uint8).astype(np.int64)
            return
        left = self.length
        for piece in Text(self._bytes(), self._encoding):
            yield code_points(piece[:left])
            left = max(0, left - len(piece))

    def _bytes(self) -> Iterator[bytes]:
        raw = self._source.raw
        raw.seek(0)
        try:
            yield from chunks(raw) if self._as_stored else unpacked(raw, self._source.name)
        except InputError as error:
            raise InputError(f"{error}. For its own bytes, say --binary") from None

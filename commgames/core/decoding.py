"""From bytes to text: UTF-8, UTF-16 or UTF-32, else Windows-1252, or what the user names."""

import codecs
import io
import json
import re
from collections.abc import Iterable, Iterator

from commgames.core.compressed import CHUNK, other_format
from commgames.core.errors import InputError, shorten

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_UTF8 = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
# In Windows-1252, the end of „Fuß“ or of « café » happens to be valid UTF-8.
_WORD_END = re.compile(
    rb"[A-Za-z][\xc7-\xcd\xd2-\xe1\xe4-\xf4][\x85\x92-\x94\x96\x97\x99\xa0\xae\xbb]"
)
# Control characters mean binary data, and a long run of accents means another alphabet.
_NOT_WESTERN = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f\x7f]|([\x80-\xff])(?!\1)[\x80-\xff]{5}")
_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")

_BAD = "\udfff"  # a lone surrogate is in no valid text, so it can stand for bad bytes
codecs.register_error("commgames.mark", lambda error: (_BAD, error.end))


class NotText(ValueError):
    """The text that came before the trouble has been handed out, which gives its line."""


class OtherFormat(NotText):
    """The whole file is something else, such as a zip archive."""


def check_encoding(name: str | None) -> None:
    try:
        if name is not None:
            b"text".decode(name, "commgames.mark")
    except (LookupError, ValueError, TypeError):
        raise InputError(
            f"unknown encoding {shorten(repr(name))}. Name one such as utf-8, utf-16, cp1252, "
            "latin-1, cp1251 or shift-jis."
        ) from None


class Text:
    """Iterates over pieces of the text, with \\n for every line end. Raises NotText.

    A byte-order mark overrules `encoding`. With neither, the first bytes beyond ASCII decide
    between UTF-8 and Windows-1252, and the rest of the file must agree.
    """

    def __init__(self, data: Iterable[bytes], encoding: str | None = None) -> None:
        self._data, self._named = data, encoding
        self.western_word: str | None = None  # a sample, if Windows-1252 was guessed

    def __iter__(self) -> Iterator[str]:
        line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        try:
            for piece in self._decoded():
                yield line_ends.decode(piece)
        except NotText:
            yield line_ends.decode("", final=True)
            raise
        yield line_ends.decode("", final=True)

    def _decoded(self) -> Iterator[str]:
        decoder, encoding = None, None
        for number, data in enumerate(_blocks(self._data)):
            if not number:
                if what := other_format(data):
                    raise OtherFormat(what)
                encoding = self._stated(data)
            if encoding is None and not data.isascii():
                encoding = self._guessed(data)
            if encoding is None:
                yield data.decode("ascii")
                continue
            decoder = decoder or codecs.getincrementaldecoder(encoding)("commgames.mark")
            if self.western_word and not data.isascii() and (found := _unlike_western(data)):
                yield from self._checked(decoder.decode(data[: found.start()]))
                mixed = "this is UTF-8, but earlier text is not, so the file is damaged or mixed"
                raise NotText(mixed if found.re is _UTF8 else self._problem)
            yield from self._checked(decoder.decode(data))
        yield from self._checked(decoder.decode(b"", final=True) if decoder else "")

    def _stated(self, head: bytes) -> str | None:
        detected = json.detect_encoding(head[:4])
        if head.startswith(_MARKS):
            return detected
        if self._named is None:
            return None if detected == "utf-8" else detected
        named = codecs.lookup(self._named).name
        if named in ("utf-16", "utf-32"):  # Python's decoders for these insist on a mark
            return detected if detected.startswith(named) else f"{named}-le"
        return named

    def _guessed(self, data: bytes) -> str:
        """One real UTF-8 character shows that bad bytes beside it are damage."""
        if _utf8_character(data) or _BAD not in data.decode("utf-8", "commgames.mark"):
            return "utf-8"
        word = _WORD.search(data.decode("cp1252", "replace"))
        self.western_word = word[0] if word else None
        return "cp1252"

    def _checked(self, piece: str) -> Iterator[str]:
        good, bad, _ = piece.partition(_BAD)
        yield good
        if bad:
            raise NotText(self._problem)

    @property
    def _problem(self) -> str:
        if self._named:
            return f"this is not {self._named} text"
        return "this is not UTF-8 or UTF-16 text, and the file is not Windows-1252 either"


def _utf8_character(data: bytes) -> re.Match[bytes] | None:
    found = _UTF8.finditer(data)
    return next((m for m in found if not _WORD_END.match(data, max(0, m.start() - 1))), None)


def _unlike_western(data: bytes) -> re.Match[bytes] | None:
    return _utf8_character(data) or _NOT_WESTERN.search(data)


def _blocks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Large enough to judge, and cut before an ASCII byte, so that a character stays whole."""
    data = b""
    for piece in pieces:
        if len(data := data + piece) >= CHUNK:
            cut = next((i for i in range(-1, -9, -1) if data[i] < 128), len(data))
            yield data[:cut]
            data = data[cut:]
    yield data

"""The bytes of a file that may be compressed. Its first bytes tell, so a pipe needs no name."""

import functools
import itertools
import re
import zlib
from collections.abc import Iterator
from typing import IO, Any

from commgames.core.errors import InputError

CHUNK = 2**16
_READ = {
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",  # BZh alone may be the start of a text
    "xz": rb"\xfd7zXZ",
}
_UNPACK, _SAVE = "Unpack it first", "Save its sheet as CSV"
_NOT_READ = [
    (
        rb"PK\x03\x04.*(\[Content_Types]\.xml|xl/w|opendocument\.spreadsheet)",
        f"a workbook or another office file (.xlsx or .ods, a zip archive). {_SAVE}",
    ),
    (rb"\xd0\xcf\x11\xe0\xa1\xb1", f"an old Excel workbook (.xls) or another office file. {_SAVE}"),
    (rb"PK(\x03\x04|\x05\x06)", f"a zip archive, not UTF-8 text. {_UNPACK}"),
    (rb"\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18", f"compressed with zstd. {_UNPACK}, with `zstd -d`"),
    (rb"\x04\x22\x4d\x18", f"compressed with lz4. {_UNPACK}, with `lz4 -d`"),
    (rb"7z\xbc\xaf\x27\x1c", f"a 7z archive. {_UNPACK}"),
    (rb"Rar!\x1a\x07", f"a rar archive. {_UNPACK}"),
    (rb".{257}ustar( {2})?\x00", f"a tar archive. {_UNPACK}"),
    (rb"PAR1\x15", "a Parquet file. Save it as CSV"),
    (b"|".join(_READ.values()), f"compressed twice. {_UNPACK}"),
]


def compression(head: bytes) -> str | None:
    """gzip, bzip2 or xz, if a file that starts with these bytes is one of them."""
    return next((name for name, magic in _READ.items() if re.match(magic, head)), None)


def other_format(head: bytes) -> str | None:
    """What such a file is, and what to do about it, if it is a well-known one that is no text."""
    return next((what for magic, what in _NOT_READ if re.match(magic, head, re.DOTALL)), None)


def chunks(raw: IO[bytes]) -> Iterator[bytes]:
    return iter(functools.partial(raw.read, CHUNK), b"")


def unpacked(raw: IO[bytes], name: str) -> Iterator[bytes]:
    """The content, in pieces that stay small however much the file expands."""
    head = raw.read(CHUNK)
    pieces = itertools.chain([head], chunks(raw))
    method = compression(head)
    return pieces if method is None else _expanded(pieces, method, name)


def _expanded(pieces: Iterator[bytes], method: str, name: str) -> Iterator[bytes]:
    """Joined files have several parts. bz2.open and lzma.open drop a damaged one in silence."""
    import lzma

    part = None
    try:
        for data in pieces:
            while data := data if part else data.lstrip(b"\0"):  # parts may be padded
                part = part or _decompressor(method)
                yield part.decompress(data, CHUNK)
                while not (part.eof or part.needs_input):
                    yield part.decompress(b"", CHUNK)
                data, part = (part.unused_data, None) if part.eof else (b"", part)
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot unpack {name}: its {method} data is damaged ({error})") from None
    if part:
        raise InputError(f"cannot unpack {name}: its {method} data is cut short or damaged")


def _decompressor(method: str) -> Any:
    import bz2
    import lzma

    if method == "xz":
        return lzma.LZMADecompressor(lzma.FORMAT_XZ)
    return bz2.BZ2Decompressor() if method == "bzip2" else _GzipDecompressor()


class _GzipDecompressor:
    """zlib's, with the interface of the other two."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(16 + zlib.MAX_WBITS)

    def decompress(self, data: bytes, most: int) -> bytes:
        piece = self._zlib.decompress(self._zlib.unconsumed_tail + data, most)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = len(piece) < most
        return piece

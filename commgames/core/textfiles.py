"""The one place where users' text files are decoded."""

import codecs
import contextlib
import io
import itertools
import json
import math
import os
from collections.abc import Iterator
from typing import IO

from commgames.core.errors import InputError

_CHUNK = 2**16
# Joined files have byte-order marks inside, and DOS files end in Ctrl-Z.
_STRAY = "\ufeff\x1a\u200b"


def read_lines(
    path: str | os.PathLike[str], ignore: str = "", longest: float = math.inf, tabs: bool = False
) -> Iterator[tuple[int, str]]:
    """The numbered, stripped, non-blank lines of a file in UTF-8, UTF-16 or UTF-32."""
    with _opened(path) as raw:
        yield from decode_lines(raw, str(path), longest, ignore, tabs)


def read_text(path: str | os.PathLike[str]) -> str:
    """The file with its lines stripped, and each at its own number."""
    lines = dict(read_lines(path))
    return "\n".join(lines.get(number, "") for number in range(1, max(lines, default=0) + 1))


@contextlib.contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    try:
        with open(path, "rb") as raw:
            yield raw
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def decode_lines(
    raw: IO[bytes], name: str, longest: float = math.inf, ignore: str = "", tabs: bool = False
) -> Iterator[tuple[int, str]]:
    """`read_lines` for an open file or a pipe. `tabs` keeps those at the ends: empty cells."""
    number, begun = 0, list[str]()
    for text in itertools.chain(decode(raw), ["\n"]):
        *ended, rest = (text.replace(ignore, "") if ignore else text).split("\n")
        if ended:
            ended[0], begun = "".join([*begun, ended[0]]), []
        begun.append(rest)
        for line in ended:
            number += 1
            if UNDECODED in line or "\0" in line:
                raise not_text(f"{name}, line {number}")
            if len(line) > longest:
                raise _too_long(name, number, longest)
            if bare := line.strip().strip(_STRAY).strip():
                yield number, line.strip(f" {_STRAY}") if tabs and "\t" in line else bare
        if len(begun) > 1 and sum(map(len, begun)) > longest:
            raise _too_long(name, number + 1, longest)


def _too_long(name: str, number: int, longest: float) -> InputError:
    return InputError(f"{name}, line {number}: it has over {longest:,} characters")


def decode(raw: IO[bytes]) -> Iterator[str]:
    """Pieces of the text, with \\n for every line end and `UNDECODED` for undecodable bytes."""
    data = raw.read(_CHUNK)
    characters = codecs.getincrementaldecoder(json.detect_encoding(data[:4]))(_MARK)
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    while data:
        yield decoder.decode(data)
        data = raw.read(_CHUNK)
    yield decoder.decode(b"", final=True)


def not_text(place: str) -> InputError:
    return InputError(f"{place}: this is not UTF-8 or UTF-16 text. Save the file as UTF-8.")


# A lone surrogate is in no valid text. Marking bad bytes with one keeps their line number.
UNDECODED = "\udfff"
_MARK = "commgames.mark"
codecs.register_error(_MARK, lambda error: (UNDECODED, error.end))

"""The one place where users' text files are read, compressed or not and in any encoding."""

import contextlib
import os
import sys
import textwrap
from collections import deque
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import IO

from commgames.core.compressed import CHUNK, unpacked
from commgames.core.decoding import NotText, OtherFormat, Text, check_encoding
from commgames.core.errors import InputError

# The most bytes in a line. As JSON lists, two strings of 2^24 bits take 96 of these 256 MiB.
LONGEST_DATA_LINE = 2**28
LONGEST_LINE = 2**24  # in a file that holds no inputs and no streams

# Joined files have byte-order marks inside, and DOS files end in Ctrl-Z.
_STRAY = "\ufeff\x1a\u200b"

Line = tuple[int, str]  # with its number, from 1


@dataclass
class _Command:
    encoding: str | None
    told: set[str] = field(default_factory=set)


_COMMAND: ContextVar[_Command | None] = ContextVar("command", default=None)


@contextlib.contextmanager
def files_in(encoding: str | None) -> Iterator[None]:
    """A command's `encoding` holds for every file that is read meanwhile, however indirectly."""
    check_encoding(encoding)
    token = _COMMAND.set(_Command(encoding))
    try:
        yield
    finally:
        _COMMAND.reset(token)


def tell(note: str) -> None:
    """A note on a file goes to stderr, and only once if a command reads the file again."""
    told = (_COMMAND.get() or _Command(None)).told
    if note not in told and sys.stderr:
        told.add(note)
        lines = textwrap.wrap(f"note: {note}", 100, subsequent_indent="  ", break_on_hyphens=False)
        print(*lines, sep="\n", file=sys.stderr)


def read_lines(
    path: str | os.PathLike[str], longest: int = LONGEST_LINE, ignore: str = "", tabs: bool = False
) -> Iterator[Line]:
    """The stripped lines of a file, but for blank ones. The character `ignore` is left out."""
    try:
        with open(path, "rb") as raw:
            text = Text(_bounded(unpacked(raw, str(path)), longest), named_encoding())
            for number, line in lines_of(text, str(path), longest, ignore):
                if line := stripped(line, tabs):
                    yield number, line
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    for note in encoding_notes(text, str(path)):
        tell(note)


class _LongLine(Exception):
    pass


def _bounded(pieces: Iterator[bytes], longest: int) -> Iterator[bytes]:
    """Holds a very long line back until it ends, since decoding it would delay its refusal."""
    held, length = deque[bytes](), 0
    for piece in pieces:
        length = 0 if b"\n" in piece or b"\r" in piece else length + len(piece)
        if length > max(longest, LONGEST_LINE):
            raise _LongLine
        held.append(piece)
        while held and length < 4 * CHUNK:
            yield held.popleft()
    while held:
        yield held.popleft()


def text_of(raw: IO[bytes], name: str) -> Text:
    """Of an open file or a pipe, from where it stands."""
    return Text(unpacked(raw, name), named_encoding())


def named_encoding() -> str | None:
    return command.encoding if (command := _COMMAND.get()) else None


def encoding_notes(text: Text, name: str) -> list[str]:
    """They are complete when the text has been read."""
    if text.western_word is None:
        return []
    flag = ". If that is wrong, name its encoding with --encoding" if _COMMAND.get() else ""
    return [
        f"{name} is not UTF-8, so it was read as Windows-1252 (cp1252), which gives "
        f"{text.western_word!r}{flag}"
    ]


def in_place(lines: Iterable[Line]) -> str:
    """One text with each line at its own number, so that a parser's messages name the right one."""
    parts, last = [], 1
    for number, line in lines:
        parts += ["\n" * (number - last), line]
        last = number
    return "".join(parts)


def stripped(line: str, tabs: bool = False) -> str:
    """`tabs` keeps those at the ends, which stand for empty cells."""
    bare = line.strip().strip(_STRAY).strip()
    return line.strip(f" {_STRAY}") if bare and tabs and "\t" in line else bare


def lines_of(text: Text, name: str, longest: int, ignore: str = "") -> Iterator[Line]:
    """Every line as it stands. One that is too long is refused before the rest of it is read."""
    number, begun, length = 1, list[str](), 0
    try:
        for piece in text:
            if "\0" in piece and ignore != "\0":
                number += piece.count("\n", 0, piece.index("\0"))
                raise NotText("this is not UTF-8 or UTF-16 text: it holds a zero byte")
            *ended, rest = piece.split("\n") if "\n" in piece else [piece]
            if ended:
                ended[0], begun, length = "".join([*begun, ended[0]]), [], 0
            for line in ended:
                if len(line) > longest:
                    raise _too_long(name, number, longest)
                yield number, line.replace(ignore, "") if ignore else line
                number += 1
            begun.append(rest)
            if (length := length + len(rest)) > longest:
                raise _too_long(name, number, longest)
    except _LongLine:
        raise _too_long(name, number, longest) from None
    except NotText as problem:
        raise not_text(name, number, problem) from None
    if length:
        last, begun = "".join(begun), []
        yield number, last.replace(ignore, "") if ignore else last


def _too_long(name: str, number: int, longest: int) -> InputError:
    limit = f"{longest >> 20} MiB" if longest >= LONGEST_LINE else f"{longest:,} characters"
    return InputError(
        f"{name}, line {number}: it has over {limit}, so it is too long. That is the limit for a "
        "line of such a file."
    )


def not_text(name: str, number: int, problem: NotText) -> InputError:
    if isinstance(problem, OtherFormat):
        return InputError(f"{name} is {problem}.")
    flag = ", or name its encoding with --encoding" if _COMMAND.get() else ""
    return InputError(f"{name}, line {number}: {problem}. Save the file as UTF-8{flag}.")

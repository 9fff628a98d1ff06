"""The ways in which things go wrong, and the words for them."""

import contextlib
import difflib
import os
import sysconfig
import traceback
from collections.abc import Iterable, Iterator
from pathlib import Path

from commgames.core.cells import cell_number
from commgames.core.stacks import show_stack_of

_PACKAGE = Path(__file__).parents[1]
MACHINERY = [str(_PACKAGE / name) for name in ("core", "processes", "catalogue", "measure")]
INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


class InputError(ValueError):
    """The call or its input is wrong. The command line prints the message and exits with 2."""


class Fault(Exception):
    """The code under test crashed, hung or deadlocked. This becomes the verdict `faulty`."""


class Overtime(BaseException):
    """Interrupts code that hangs. It is no Exception, so that `except Exception` lets it pass."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the names that do."""
    names = list(dict.fromkeys(known))
    near = difflib.get_close_matches(name.lower(), names, n=3)
    hint = f" Did you mean {' or '.join(near)}?" if near else ""
    if not near or len(names) <= 12:
        hint += f" Known: {', '.join(names)}." if names else " There are none."
    return InputError(f"unknown {kind} {shorten(repr(name))}.{hint}")


@contextlib.contextmanager
def as_bad_input(what: str) -> Iterator[None]:
    """Outside a trial, an exception in the user's code says nothing about a protocol's error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{what} raised {explain(error)}") from error


def shorten(text: str, limit: int = 60) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."


def text_of(error: BaseException) -> str:
    """Its message. A user's exception may have a `__str__` that fails in turn."""
    try:
        return str(error)
    except Exception:
        return ""


def explain(error: BaseException) -> str:
    """An exception in one line, with the place in the user's code that it came from.

    With `--traceback`, this is also where its whole stack is shown.
    """
    show_stack_of(error)
    frames = [(f.filename, f.lineno or 0) for f in traceback.extract_tb(error.__traceback__)]
    text = text_of(error)
    if isinstance(error, SyntaxError) and error.filename:
        frames, text = [(error.filename, error.lineno or 0)], error.msg
        text += ": write `async def`" * text.startswith("'await' outside async")
    text = shorten(" ".join(text.split()), 300)
    return type(error).__name__ + (f": {text}" if text else "") + blame(frames)


def blame(frames: Iterable[tuple[str, int]]) -> str:
    """Of (file, line) pairs, outermost first, the innermost that is most likely the user's own."""
    installed = (str(_PACKAGE) + os.sep, *INSTALLED)
    never = ("<frozen", "<string>", contextlib.__file__, *MACHINERY)
    places = [place for place in frames if not place[0].startswith(never)]
    places = [place for place in places if not place[0].startswith(installed)] or places
    if not places:
        return ""
    file, line = places[-1]
    cell = cell_number(file)
    return f" (cell {cell}, line {line})" if cell else f" ({Path(file).name}:{line})"

"""Stand-ins for uint8 arrays and their entries, which notice when a result wraps around.

numpy itself warns of only a few such results, and not of `v << 1` or of anything in an array.
"""

import contextlib
import contextvars
import operator
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from commgames.core.errors import blame

_MOST_CHECKS = 100_000  # for one party, which keeps a replay short
_WRAPPING = ("add", "subtract", "multiply", "left_shift", "power", "square", "negative", "matmul")
_PRODUCTS = (np.dot, np.inner, np.vdot, np.convolve)


@dataclass
class Watch:
    """The first overflow of one party: its place, and whether it was in a uint8."""

    place: str = ""
    in_uint8: bool = True
    checks: int = 0

    @property
    def active(self) -> bool:
        return not self.place and self.checks < _MOST_CHECKS

    def note(self, in_uint8: bool) -> None:
        if not self.place:
            self.place, self.in_uint8 = callers_place(), in_uint8

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        token = _watch.set(self)
        try:
            with np.errstate(over="call", call=lambda *_: self.note(False)):
                yield
        finally:
            _watch.reset(token)


_watch: contextvars.ContextVar[Watch] = contextvars.ContextVar("watch")


def callers_place() -> str:
    """The user's line that is running in a party."""
    frames = []
    for frame, line in traceback.walk_stack(sys._getframe(1)):
        if frame.f_globals.get("__name__") == "commgames.core.engine":
            break
        frames.append((frame.f_code.co_filename, line))
    return blame(reversed(frames))


def watched(value: Any) -> Any:
    """The same value, as a stand-in if it is of uint8."""
    if type(value) is np.uint8:
        return _Entry(value) if (watch := _watch.get(None)) and watch.active else value
    if type(value) is np.ndarray and value.dtype == np.uint8:
        return value.view(_Array)
    return tuple(map(watched, value)) if type(value) is tuple else value


def unwatched(value: Any) -> Any:
    if type(value) in (tuple, list):
        return type(value)(map(unwatched, value))
    if isinstance(value, _Array):
        return value.view(np.ndarray)
    return np.uint8(int(value)) if isinstance(value, _Entry) else value


def _checked(operation: Callable[..., Any], wraps: bool, *operands: Any, **options: Any) -> Any:
    """The operation's own result. If it `wraps`, that is compared with the one in wide integers."""
    operands, watch = unwatched(operands), _watch.get(None)
    options = {name: unwatched(option) for name, option in options.items()}
    if not (wraps and watch and watch.active):
        return watched(operation(*operands, **options))
    watch.checks += 1
    wide = [v.astype(np.int64) if getattr(v, "dtype", None) == np.uint8 else v for v in operands]
    with np.errstate(over="ignore"):
        result = operation(*operands, **options)
        if getattr(result, "dtype", None) == np.uint8:
            rest = {name: v for name, v in options.items() if name not in ("out", "dtype")}
            with contextlib.suppress(TypeError, ValueError):
                if (operation(*wide, **rest) != result).any():
                    watch.note(True)
    return watched(result)


class _Array(np.ndarray[Any, Any]):
    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        wraps = ufunc.__name__ in _WRAPPING and method != "at"
        return _checked(getattr(ufunc, method), wraps, *operands, **options)

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        if function in _PRODUCTS:
            return _checked(function, True, *operands, **options)
        return watched(super().__array_function__(function, types, operands, options))

    def dot(self, *operands: Any, **options: Any) -> Any:
        return np.dot(self, *operands, **options)

    def __getitem__(self, index: Any) -> Any:
        return watched(super().__getitem__(index))

    def __iter__(self) -> Iterator[Any]:
        return map(watched, self.view(np.ndarray))


class _Entry(np.uint8):
    pass


def _give_operator(name: str, wraps: bool) -> None:
    operation = getattr(operator, f"__{name}__")
    setattr(_Entry, f"__{name}__", lambda *operands: _checked(operation, wraps, *operands))
    setattr(_Entry, f"__r{name}__", lambda own, other: _checked(operation, wraps, other, own))


for _name in ("add", "sub", "mul", "lshift", "pow", "neg"):
    _give_operator(_name, True)
for _name in ("and", "or", "xor", "rshift", "mod", "floordiv"):
    _give_operator(_name, False)

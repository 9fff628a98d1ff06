"""What a class from a notebook or a script is made of, in place of the file that it lacks."""

import dis
import functools
import hashlib
import inspect
import numbers
import pathlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from commgames.sweeps.experiment.user_files import own_file

_LITERALS = (numbers.Number, str, bytes, type(None), range, pathlib.PurePath)


def has_no_file(code: Any) -> bool:
    """Whether it comes from a notebook, a script or a function, and so travels by value."""
    return bool(code.__module__ == "__main__" or "<locals>" in code.__qualname__)


class Meaning:
    """`text` covers a class's code and the values that it uses. `modules` are those that it uses.

    An object of a library's class counts only by its type, since its inner state may be a cache.
    """

    def __init__(self, cls: type) -> None:
        self.modules: list[str] = []
        self._seen: dict[int, Any] = {}  # the values stay alive, so that their ids stay theirs
        self.text = repr(self._of(cls)).encode()

    def _of(self, value: Any) -> Any:
        if isinstance(value, _LITERALS):
            return value
        if isinstance(value, CodeType):
            self.modules += _operands(value, "IMPORT_NAME")
            return value.co_code, value.co_names, self._of(value.co_consts)
        if isinstance(value, ModuleType):
            self.modules.append(value.__name__)
            return value.__name__
        if isinstance(value, tuple):
            return [self._of(each) for each in value]
        if isinstance(value, set | frozenset):
            return sorted(repr(self._of(each)) for each in value)
        if isinstance(value, np.ndarray) and value.dtype != object:
            return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if id(value) in self._seen:
            return getattr(value, "__qualname__", "again")
        self._seen[id(value)] = value
        return self._of(self._parts(value))

    def _parts(self, value: Any) -> Any:
        """Of a value that may contain itself."""
        if isinstance(value, list | np.ndarray):
            return tuple(value)
        if isinstance(value, dict):
            return tuple(value.items())
        if isinstance(value, functools.partial):
            return value.func, value.args, value.keywords
        if inspect.isclass(value) or inspect.isfunction(value):
            if not has_no_file(value):
                self.modules.append(value.__module__)
                return value.__qualname__
            return _of_class(value) if inspect.isclass(value) else _of_function(value)
        for wrapped in ("fget", "func", "__func__", "__wrapped__"):
            if callable(inner := getattr(value, wrapped, None)):
                return (inner,)
        kind = type(value)
        own = has_no_file(kind) or kind is SimpleNamespace or _is_users(kind.__module__)
        return kind, getattr(value, "__dict__", None) if own else None


def _is_users(module: str) -> bool:
    return module in sys.modules and own_file(module) is not None


def _of_class(cls: type) -> tuple[Any, ...]:
    members = {k: v for k, v in vars(cls).items() if not k.startswith("__") or callable(v)}
    return cls.__bases__, members


def _of_function(function: FunctionType) -> tuple[Any, ...]:
    code, scope = function.__code__, function.__globals__
    used = {name: scope[name] for name in _operands(code, "LOAD_GLOBAL") if name in scope}
    enclosed = dict(inspect.getclosurevars(function).nonlocals)
    return code, function.__defaults__, function.__kwdefaults__, used, enclosed


def _operands(code: CodeType, operation: str) -> Iterator[str]:
    """Those in comprehensions and inner functions too."""
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == operation)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _operands(inner, operation)

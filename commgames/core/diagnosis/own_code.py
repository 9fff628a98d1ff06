"""What the user wrote of a protocol: its methods, and the functions that they can reach."""

import contextlib
import functools
import inspect
import itertools
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

from commgames.core.errors import INSTALLED
from commgames.core.loading import file_of, is_ours

_MOST_ENTRIES = 100  # of a table, which may hold functions


def own_code(cls: type) -> list[CodeType]:
    """It is empty for a class from the catalogue. Libraries are left out."""
    homes = {base.__module__ for base in cls.__mro__ if not is_ours(base.__module__)} - {"builtins"}
    found: list[CodeType] = []
    seen: dict[int, Any] = {}
    waiting: list[Any] = [cls]

    def is_own(module: str | None, file: object) -> bool:
        module = module or ""
        return module in homes or not (is_ours(module) or str(file).startswith(INSTALLED))

    while waiting:
        if id(value := waiting.pop()) in seen:
            continue
        seen[id(value)] = value
        kind = type(value)
        if issubclass(kind, type):
            if value.__module__ != "builtins" and is_own(value.__module__, file_of(value)):
                waiting += [*value.__bases__, *vars(value).values()]
        elif kind is FunctionType:
            if is_own(value.__globals__.get("__name__"), value.__code__.co_filename):
                found += with_inner(value.__code__)
                waiting += _used_by(value)
            waiting.append(vars(value).get("__wrapped__"))
        elif kind in (staticmethod, classmethod):
            waiting.append(value.__func__)
        elif kind in (functools.partial, functools.partialmethod, functools.cached_property):
            waiting.append(value.func)
        elif kind is property:
            waiting.append(value.fget)
        elif kind in (tuple, list, dict):
            waiting += itertools.islice(value.values() if kind is dict else value, _MOST_ENTRIES)
        else:
            waiting.append(kind)
    return found


def with_inner(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_inner(constant)


def names_in(function: Any) -> set[str]:
    """The globals and attributes that a function mentions."""
    codes = with_inner(function.__code__) if inspect.isfunction(function) else ()
    return {name for code in codes for name in code.co_names}


def _used_by(function: FunctionType) -> list[Any]:
    names = names_in(function)
    used = [function.__globals__.get(name) for name in names]
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # it has no value yet
            used.append(cell.cell_contents)
    modules = [value for value in used if type(value) is ModuleType]
    return used + [vars(module).get(name) for module in modules for name in names]

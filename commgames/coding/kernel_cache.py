"""Compiled kernels on disk. The cache only saves time: it never changes a result or raises.

numba's own cache raises if a file is damaged or cannot be written. It also looks only at the file
that holds a kernel, so it would keep the old copy of a kernel or constant from another file.
Here each compiled kernel is one file, which starts with a checksum of the machine code and of
everything that the code was made from. If that does not match, the kernel is compiled again and
the file is replaced. numba still chooses the folder, so NUMBA_CACHE_DIR works as usual.
"""

import contextlib
import hashlib
import inspect
import pickle
import sys
import types
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.serialize import dumps

_CHECKSUM_BYTES = 32
_COVERED_BY_VERSIONS = {"numba", "numpy", *sys.stdlib_module_names}


class KernelCache(NullCache):  # type: ignore[misc]
    """Stands in for the cache of one numba dispatcher. Making one raises if no folder will do."""

    def __init__(self, body: Callable[..., Any]) -> None:
        self._body, self._numba = body, CompileResultCacheImpl(body)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with contextlib.suppress(Exception):
            data = self._path(signature, context).read_bytes()
            checksum, code = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
            # Damaged machine code could crash the process, so the check comes first.
            if checksum == self._checksum(signature, code):
                return self._numba.rebuild(context, pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            if self._numba.check_cachable(compiled):
                code = dumps(self._numba.reduce(compiled))
                path = self._path(signature, compiled.target_context)
                _replace(path, self._checksum(signature, code) + code)

    def _path(self, signature: Any, context: Any) -> Path:
        """One file for each list of argument types, kind of processor and version of Python."""
        variant = repr((signature, context.codegen().magic_tuple(), sys.implementation.cache_tag))
        module = self._body.__module__.rpartition(".")[2]
        name = f"{module}.{self._body.__name__}-{hashlib.sha256(variant.encode()).hexdigest()[:16]}"
        return Path(self._numba.locator.get_cache_path(), f"{name}.nbc")

    def _checksum(self, signature: Any, code: bytes) -> bytes:
        tools = (sys.version, numba.__version__, np.__version__)
        sources = (*tools, numba.config.BOUNDSCHECK, self._body, signature)
        return hashlib.sha256(repr(list(_ingredients(sources, []))).encode() + code).digest()


def _replace(path: Path, data: bytes) -> None:
    """Other processes see the old file or the new one, and never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{uuid.uuid4().hex[:16]}.part")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _ingredients(value: Any, seen: list[Any]) -> Iterator[object]:
    """What the compiler would take from a value, through all the functions that it calls.

    This reads the loaded objects and not their files. So dates and sizes play no part, an edit
    elsewhere in a file costs nothing, and an update during a run cannot mislabel the old code.
    """
    value = inspect.unwrap(value) if callable(value) else value
    parts: Any = ()
    if isinstance(value, types.FunctionType):
        yield value.__module__, value.__qualname__
        if value in seen:
            yield seen.index(value)
        elif value.__module__.partition(".")[0] not in _COVERED_BY_VERSIONS:
            seen.append(value)
            enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
            used = _named(list(_names(value.__code__)), value.__globals__, [])
            parts = (value.__code__, value.__defaults__, *enclosed, *used)
    elif isinstance(value, types.CodeType):
        yield value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
        parts = (value.co_argcount, value.co_freevars, value.co_consts)
    elif isinstance(value, tuple | list):
        parts = (type(value), len(value), *value)
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, type):
        yield value.__module__, value.__qualname__
        parts = (getattr(value, "_fields", None), repr(getattr(value, "_field_defaults", None)))
    elif isinstance(value, numba.types.BaseTuple):  # its name does not give the order of its fields
        parts = (getattr(value, "instance_class", None), value.types)
    else:
        yield value.__name__ if isinstance(value, types.ModuleType) else repr(value)
    for part in parts:
        yield from _ingredients(part, seen)


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _named(names: list[str], namespace: dict[str, Any], modules: list[Any]) -> Iterator[Any]:
    """The values of the names, also where they are written as `module.name`."""
    for value in (namespace[name] for name in names if name in namespace):
        yield value
        if isinstance(value, types.ModuleType) and value not in modules:
            modules.append(value)
            if value.__name__.partition(".")[0] not in _COVERED_BY_VERSIONS:
                yield from _named(names, vars(value), modules)

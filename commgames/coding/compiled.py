"""Hot loops, compiled by numba on first use so that importing them stays cheap."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])


class _Kernel:
    def __init__(self, body: Callable[..., Any]) -> None:
        functools.update_wrapper(self, body)
        self._body = body

    @functools.cached_property
    def _compiled(self) -> Any:
        import numba

        if numba.config.DISABLE_JIT:
            # Words wrap around on purpose, which only the interpreter warns about.
            return np.errstate(over="ignore")(self._body)
        from commgames.coding.kernel_cache import KernelCache

        dispatcher = numba.njit(nogil=True)(self._body)
        with contextlib.suppress(Exception):  # such as when no folder for the cache is writable
            dispatcher._cache = KernelCache(self._body)
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        """How numba sees this object when another kernel calls it."""
        return self._compiled._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self._compiled(*arguments)


def kernel(body: Function) -> Function:
    """Compile `body` when it is first called. With NUMBA_DISABLE_JIT=1 it runs as Python."""
    return cast(Function, _Kernel(body))

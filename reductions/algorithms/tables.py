"""Allocating an algorithm's tables, which are refused at once if they do not fit in memory."""

import contextlib
import math
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array
from commgames.core.errors import InputError
from reductions.plugins.memory import Spare, spare_memory
from reductions.plugins.too_large import COPIES, SMALL, copies_needed, ran_out, shortage, show_bytes

_MOST_BYTES = 2**31  # of one table
_COMPILER_BYTES = 2**28  # the address space that numba takes, at the first update


@dataclass
class _Bill:
    """What one sketch's tables need together. The system does not count pages still untouched."""

    remedy: Callable[[], str]
    needed: float = 0
    spare: Spare | None = None


_BILL: ContextVar[_Bill | None] = ContextVar("bill", default=None)


@contextlib.contextmanager
def one_sketch(name: str, remedy: Callable[[], str]) -> Iterator[None]:
    """Around a constructor. A sketch that is part of another goes on the other's bill."""
    if _BILL.get():
        yield
        return
    token = _BILL.set(_Bill(remedy))
    try:
        yield
    except MemoryError:
        raise ran_out(name, remedy()) from None
    finally:
        _BILL.reset(token)


def over_limit(reason: str) -> InputError:
    """For a size that is refused on any machine. It adds which parameter to change."""
    return InputError(f"{reason}. {bill.remedy()}" if (bill := _BILL.get()) else reason)


def zeros(shape: tuple[int, ...], dtype: npt.DTypeLike = np.int64, copies: float = COPIES) -> Array:
    """`copies` is lower for a table that is saved in parts, or only as far as it is in use."""
    size, bill = math.prod(map(int, shape)) * np.dtype(dtype).itemsize, _BILL.get()
    if size > _MOST_BYTES:
        raise over_limit(f"this sketch needs a table of {show_bytes(size)}, and the limit is 2 GiB")
    if bill:
        bill.needed += size * copies_needed(copies)
        if bill.needed > SMALL:
            bill.spare = bill.spare or spare_memory(_COMPILER_BYTES * ("numba" not in sys.modules))
            if bill.needed > bill.spare.size:
                raise shortage(bill.needed, bill.spare, bill.remedy())
    return np.zeros(shape, dtype)

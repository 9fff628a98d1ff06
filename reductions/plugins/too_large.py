"""Refusing a sketch that does not fit in memory, and saying which parameter to change."""

import contextlib
import math
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any

from commgames.core.mistakes import Mistake
from commgames.core.numbers import show_value
from reductions.plugins.memory import Spare, spare_memory

COPIES = 4  # of a table, at the worst moment of `dump`, `load` or `merge`: itself and three more
SMALL = 2**25  # bytes, up to which the limits are not looked up
_UNITS = ((50, "PiB"), (40, "TiB"), (30, "GiB"), (20, "MiB"))

# What a size may grow with as a power. It grows with n and delta mostly as a logarithm.
_TO_RAISE = ("epsilon", "phi", "share", "passes")
_TO_LOWER = (
    *("k", "s", "rows", "columns", "period", "recorded", "imbalance"),
    *("width", "repeats", "effort", "rotations", "crossover"),
)

_TO_BE_SAVED = ContextVar("to be saved", default=False)


class OutOfMemory(Mistake):
    """The machine's limit is no fault of the algorithm's, so this never becomes a verdict."""


@contextlib.contextmanager
def to_be_saved() -> Iterator[None]:
    """Around the making of a sketch that a command will dump. A user's program may never do so."""
    token = _TO_BE_SAVED.set(True)
    try:
        yield
    finally:
        _TO_BE_SAVED.reset(token)


def copies_needed(to_save: float) -> float:
    return to_save if _TO_BE_SAVED.get() else 1


def show_bytes(size: float) -> str:
    power, unit = next((pair for pair in _UNITS if size >= 2 ** pair[0]), _UNITS[-1])
    count = size / 2**power
    return f"{count:,.0f} {unit}" if 100 <= count < 1e6 else f"{count:.3g} {unit}"


def advice(values: Mapping[str, Any], defaults: Mapping[str, Any] | None = None) -> str:
    """Such as "Raise epsilon (now 1e-07)". It names the values on the costly side of a default."""
    given = {name: value for name, value in values.items() if isinstance(value, int | float)}
    usual = {name: v for name, v in (defaults or {}).items() if isinstance(v, int | float)}
    if "columns" in given and "columns" not in usual:  # it then sets the size, and epsilon does not
        given.pop("epsilon", None)
    above = [name for name, value in given.items() if value > usual.get(name, -math.inf)]
    below = [name for name, value in given.items() if value < usual.get(name, math.inf)]
    to_raise = [name for name in below if name in _TO_RAISE or (name == "p" and name in usual)]
    to_lower = [name for name in above if name in _TO_LOWER or (name == "p" and name in usual)]
    if not (to_raise or to_lower):
        to_lower = [name for name in above if name == "n" or (name == "length" and name in usual)]
        to_raise = [name for name in given if name in _TO_RAISE] + ["delta"] * ("delta" in below)
    shown = {name: show_value(value if value % 1 else int(value)) for name, value in given.items()}
    steps = [
        f"{verb} {name} (now {shown[name]})"
        for verb, names in (("lower", to_lower), ("raise", to_raise))
        for name in names
    ]
    text = ", or ".join(steps) or "try smaller parameters, a shorter stream or more memory"
    return text[0].upper() + text[1:]


def shortage(needed: float, spare: Spare, remedy: str) -> OutOfMemory:
    return OutOfMemory(
        f"this sketch needs about {show_bytes(needed)} of memory, with any copies made to save it, "
        f"but only {show_bytes(spare.size)} is free {spare.why}. {remedy}"
    )


def check_fits(size: float, copies: float, remedy: Callable[[], str]) -> None:
    """Refuse so many copies of `size` bytes, unless there is room for them."""
    if size * copies > SMALL and size * copies > (spare := spare_memory()).size:
        raise shortage(size * copies, spare, remedy())


def ran_out(name: str, remedy: str) -> OutOfMemory:
    """For a MemoryError that no check foresaw."""
    spare = spare_memory()
    left = f", with {show_bytes(spare.size)} free {spare.why}" * (spare.size < math.inf)
    return OutOfMemory(f"{name} ran out of memory{left}. {remedy}")

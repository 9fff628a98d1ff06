"""Grids of parameters. A list is an axis, and so is {from = …, to = …, times = …}."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

from commgames.core.errors import InputError, shorten, unknown
from commgames.core.numbers import parse_number

MOST_POINTS = 10_000
_RANGE_KEYS = ("from", "to", "times", "step")


def grid(params: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    axes = {name: _axis(name, values) for name, values in params.items()}
    if (size := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(f"the grid has {size:,} points, and the limit is {MOST_POINTS:,}")
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


def _axis(name: str, values: Any) -> list[Any]:
    if isinstance(values, Mapping):
        values = _range(name, values)
    elif isinstance(values, str) or not hasattr(values, "__iter__"):
        values = [values]
    if not (listed := list(itertools.islice(values, MOST_POINTS + 1))):
        raise InputError(f"the parameter {name} has no values")
    return listed


def _range(name: str, spec: Mapping[str, Any]) -> Iterator[int | float]:
    for key in spec.keys() - set(_RANGE_KEYS):
        raise unknown(f"key in the range of {name}:", key, _RANGE_KEYS)
    if len(spec) != 3 or not {"from", "to"} <= spec.keys():
        raise InputError(f"the range of {name} needs `from`, `to`, and one of `times` and `step`")
    try:
        numbers = {key: parse_number(str(value)) for key, value in spec.items()}
    except (ValueError, OverflowError):
        raise InputError(f"the range of {name} needs numbers, not {shorten(str(spec))}") from None
    value, last = numbers["from"], numbers["to"]
    low, high = sorted((value, last))
    factor, step = numbers.get("times", 1), numbers.get("step", 0)
    if (
        factor <= 0
        or high == math.inf
        or (value != last and (value * factor + step - value) * (last - value) <= 0)
    ):
        start, end = (shorten(str(spec[key])) for key in ("from", "to"))
        raise InputError(f"the range of {name} never gets from {start} to {end}")
    while low <= value <= high:
        yield int(value) if value == int(value) else float(value)
        if value == last:
            return
        value = value * factor + step

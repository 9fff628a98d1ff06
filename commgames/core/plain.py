"""Values as strict JSON holds them."""

import dataclasses
import json
import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from commgames.core.bits import Bits


def plain(value: Any, strict: bool = True) -> Any:
    """Containers become lists and dicts; what JSON has no form for becomes text.

    Unless it is `strict`, infinities, NaN and the keys of a dict stay as they are.
    """
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if value.dtype.kind in "biu" else plain(value.tolist(), strict)
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int):  # Python refuses to print very long integers in decimal
        return int(value) if value.bit_length() < 10_000 else hex(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) or not strict else str(value)
    if isinstance(value, Bits):
        return str(value)
    if dataclasses.is_dataclass(value):
        return {
            part.name: plain(getattr(value, part.name), strict)
            for part in dataclasses.fields(value)
        }
    if isinstance(value, Mapping):
        return {str(key) if strict else key: plain(part, strict) for key, part in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(
            (plain(part, strict) for part in value), key=lambda part: (len(str(part)), str(part))
        )
    if isinstance(value, numbers.Real | Decimal):
        return plain(int(value) if isinstance(value, numbers.Integral) else float(value))
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        return [plain(part, strict) for part in value]
    return repr(value)


def answer_text(answer: Any) -> str:
    """An answer as `trace` prints it."""
    return json.dumps(plain(answer))

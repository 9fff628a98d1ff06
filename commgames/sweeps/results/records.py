"""The lines of a result file. Each stands alone, so files can be joined or cut at any line."""

import dataclasses
import json
import types
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import Any

from commgames.core.errors import InputError, shorten
from commgames.core.plain import plain
from commgames.measure.trials import Tally
from commgames.sweeps.results.blocks import is_block
from commgames.sweeps.experiment.points import Label

FORMAT, VERSION = "commgames-results", 1
_LARGEST = 1e300  # rows are worked out in floats
OPENING = f'{{"format": "{FORMAT}"'


@dataclass(frozen=True, kw_only=True)
class Record:
    """The `tally` of the trials from `start` to before `stop`, or to the first fault among them.

    `sequential` says that the run looks at its results to decide when to stop. `timeout` is set if
    the fault is a hang, which a longer one may mend.
    """

    id: str
    start: int
    stop: int
    sequential: bool
    tally: Tally
    timeout: float | None
    label: Label


@cache
def _package() -> str:
    return version("commgames")


def to_line(record: Record) -> bytes:
    fields = {"format": FORMAT, "version": VERSION, "package": _package(), **plain(record)}
    return json.dumps(fields, allow_nan=False).encode() + b"\n"


def from_fields(fields: Any) -> Record:
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError("it is not a line of results from `commgames sweep`")
    if fields.get("version") != VERSION:
        raise InputError(
            f"its version is {shorten(repr(fields.get('version')))}, and this release reads version "
            f"{VERSION}. A newer commgames may read it."
        )
    record: Record = _typed(fields, Record, "the line")
    if not (record.stop < 2**62 and is_block(range(record.start, record.stop))):
        raise InputError(f"the trials from {record.start} to {record.stop} are no block")
    tally, size = record.tally, record.stop - record.start
    if tally.fault:  # a block that gave no result at all has its fault at its start
        size = tally.fault[0] - record.start + bool(tally.trials)
    counts = [
        tally.errors,
        *(tally.totals.get(p.count or "", 0) for p in record.label.subject.promises),
    ]
    fits = tally.trials == size <= record.stop - record.start
    if not (fits and all(0 <= count <= tally.trials for count in counts)):
        raise InputError("its counts do not add up")
    if tally.totals.keys() != tally.largest.keys():
        raise InputError("its counts do not match")
    return record


_hints = cache(typing.get_type_hints)


def _typed(value: Any, kind: Any, name: str) -> Any:
    """A JSON value as the annotated type, or an error that names the field."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if kind is Any:
        return value
    if origin in (types.UnionType, typing.Union):
        return None if value is None else _typed(value, parts[0], name)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and isinstance(value, dict):
        hints = _hints(kind)
        # Older lines lack the fields that are marked as optional.
        required = {f.name for f in dataclasses.fields(kind) if not f.metadata.get("optional")}
        if missing := required - value.keys():
            raise InputError(f"{name} lacks {min(missing)!r}")
        return kind(
            **{k: _typed(value[k], hint, repr(k)) for k, hint in hints.items() if k in value}
        )
    if origin in (dict, Mapping) and isinstance(value, dict):
        return {key: _typed(part, parts[1], name) for key, part in value.items()}
    if origin in (tuple, Sequence) and isinstance(value, list):
        kinds = parts if origin is tuple and parts[-1] is not ... else [parts[0]] * len(value)
        if len(kinds) == len(value):
            return tuple(_typed(part, each, name) for part, each in zip(value, kinds, strict=True))
    if type(value) in (int, float) and not abs(value) < _LARGEST:
        raise InputError(f"{name} is {shorten(str(value), 20)}, which no sweep can have written")
    if type(value) is kind or (kind is float and type(value) is int):
        return value
    if kind is int and type(value) is float and value.is_integer():
        return int(value)
    raise InputError(f"{name} has a value of the wrong type")

"""Witness files. They are plain JSON, and reading one imports and runs nothing."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from commgames.core.errors import InputError, shorten, unknown
from commgames.core.mistakes import Mistake
from commgames.core.numbers import TOO_LONG, line_of_long_number
from commgames.core.parameters import Parameter
from commgames.core.plain import plain
from commgames.core.textfiles import LONGEST_DATA_LINE, in_place, read_lines
from reductions.auditing.witnesses.failures import KINDS, Failure
from reductions.auditing.witnesses.records import field, scenario_from, scenario_record, upgraded
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.registry import TASKS
from reductions.tasks.sample import Sample

FORMAT, VERSION = "commgames-witness", 2
_TESTS = {
    "size": [Parameter("state_bits", float, low=0)],
    "distribution": [
        Parameter("draws", int, low=1, high=10**6),
        Parameter("alpha", float, low=0, high=1),
    ],
}


@dataclass(frozen=True)
class Witness:
    """`algorithm` is only a label. `origin` says where in an audit the failure came up.

    A user's own task is stored by its name alone, so `task` is None unless the reader brings it.
    """

    algorithm: str
    verdict: str
    reason: str
    task_name: str
    task: DetailedTask | None
    params: Mapping[str, Any]
    failure: Failure
    origin: Mapping[str, Any]


def witness_file(witness: Witness) -> tuple[str, bytes]:
    """A name and the content. The name comes from the content, so it overwrites no other."""
    failure = witness.failure
    record = {
        "format": FORMAT,
        "version": VERSION,
        "algorithm": witness.algorithm,
        "verdict": witness.verdict,
        "reason": witness.reason,
        "origin": witness.origin,
        "kind": failure.kind,
        "test": failure.test,
        "expected": failure.expected,
        "actual": failure.actual,
        "task": witness.task_name,
        **({} if witness.task and not witness.task.origin else {"own_task": True}),
        "params": {**witness.params, **failure.scenario.params},
        **scenario_record(failure.scenario),
    }
    lines = (f"  {json.dumps(key)}: {json.dumps(plain(value))}" for key, value in record.items())
    data = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    label = re.sub(r"[^\w-]+", "-", witness.algorithm.rpartition(":")[2], flags=re.ASCII)[
        -40:
    ].strip("-")
    return f"{label}-{failure.kind}-{hashlib.sha256(data).hexdigest()[:8]}.json", data


def read_witness(path: str | os.PathLike[str], own: type[DetailedTask] | None = None) -> Witness:
    """`own` is the user's task that it is for."""
    lines = read_lines(path, LONGEST_DATA_LINE)
    text = in_place((number, line) for number, line in lines if not line.startswith(("//", "```")))
    try:
        record = json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not a witness: it is not JSON ({error})") from None
    except ValueError:
        raise InputError(f"{path}, line {line_of_long_number(text)}: {TOO_LONG}") from None
    except MemoryError:
        raise InputError(f"cannot read {path}: it does not fit in memory") from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(f'{path} is not a witness: it lacks "format": "{FORMAT}"')
    if (version := record.get("version")) not in range(1, VERSION + 1):
        raise InputError(
            f"{path} is a witness of version {shorten(repr(version))}, and this "
            f"release reads versions up to {VERSION}. A newer commgames may read it."
        )
    try:
        return _witness(upgraded(record) if version == 1 else record, own)
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}") from None
    except Mistake:
        raise
    except InputError as error:
        raise InputError(f"{path} is damaged: {error}") from None


def _witness(record: dict[str, Any], own: type[DetailedTask] | None) -> Witness:
    name, params = field(record, "task", str), field(record, "params", dict)
    if field(record, "kind", str) not in KINDS:
        raise unknown("kind", record["kind"], KINDS)
    if not record.get("own_task") and name not in TASKS:
        raise unknown("task", name, TASKS)
    task_class = own if record.get("own_task") else TASKS[name]
    task = task_class.build(params) if task_class else None
    scenario = scenario_from(record, task)
    test = {
        p.name: p.convert(field(record, "test", dict)[p.name])
        for p in _TESTS.get(record["kind"], [])
    }
    if record["kind"] == "distribution" and not isinstance(task, Sample):
        raise InputError("only a sampler's answers have a distribution")
    return Witness(
        algorithm=field(record, "algorithm", str),
        verdict=field(record, "verdict", str),
        reason=field(record, "reason", str),
        task_name=name,
        task=task,
        params=params,
        failure=Failure(record["kind"], scenario, record["expected"], record["actual"], test),
        origin=field(record, "origin", dict),
    )

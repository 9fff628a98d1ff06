"""The parameters that a file implies, where the user gives none."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

from commgames.core.errors import InputError
from commgames.core.numbers import show_value
from commgames.core.parameters import REQUIRED
from reductions.plugins.algorithm import Algorithm
from reductions.stream_files.questions import Query
from reductions.stream_files.updates import UpdateFile
from reductions.tasks.detailed import DetailedTask

_LARGEST = 2**62
_SCANNED_HASHES = 2**20


def _limit(algorithm: Algorithm) -> int:
    """The largest universe that it takes. One that names n but no limit may allocate by it."""
    declared = algorithm.parameters.get("n")
    return _LARGEST if declared is None else int(declared.high or 0)


def _pays_for_universe(algorithm: Algorithm) -> bool:
    """Whether its time or its size grows as a power of n."""
    return 0 < _limit(algorithm) <= 2**32 or getattr(algorithm.target, "grows_with_n", False)


def unknown_sizes(algorithm: Algorithm, params: Mapping[str, Any]) -> set[str]:
    """Those that take a pass over the file to find."""
    task = algorithm.task
    if task.origin:  # its `k` or `length` may mean anything, and `solve` may allocate by n
        needed = {"n"}
    else:
        limited = _limit(algorithm) < _LARGEST or _pays_for_universe(algorithm)
        fills = task.least_hashed_universe is None and not task.numeric
        needed = {"length", "k", *["n"] * (limited or fills)}
    return (needed & task.parameters.keys()) - params.keys() - algorithm.fixed.keys()


def implied_sizes(
    data: UpdateFile, algorithm: Algorithm, params: Mapping[str, Any], query: Sequence[Query]
) -> dict[str, int]:
    task, unknown = algorithm.task, unknown_sizes(algorithm, params)
    declared = task.parameters.get("n")
    most = min(_limit(algorithm) or _LARGEST, int(getattr(declared, "high", None) or _LARGEST))
    sizes = {"n": most} if declared and "n" not in algorithm.fixed else {}
    if not unknown:
        return sizes
    largest = total = lines = 0
    for _, item, weight in data.updates(most, 0):
        largest, total, lines = max(largest, item), total + weight, lines + 1
    if "n" in unknown and not data.layout.hashed:
        for written in query if task.asks_items else ():
            with contextlib.suppress(ValueError):  # a bad one is refused when it is read
                largest = max(largest, data.item(str(written), most, 0))
        default = declared.default if declared and task.origin else 1
        sizes["n"] = min(most, max(largest + 1, 1 if default is REQUIRED else default))
    elif "n" in unknown and _pays_for_universe(algorithm):
        sizes["n"] = min(most, max(task.least_hashed_universe or 0, _SCANNED_HASHES))
    return sizes | {
        name: v for name, v in (("length", total), ("k", max(1, lines))) if name in unknown
    }


def hashing_notes(data: UpdateFile, task: DetailedTask) -> list[str]:
    """Refuses text where hashing it would change the answer, and warns where it may."""
    if not data.layout.hashed:
        return []
    if task.least_hashed_universe is None:
        raise InputError(f"{data.name} holds text, but the task {task.name} needs numbered items")
    if task.n < task.least_hashed_universe:
        least = show_value(task.least_hashed_universe)
        raise InputError(f"hashing text for {task.name} needs n of at least {least}, not {task.n}")
    few = f"text is hashed to only {show_value(task.n)} values, so some items may count as one"
    return [few] if task.n < 2**48 else []

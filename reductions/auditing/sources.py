"""The code behind an algorithm and a reduction, as a sweep needs it to tell points apart."""

import os
import shlex
from dataclasses import replace
from pathlib import Path

from commgames.sweeps.experiment.user_files import own_file
from reductions import libraries
from reductions.adapters.adapter import Adapter
from reductions.plugins.algorithm import PROGRAM, Algorithm


def portable(algorithm: Algorithm) -> Algorithm:
    """Its name goes into a point's id, which must not depend on where its file lies."""
    if algorithm.name.startswith(PROGRAM):
        words = shlex.split(algorithm.name.removeprefix(PROGRAM))
        return replace(algorithm, name=" ".join(map(os.path.basename, words)))
    return replace(algorithm, name=algorithm.name.rpartition(":")[2])


def sources_of(adapter: Adapter) -> tuple[list[type], list[Path], int]:
    """The classes, the other files and the revision, for a sweep's `Draft`."""
    reduction, target = adapter.reduction, adapter.plugin.algorithm.target
    classes = [reduction.origin or type(reduction), *filter(None, [reduction.task.origin])]
    if isinstance(target, type):
        return [*classes, target], [], 1
    return (
        classes,
        _files(target),
        libraries.REVISION if target.startswith(libraries.__name__) else 1,
    )


def _files(target: str) -> list[Path]:
    if target.startswith(PROGRAM):
        words = shlex.split(target.removeprefix(PROGRAM))
        return [Path(word).resolve() for word in words if os.path.isfile(word)]
    where = target.rpartition(":")[0]
    return [file] if (file := Path(where) if os.path.isfile(where) else own_file(where)) else []

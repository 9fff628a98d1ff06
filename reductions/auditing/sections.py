"""The sections `[[audit]]` of an experiment: an audit's rows, without its checks and witnesses."""

import os
import shlex
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from commgames.measure.setup import Options
from commgames.processes.worker import Workers
from commgames.sweeps.points import Draft
from commgames.sweeps.runs import Drafted, Drafter, SectionKind, classes_in
from commgames.sweeps.sources import own_file
from reductions import libraries
from reductions.auditing.planning import Case, load_algorithm, plan_audit
from reductions.auditing.rows import subject_of_case
from reductions.plugins.algorithm import PROGRAM, Algorithm

_COUNTS = {"state_bits_max": ("largest", "state_bits"), "algorithm_errors": ("total", "failed")}


def _open(names: Mapping[str, Any], options: Options, workers: Workers) -> Drafter:
    algorithms = [_portable(load_algorithm(name, options, workers)) for name in names["algorithm"]]

    def draft(params: Mapping[str, Any]) -> Drafted:
        drafts, left_out = [], dict[str, str]()
        for algorithm in algorithms:
            for distribution in names["distribution"] or [None]:
                plan = plan_audit(
                    algorithm,
                    names["reduction"],
                    distribution=distribution,
                    via=names["via"],
                    params=params,
                )
                drafts += [_draft(case, options.seed) for case in plan.cases if case.main]
                left_out |= {
                    f"{algorithm.name} via {name}": why for name, why in plan.left_out.items()
                }
        return drafts, left_out

    return draft


def _portable(algorithm: Algorithm) -> Algorithm:
    """Its name goes into a point's id, which must not depend on where its file lies."""
    if algorithm.name.startswith(PROGRAM):
        words = shlex.split(algorithm.name.removeprefix(PROGRAM))
        return replace(algorithm, name=" ".join(map(os.path.basename, words)))
    return replace(algorithm, name=algorithm.name.rpartition(":")[2])


def _files(target: str) -> list[Path]:
    if target.startswith(PROGRAM):
        words = shlex.split(target.removeprefix(PROGRAM))
        return [Path(word).resolve() for word in words if os.path.isfile(word)]
    where = target.rpartition(":")[0]
    return [file] if (file := Path(where) if os.path.isfile(where) else own_file(where)) else []


def _draft(case: Case, seed: int) -> Draft:
    algorithm, reduction = case.adapter.plugin.algorithm, case.adapter.reduction
    target = algorithm.target
    own_class = [target] if isinstance(target, type) else []
    return Draft(
        setup=case.setup,
        subject=subject_of_case(case, seed),
        code=[*classes_in(case.setup.protocol), type(reduction), *own_class],
        files=_files(target) if isinstance(target, str) else [],
        revision=libraries.REVISION if str(target).startswith(libraries.__name__) else 1,
        fields={
            "algorithm": algorithm.name,
            "reduction": reduction.name,
            "game_params": case.setup.game.params,
        },
        counts=_COUNTS,
    )


AUDIT = SectionKind("audit", ("algorithm", "reduction", "distribution", "via"), _open, isolate=True)

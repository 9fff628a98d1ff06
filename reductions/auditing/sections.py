"""The sections `[[audit]]` of an experiment: an audit's rows, without its checks and witnesses."""

from collections.abc import Mapping
from typing import Any

from commgames.measure.setup import Options
from commgames.processes.worker import Workers
from commgames.sweeps.experiment.points import Draft
from commgames.sweeps.experiment.sections import Drafted, Drafter, SectionKind, classes_in
from reductions.auditing.loading import load_algorithm
from reductions.auditing.planning import Case, plan_audit
from reductions.auditing.rows import subject_of_case
from reductions.auditing.sources import portable, sources_of

_COUNTS = {"state_bits_max": ("largest", "state_bits"), "algorithm_errors": ("total", "failed")}

_LONG = "its trials are long, so a sweep plays it only if `reduction` names it"


def _open(names: Mapping[str, Any], options: Options, workers: Workers) -> Drafter:
    algorithms = [portable(load_algorithm(name, options, workers)) for name in names["algorithm"]]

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
                    timeout=options.timeout,
                )
                cases, reasons = [case for case in plan.cases if case.main], plan.left_out
                # A sweep does not time the class, so a slow one would seem to hang in a long trial.
                long = [case for case in cases if case.adapter.reduction.long_trials]
                if not names["reduction"] and len(long) < len(cases):
                    cases = [case for case in cases if not case.adapter.reduction.long_trials]
                    reasons = reasons | {case.adapter.reduction.name: _LONG for case in long}
                drafts += [_draft(case, options.seed) for case in cases]
                left_out |= {f"{algorithm.name} via {name}": why for name, why in reasons.items()}
        return drafts, left_out

    return draft


def _draft(case: Case, seed: int) -> Draft:
    algorithm, reduction = case.adapter.plugin.algorithm, case.adapter.reduction
    code, files, revision = sources_of(case.adapter)
    return Draft(
        setup=case.setup,
        subject=subject_of_case(case, seed),
        code=[*classes_in(case.setup.protocol), *code],
        files=files,
        revision=revision,
        fields={
            "algorithm": algorithm.name,
            "reduction": reduction.name,
            "game_params": case.setup.game.params,
        },
        counts=_COUNTS,
    )


AUDIT = SectionKind("audit", ("algorithm", "reduction", "distribution", "via"), _open, isolate=True)

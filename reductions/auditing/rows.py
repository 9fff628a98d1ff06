"""From the tally of one reduction on one distribution to its row."""

from dataclasses import replace

from commgames.measure.rows import make_row
from commgames.measure.subject import Promise, Subject, subject_of
from commgames.measure.trials import Tally
from commgames.measure.verdicts import Finding
from reductions.auditing.drafting.target import USUAL_DELTA
from reductions.auditing.planning import Case
from reductions.auditing.referee import DETAIL
from reductions.auditing.report import AuditRow


def subject_of_case(case: Case, seed: int, unstated: float | None = None) -> Subject:
    """Where a trial has many queries, one of them, chosen at random, is also checked alone.

    An algorithm that states no δ is held to `unstated`.
    """
    setup, plugin, queries = case.setup, case.adapter.plugin, case.adapter.reduction.queries
    promises: tuple[Promise, ...] = ()
    if (delta := unstated if plugin.claim is None else plugin.claim) is not None:
        rate = min(1.0, case.adapter.reduction.failure(delta))
        spot = Promise(rate, "spot failed", "One query, chosen at random,")
        every = Promise(min(1.0, queries * rate), "failed", f"Some of its {queries:,} queries")
        promises = (spot, every) if queries > 1 else (Promise(rate, "failed", "The algorithm"),)
    remark = " With no `dump`, its size includes pickle's overhead." * plugin.algorithm.pickled
    if case.adapter.adaptive:
        promises = tuple(
            replace(each, count="spot failed", subject="Its first query") for each in promises[:1]
        )
        remark += (
            " What the reduction does next depends on a reply, and so on the seed. A claim does "
            "not cover that, so only the first query is held to it, and the game has no claim."
        )
    subject = subject_of(setup, seed)
    params = {**setup.protocol.params, **getattr(setup.inputs, "params", {})}
    return replace(
        subject,
        params={name: value for name, value in params.items() if value is not None},
        promises=promises,
        remark=subject.remark + remark,
    )


def audit_row(
    case: Case, seed: int, tally: Tally, alpha: float, further: Finding | None = None
) -> AuditRow:
    setup, algorithm = case.setup, case.adapter.plugin.algorithm
    details: dict[str, float] = {}
    for key in (key for key in tally.totals if key.startswith(DETAIL)):
        details[f"{key.removeprefix(DETAIL)}_mean"] = tally.totals[key] / tally.trials
        details[f"{key.removeprefix(DETAIL)}_max"] = tally.largest[key]
    probed = "cells_per_update_max" in details and not tally.fault
    subject = subject_of_case(case, seed, USUAL_DELTA)
    return AuditRow(
        **vars(make_row(subject, setup.floors, tally, alpha, further)),
        algorithm=algorithm.name,
        reduction=case.adapter.reduction.name,
        game_params=setup.game.params,
        state_bits_max=tally.largest.get("state_bits", 0),
        algorithm_errors=tally.totals.get("failed", 0),
        details=details,
        shapes=tuple(case.adapter.reduction.task.shapes) if probed else (),
    )

"""A sampler's shares in the hunt. They are tested directly, with no exploring."""

from dataclasses import replace

from reductions.auditing.checks.check import Family
from reductions.auditing.hunt.findings import Finding
from reductions.auditing.hunt.inspector import Inspector
from reductions.auditing.hunt.record import Record
from reductions.auditing.scenarios.scenario import Scenario
from reductions.auditing.witnesses.bias import Shares, worst_shares
from reductions.auditing.witnesses.failures import Failure, bias_in

_DRAWS, _FEWEST_DRAWS = 1000, 400
_MOST_UPDATES, _FEWEST_LONG_DRAWS = 300_000, 14


def judge_shares(
    inspector: Inspector, record: Record, family: Family, effort: float, alpha: float
) -> None:
    """`alpha` is for all of the check's families together."""
    usual = min(10**6, max(_FEWEST_DRAWS, int(_DRAWS * effort)))
    draws = min(usual, max(_FEWEST_LONG_DRAWS, int(_MOST_UPDATES * effort) // family.length))
    draws = usual if family.core else draws
    alpha, scenario = alpha / len(record.families), inspector.draw(record, family)
    seen = worst_shares(inspector.runner, scenario, draws, alpha)
    if isinstance(seen, tuple):
        inspector.answered(record, family, *seen)
        return
    if not (seen and seen.draws):
        record.excused[family] = "no draw gave an item of the stream"
        return
    record.streams += draws
    record.tried.add(family)
    if seen.biased and _fair_with_own_seeds(inspector, scenario, draws, alpha):
        record.note = (
            f"Its samples are biased on {family.name} that have the same seed, and so the same "
            "coins. With different seeds they are fair."
        )
        return
    record.shares.append(seen)
    if seen.biased:
        failure = Failure("distribution", scenario, test={"draws": draws, "alpha": alpha})
        reason = f"Its samples are biased on {family.name}: {seen}."
        record.finding = Finding("claim-refuted", reason, bias_in(failure, seen))


def _fair_with_own_seeds(
    inspector: Inspector, scenario: Scenario, draws: int, alpha: float
) -> bool:
    """A sampler that tosses coins, and hashes nothing, needs a seed for each part of a merge."""
    if scenario.beyond_updates != "merge" or "seed" not in inspector.target.algorithm.parameters:
        return False
    apart = replace(scenario, changes={1: {"seed": 0}})
    seen = worst_shares(inspector.runner, apart, draws, alpha)
    return isinstance(seen, Shares) and seen.draws > 0 and not seen.biased

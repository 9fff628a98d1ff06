"""What exploring and confirming share: drawing a scenario, running it, and seeing what is certain.

A crash needs no statistics, and neither does one wrong answer where the algorithm claims none.
"""

import contextlib
import math
from dataclasses import dataclass

from commgames.core.coins import Coins
from commgames.processes.time_limit import is_hang
from commgames.processes.worker import KILLED
from reductions.auditing.budget import OutOfTime
from reductions.auditing.checks.check import Family
from reductions.auditing.drafting.target import Target
from reductions.auditing.hunt import findings
from reductions.auditing.hunt.findings import Finding
from reductions.auditing.hunt.leads import Lead
from reductions.auditing.hunt.record import Record
from reductions.auditing.scenarios.judging import Mark
from reductions.auditing.scenarios.runner import Outcome, Runner
from reductions.auditing.scenarios.scenario import Dump, Handover, Merge, Scenario
from reductions.auditing.witnesses.failures import Failure, fault_in, wrong_answer

_PATIENCE = 10.0  # seconds, for a family that may fail


class FaultFound(Exception):
    """It ends the hunt, since most further scenarios would only meet the same fault."""


@dataclass(frozen=True)
class Inspector:
    target: Target
    runner: Runner
    coins: Coins

    def draw(self, record: Record, family: Family, *name: str | int) -> Scenario:
        """The same name gives the same scenario, and another an independent one."""
        rng = self.coins.generator((record.check.name, family.name, family.length, *name))
        return family.draw(self.target, rng)

    def play(self, scenario: Scenario, family: Family) -> Outcome:
        return self.runner.run(scenario, _PATIENCE if family.may else math.inf)

    def answered(
        self, record: Record, family: Family, scenario: Scenario, outcome: Outcome
    ) -> bool:
        """Whether there are answers to judge. A fault that is not excused raises FaultFound."""
        if outcome.marks:
            record.streams += 1
            record.tried.add(family)
            return True
        if (fault := outcome.fault) is None:
            if outcome.refusal and not outcome.broken:
                record.excused[family] = outcome.refusal
            return False
        merges = any(isinstance(each, Merge) for each in scenario.operations)
        raised = fault.startswith(("raised", "reported an error"))
        if outcome.unbuilt and (scenario.params or scenario.changes):
            record.excused[family] = f"the constructor {fault}"
        elif family.may == "refuse":
            record.tried.add(family)
            record.note = record.note if raised else f"On {family.name} it {fault}."
        elif family.may == "be slow" and (
            is_hang(fault) or "MemoryError" in fault or fault == KILLED
        ):
            record.too_slow, record.excused[family] = True, "it took too much time or memory"
        elif merges and fault.startswith("raised NotImplementedError"):
            record.excused[family] = f"it {fault}"
        else:
            failure = fault_in(Failure("fault", scenario), fault)
            record.finding = Finding("faulty", findings.fault(family.name, fault, None), failure)
            with contextlib.suppress(OutOfTime):
                blamed = None if is_hang(fault) else self._cause_of_fault(scenario)
                reason = findings.fault(family.name, fault, blamed)
                record.finding = Finding("faulty", reason, failure)
            raise FaultFound
        return False

    def _cause_of_fault(self, scenario: Scenario) -> str | None:
        kinds = set(map(type, scenario.operations))
        if kinds & {Handover, Dump} and not self.runner.run(scenario.unbroken()).fault:
            return "handover"
        return "merge" if Merge in kinds and not self.runner.run(scenario.plain()).fault else None

    def look_at(self, record: Record, lead: Lead, scenario: Scenario, mark: Mark) -> None:
        """One wrong answer refutes δ = 0, and one on the wrong side refutes `one_sided`."""
        one_sided = not (mark.wrong and lead.limit == 0)
        places = mark.too_low if one_sided else mark.wrong
        if not places or record.settled or (record.finding and one_sided):
            return
        focused = scenario.up_to(lead.label) or scenario
        blamed, twin = focused.beyond_updates, []
        with contextlib.suppress(OutOfTime):
            twin = self.runner.run(focused.plain()).marks if blamed else []
        also = set((twin[-1].too_low if one_sided else twin[-1].wrong) if twin else places)
        spoilt = sorted(set(places) - also)
        places, blamed = (spoilt, blamed) if spoilt else (places, None)
        # A loss to one side may be within δ. Only if it is not, is the operation faulty.
        verdict = "faulty" if blamed and not one_sided else "claim-refuted"
        kind = "one-sided" if one_sided else blamed or "wrong-answer"
        failure = wrong_answer(Failure(kind, focused), self.runner, mark, places[0])
        reason = findings.even_once(lead.where, self.target.task, one_sided, blamed)
        record.find(Finding(verdict, reason, failure, final=not (one_sided and blamed)), lead)

"""Trying the suspicious leads again, and confirming those that stay suspicious.

Only a confirmation spends the false-alarm budget. It starts from no evidence, and uses fresh
scenarios of the lead's family: never one that the search picked.
"""

import heapq
import math
from collections.abc import Callable, Mapping

from reductions.auditing.budget import OutOfTime
from reductions.auditing.hunt import findings
from reductions.auditing.hunt.findings import Finding
from reductions.auditing.hunt.inspector import Inspector
from reductions.auditing.hunt.leads import SUSPICIOUS, WORTH_A_TEST, Lead
from reductions.auditing.hunt.record import Record
from reductions.auditing.scenarios.judging import Mark
from reductions.auditing.scenarios.runner import ASK_COST, Outcome
from reductions.auditing.scenarios.scenario import Scenario
from reductions.auditing.witnesses.failures import Failure, wrong_answer

_OVERTIME = 8  # a promising lead gets so many times the allowance
_BATCH_COST, _LARGEST_BATCH = 100_000, 16
_FEWEST_TWINS = 8
_SHORT = 10_000  # the cost of a run that is never too long
_STEP_COST = 150  # of writing and judging an operation, which is most of the cost of a small run


def proof(test: int, alpha: float) -> float:
    """The evidence that the test with this number needs. All their levels add up to alpha."""
    return math.log(test * (test + 1) / alpha)


class Follower:
    """`allowance` is the effort for one call of `follow`."""

    def __init__(
        self, inspector: Inspector, records: Mapping[str, Record], alpha: float, allowance: int
    ) -> None:
        self._inspector, self._runner, self._records = inspector, inspector.runner, records
        self._alpha, self._allowance, self._tests = alpha, allowance, 0

    def follow(self, progress: Callable[[str, int], None]) -> None:
        """Always the lead with the most suspicion for its cost, until leads or effort run out."""
        leads = [lead for record in self._records.values() for lead in record.open_leads()]
        heap = [(_urgency(lead), place) for place, lead in enumerate(leads)]
        heap, spent = sorted(entry for entry in heap if entry[0] < math.inf), 0
        while heap:
            lead = leads[place := heapq.heappop(heap)[1]]
            record = self._records[lead.check.name]
            if record.is_open(lead) and spent <= self._allowance_for(lead):
                progress(f"a closer look at {lead.check.name}", 0)
                spent += self._retry(record, lead)
                if (urgency := _urgency(lead)) < math.inf:
                    heapq.heappush(heap, (urgency, place))

    def _allowance_for(self, lead: Lead) -> int:
        """Once the algorithm has failed, a further failure is worth no long streams."""
        if not any(record.finding for record in self._records.values()):
            return self._allowance * (_OVERTIME if lead.promising else 1)
        if lead.cost > max(self._allowance // 30, _SHORT):
            return -1
        return self._allowance if lead.promising else self._allowance // 2

    def _focused(self, record: Record, lead: Lead, number: int) -> Scenario | None:
        """Many earlier queries are costly, so they stay only if few runs will do."""
        name = ("again", *lead.label, lead.loss, number)
        scenario = self._inspector.draw(record, lead.family, *name)
        return scenario.up_to(lead.label, lead.family.moments <= 3 or lead.error >= 0.5)

    def _retry(self, record: Record, lead: Lead) -> int:
        """One batch of fresh scenarios. Returns their cost."""
        if lead.proof is None and lead.retries and lead.evidence >= WORTH_A_TEST:
            self._tests += 1
            lead.proof = proof(self._tests, self._alpha)

        def retry(number: int) -> tuple[Scenario | None, Outcome, Outcome]:
            if (scenario := self._focused(record, lead, number)) is None:
                return None, Outcome(), Outcome()
            outcome = self._inspector.play(scenario, lead.family)
            twin = self._inspector.play(scenario.unbroken(), lead.family) if lead.loss else outcome
            return scenario, outcome, twin

        batch = min(_BATCH_COST // max(1, lead.cost), _LARGEST_BATCH, 2 + lead.retries // 2)
        numbers, cost = range(lead.retries, lead.retries + max(1, batch)), 0
        for scenario, outcome, twin in list(self._runner.map(retry, numbers)):
            lead.retries += 1
            steps = len(scenario.operations) if scenario else 0
            lead.cost = (outcome.cost + _STEP_COST * (steps + 4)) * (1 + lead.loss)
            cost += lead.cost + ASK_COST * lead.family.moments
            if not (scenario and self._inspector.answered(record, lead.family, scenario, outcome)):
                continue
            if twin.marks and (mark := outcome.marks[-1]).ask.label == lead.label:
                lead.add(mark, twin.marks[-1], number=lead.retries - 1)
                self._inspector.look_at(record, lead, scenario, mark)
                if lead.proof is not None and lead.tested >= lead.proof:
                    self._conclude(record, lead, scenario, mark, twin.marks[-1])
                if not record.is_open(lead):
                    break
        return cost

    def _conclude(
        self, record: Record, lead: Lead, scenario: Scenario, mark: Mark, twin: Mark
    ) -> None:
        """The wealth has just risen, so this scenario has a wrong answer to show."""
        stated = self._inspector.target.plugin.claim is not None
        if lead.loss and stated:
            record.note = findings.loss(lead, stated)
            return
        blamed: str | None
        if lead.loss:
            blamed, reason = "handover", findings.loss(lead, stated)
            place = min(set(mark.wrong) - set(twin.wrong))
        else:
            without = self._error_without(record, lead) if scenario.beyond_updates else None
            blamed = None if without is None else scenario.beyond_updates
            reason, place = findings.too_often(lead, stated, blamed, without), mark.wrong[0]
        failure = Failure(blamed or "wrong-answer", scenario)
        failure = wrong_answer(failure, self._runner, mark, place)
        record.find(Finding("faulty" if blamed else "claim-refuted", reason, failure), lead)

    def _error_without(self, record: Record, lead: Lead) -> float | None:
        """The error on the same streams with only updates, if that is far lower.

        The claim is refuted either way. This only decides whether an operation gets the blame.
        """
        numbers = sorted(lead.test, key=lead.test.__getitem__, reverse=True)
        if lead.cost <= _BATCH_COST:
            numbers += range(lead.retries, lead.retries + _FEWEST_TWINS - len(numbers))
        error, total = lead.tested_error, 0.0
        most = max(error / 4, min(lead.limit, error / 2)) * len(numbers)
        for done, number in enumerate(numbers):
            scenario = self._focused(record, lead, number)
            try:
                marks = self._runner.run(scenario.plain()).marks if scenario else []
            except OutOfTime:
                return total / done if done >= 3 and total <= most * done / len(numbers) else None
            if (total := total + sum(mark.share for mark in marks)) > most:
                return None
        return total / len(numbers)


def _urgency(lead: Lead) -> float:
    """The lowest goes first, and infinity never."""
    suspicion = lead.suspicion
    return math.log(max(1, lead.cost)) - suspicion if suspicion > SUSPICIOUS else math.inf

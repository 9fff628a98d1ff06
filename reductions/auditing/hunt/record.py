"""What has happened in one check so far."""

from dataclasses import dataclass, field, replace

from reductions.auditing.checks.check import Check, Family
from reductions.auditing.hunt.findings import Finding
from reductions.auditing.hunt.leads import Lead
from reductions.auditing.scenarios.scenario import Label
from reductions.auditing.witnesses.bias import Shares


@dataclass
class Record:
    check: Check
    families: list[Family] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # on what it leaves out
    skipped: str = ""  # why the check does not apply
    planned: int = 0  # runs of the exploration
    unplanned: int = 0  # families for which there is no effort
    explored: int = 0
    streams: int = 0  # all that were judged
    tried: set[Family] = field(default_factory=set)
    excused: dict[Family, str] = field(default_factory=dict)  # why each could not be judged
    too_slow: bool = False
    leads: dict[tuple[Family, Label, bool], Lead] = field(default_factory=dict)
    shares: list[Shares] = field(default_factory=list)
    finding: Finding | None = None
    culprit: Lead | None = None
    note: str = ""

    @property
    def settled(self) -> bool:
        if not self.check.binding:
            return bool(self.note)
        return self.finding is not None and self.finding.final

    def lead(self, family: Family, label: Label, delta: float | None, cost: int) -> Lead:
        """With no `delta`, the lead on a loss."""
        if (key := (family, label, delta is None)) not in self.leads:
            limit = 0.5 if delta is None else delta
            self.leads[key] = Lead(self.check, family, label, limit, delta is None, cost)
        return self.leads[key]

    def is_open(self, lead: Lead) -> bool:
        """One note on a loss is enough."""
        return not (self.settled or (lead.loss and self.note))

    def open_leads(self) -> list[Lead]:
        return list(filter(self.is_open, self.leads.values()))

    def find(self, finding: Finding, lead: Lead) -> None:
        if not self.check.binding:
            self.note = (
                f"It does not refuse {lead.family.name}, and its answers are then wrong. "
                "The contract allows that, but its users may not expect it."
            )
        elif self.finding is None or finding.verdict == "faulty":
            self.finding, self.culprit = finding, lead
        else:
            self.finding = replace(self.finding, final=True)

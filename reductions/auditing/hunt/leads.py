"""What the hunt has seen of one class of questions in one family, and how suspicious that is."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist

from reductions.auditing.checks.check import Check, Family
from reductions.auditing.hunt.betting import evidence
from reductions.auditing.scenarios.judging import Mark
from reductions.auditing.scenarios.scenario import Label

# Levels of evidence, which is a logarithm. They steer the effort, and no verdict rests on them.
SUSPICIOUS = 0.25  # it is tried again
WORTH_A_TEST = 4.0  # its confirmation begins
_MOST_CARRIED = 8.0  # from before the confirmation
_MOST_FROM_STRAIN = 4.0
_BOREDOM = 0.01  # for each further try, so that a lead which never moves is given up
_WIDER = 1.4  # the spread of estimates that is set against the claimed one


@dataclass(eq=False)
class Lead:
    """Each run gives one share, which should be at most `limit` on average.

    For a lead on a `loss` the share is 1 if the handover made more answers wrong, 0 if fewer, and
    ½ otherwise. `test` holds the confirmation's shares by the number of their retry. It needs the
    evidence `proof`.
    """

    check: Check
    family: Family
    label: Label
    limit: float
    loss: bool = False
    cost: int = 0  # of one run
    shares: list[float] = field(default_factory=list)
    wrong: int = 0
    asked: int = 0
    retries: int = 0
    test: dict[int, float] = field(default_factory=dict)
    proof: float | None = None
    _strain: float = 0.0

    def add(self, mark: Mark, twin: Mark | None = None, number: int = 0) -> None:
        more = len(mark.wrong) - len(twin.wrong) if twin else 0
        self.shares.append((1 + (more > 0) - (more < 0)) / 2 if self.loss else mark.share)
        self.wrong, self.asked = self.wrong + len(mark.wrong), self.asked + len(mark.replies)
        if self.proof is not None:
            self.test[number] = self.shares[-1]
        if mark.strain is not None and not self.loss and 0 < self.limit < 1:
            # Estimates that come near the edge hint at a failure long before one is seen. This is
            # the log-likelihood ratio for normal errors that are wider than the claim allows.
            z = NormalDist().inv_cdf(max(self.limit, 1e-300) / 2) * min(mark.strain, 2.5)
            self._strain += z * z / 2 * (1 - _WIDER**-2) - math.log(_WIDER)

    @property
    def error(self) -> float:
        return sum(self.shares) / len(self.shares)

    @property
    def evidence(self) -> float:
        if not 0 < self.limit < 1:
            return -math.inf
        return min(evidence(self.shares, self.limit), _MOST_CARRIED + self.tested)

    @property
    def tested(self) -> float:
        return evidence(list(self.test.values()), self.limit) if self.test else 0.0

    @property
    def tested_error(self) -> float:
        return sum(self.test.values()) / len(self.test)

    @property
    def suspicion(self) -> float:
        if not (any(self.shares) or self._strain > 0):
            return -math.inf
        hint = min(max(self._strain, 0), _MOST_FROM_STRAIN)
        return self.evidence + hint - _BOREDOM * self.retries

    @property
    def promising(self) -> bool:
        """Whether it deserves more than the usual effort."""
        return not self.loss and (self.tested >= 1 or self.error >= 0.9)

    @property
    def where(self) -> str:
        when, about = self.label
        # A label also seeds the retests, so it is put in plain words only here.
        about = about.replace("strangers", "items never added")
        return self.family.name + f", {when}" * bool(when) + f", asked about {about}" * bool(about)

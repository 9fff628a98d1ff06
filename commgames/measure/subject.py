"""All that a row says about what ran, as plain data: no code is needed to judge a tally by it."""

from dataclasses import dataclass, field
from typing import Any

from commgames.core.misspelling import misspelt_claim, misspelt_coins, misspelt_one_sided
from commgames.core.plain import answer_text
from commgames.core.protocol import one_sided_claim
from commgames.measure.setup import Setup
from commgames.measure.trials import Tally
from commgames.measure.verdicts import Claim

_BUSIEST = " In this game the bits are those of the player who sent the most."
_RELATION = " Where several answers are right, a trial counts under the one that `solve` gives."


@dataclass(frozen=True)
class Promise:
    """A failure rate. `count` names the referee's count that tests it, if not the errors."""

    rate: float
    count: str | None = None
    subject: str = "It"

    def claim(self, tally: Tally) -> Claim:
        if self.count is None:
            return Claim(self.rate, tally.errors, tally.first_error, self.subject)
        failures = tally.totals.get(self.count, 0)
        return Claim(self.rate, failures, tally.first.get(self.count), self.subject)


@dataclass(frozen=True, kw_only=True)
class Subject:
    game: str
    game_params: dict[str, Any]
    distribution: str
    protocol: str
    params: dict[str, Any]
    seed: int
    answerer: str
    claimed_error: float | None
    stated_bits: float | None
    stated_rounds: int | None
    promises: tuple[Promise, ...]
    remark: str = ""  # ends every reason
    never_wrong_on: tuple[str, ...] = field(default=(), metadata={"optional": True})  # as JSON


def subject_of(setup: Setup, seed: int) -> Subject:
    protocol = setup.protocol
    claimed = None if protocol.claimed_error is None else float(protocol.claimed_error)
    hints = (hint(protocol) for hint in (misspelt_claim, misspelt_one_sided, misspelt_coins))
    remark = "".join(f" {hint}" for hint in hints if hint)
    remark += _RELATION * (setup.by_answer and setup.game._overrides("judge"))
    return Subject(
        game=setup.game.name,
        game_params=setup.game.params,
        distribution=setup.distribution,
        protocol=protocol.title,
        params=setup.params,
        seed=seed,
        answerer=protocol.answerer,
        claimed_error=claimed,
        stated_bits=protocol.stated_bits(),
        stated_rounds=protocol.rounds,
        promises=() if claimed is None else (Promise(claimed),),
        remark=remark + _BUSIEST * setup.game._charges_busiest,
        never_wrong_on=tuple(map(answer_text, one_sided_claim(protocol))),
    )

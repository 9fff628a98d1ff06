"""All that a row says about what ran, as plain data: no code is needed to judge a tally by it."""

from dataclasses import dataclass
from typing import Any

from commgames.core.misspelling import misspelt_claim
from commgames.measure.setup import Setup
from commgames.measure.trials import Tally
from commgames.measure.verdicts import Claim

_BUSIEST = " In this game the bits are those of the player who sent the most."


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


def subject_of(setup: Setup, seed: int) -> Subject:
    protocol = setup.protocol
    claimed = None if protocol.claimed_error is None else float(protocol.claimed_error)
    hint = misspelt_claim(protocol)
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
        remark=(hint and f" {hint}") + _BUSIEST * setup.game._charges_busiest,
    )

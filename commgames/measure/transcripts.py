"""The transcripts of a protocol on every pair of inputs, and whether they can be a protocol's.

With no coins, what a party does next depends only on its input and on the bits so far. Behaviour
that keeps this rule on all pairs is that of a deterministic protocol, however it was computed.
"""

import itertools
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import join
from commgames.core.bits import Bits
from commgames.core.engine import Outcome
from commgames.core.plain import answer_text
from commgames.core.protocol import Protocol
from commgames.measure.every_pair import EveryPair
from commgames.measure.trials import Trial

_SILENCE = (0, 0)


@dataclass(frozen=True)
class Clash:
    """On two pairs, or twice on one, a party knows the same, but does different things."""

    party: str
    pairs: tuple[int, int]
    what: str


class Transcripts:
    """It takes the trials in order. Trial k has the transcript `texts[kinds[k]]`."""

    def __init__(self, protocol: Protocol, pairs: EveryPair) -> None:
        self.pairs, self._protocol, self._parties = pairs, protocol, protocol.game.parties
        self.kinds: list[int] = []
        self.texts: list[str] = []
        self.lost: list[int] = []
        self.clash: Clash | None = None
        self._kinds: dict[int, int] = {}
        self._histories: dict[tuple[int, Hashable], int] = {}
        self._moves: dict[tuple[str, int, int], tuple[Hashable, int]] = {}

    def add(self, trial: Trial) -> None:
        self.kinds.append(self._kinds.setdefault(self.check(trial), len(self.texts)))
        if self.kinds[-1] == len(self.texts):
            self.texts.append("".join(str(Bits(*send[:2])) for send in trial.outcome.sends))
        self.lost += [trial.number] * (not trial.correct)

    def check(self, trial: Trial) -> int:
        """Look for a clash with the trials so far. Returns a number for its sequence of turns."""
        pair, history = trial.number % len(self.pairs.cells), 0
        own = dict(zip(self._parties, self.pairs.cells[pair].tolist(), strict=True))
        for party, sent in self._turns(trial.outcome):
            heard = 0 if self._protocol._simultaneous else history
            self._note((party, own[party], heard), sent, pair, "sends different bits")
            history = self._histories.setdefault((history, sent), len(self._histories) + 1)
        party, answer = self._protocol.answerer, answer_text(trial.outcome.answer)
        self._note((party, own.get(party, 0), -1 - history), answer, pair, "gives two answers")
        return history

    def _note(self, view: tuple[str, int, int], move: Hashable, pair: int, what: str) -> None:
        known, first = self._moves.setdefault(view, (move, pair))
        if known != move and not self.clash:
            self.clash = Clash(view[0], (first, pair), what)

    def _turns(self, outcome: Outcome) -> Iterator[tuple[str, tuple[int, int]]]:
        """The parties in turn, from the first, up to the silence that ends the conversation."""
        parties = itertools.cycle(self._parties)
        for sender, messages in itertools.groupby(outcome.messages, lambda each: each.sender):
            if (party := next(parties)) != sender:
                yield party, _SILENCE
                next(parties)
            yield sender, join([(message.value, message.width) for message in messages])
        for party in itertools.islice(parties, 1 if outcome.sends else 2):
            if not self._protocol._simultaneous or not outcome.sends or party != self._parties[0]:
                yield party, _SILENCE

    def as_matrix(self) -> Array:
        """The kind of each pair's transcript, and −1 outside the promise."""
        matrix = np.full(self.pairs.table.matrix.kinds.shape, -1)
        matrix[*self.pairs.cells.T] = self.kinds
        return matrix

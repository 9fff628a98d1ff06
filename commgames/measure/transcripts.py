"""The transcript of a deterministic protocol on every pair of inputs."""

from collections.abc import Hashable

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.engine import Outcome
from commgames.core.plain import answer_text
from commgames.measure.instances import EveryPair
from commgames.measure.trials import Trial


def streams(outcome: Outcome) -> Hashable:
    """What each party sent. Nobody sees where a send ends, or how the two streams interleave."""
    sent: dict[str, tuple[int, int]] = {}
    for message in outcome.messages:
        value, width = sent.get(message.sender, (0, 0))
        sent[message.sender] = value << message.width | message.value, width + message.width
    return frozenset(sent.items())


class Transcripts:
    """Trial k has the transcript `texts[kinds[k]]`. It takes the trials in order."""

    def __init__(self, pairs: EveryPair) -> None:
        self.pairs = pairs
        self.kinds: list[int] = []
        self.texts: list[str] = []
        self.lost: list[int] = []
        self._answers: list[int] = []
        self._numbers: dict[Hashable, int] = {}
        self._answer_numbers: dict[str, int] = {}

    def add(self, trial: Trial) -> None:
        outcome = trial.outcome
        self.kinds.append(kind := self._numbers.setdefault(streams(outcome), len(self.texts)))
        if kind == len(self.texts):
            self.texts.append("".join(str(Bits(value, width)) for value, width, _ in outcome.sends))
        known = self._answer_numbers
        self._answers.append(known.setdefault(answer_text(outcome.answer), len(known)))
        self.lost += [trial.number] * (not trial.correct)

    def repeats(self, number: int, outcome: Outcome) -> bool:
        """Whether this is what happened in that trial."""
        answer = self._answer_numbers.get(answer_text(outcome.answer))
        again = self._numbers.get(streams(outcome)), answer
        return again == (self.kinds[number], self._answers[number])

    def as_matrix(self, values: Array | list[int] | None = None) -> Array:
        """By default of the kinds. It has −1 outside the promise."""
        matrix = np.full(self.pairs.table.matrix.kinds.shape, -1)
        matrix[*self.pairs.cells.T] = self.kinds if values is None else values
        return matrix

    def impossible(self, answerer: int | None) -> list[int]:
        """Trials that no parties who hear only the channel can have played so, or none.

        If (x, y) and (x′, y′) have one transcript, neither party can tell (x, y′) from them. And
        the answer depends only on the transcript and the answerer's own input, if it has one.
        """
        cells, kinds, answers = self.pairs.cells, np.array(self.kinds), np.array(self._answers)
        numbers, by_kind = self.as_matrix(np.arange(len(kinds))), np.argsort(kinds, kind="stable")
        own = 0 if answerer is None else cells[:, answerer]
        _, first, view = np.unique(kinds * numbers.size + own, return_index=True, return_inverse=True)
        for odd in np.flatnonzero(answers != answers[first][view]):
            return [int(first[view[odd]]), int(odd)]
        for same in np.split(by_kind, np.flatnonzero(np.diff(kinds[by_kind])) + 1):
            inside = numbers[np.ix_(np.unique(cells[same, 0]), np.unique(cells[same, 1]))]
            for odd in inside[(inside >= 0) & (kinds[inside] != kinds[same[0]])]:
                row, column = (same[cells[same, i] == cells[odd, i]][0] for i in (0, 1))
                return [int(row), int(column), int(odd)]
        return []

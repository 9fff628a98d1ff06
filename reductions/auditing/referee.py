"""Judges the algorithm against the task's exact solver, outside both parties."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reductions.plugins.steps import Asking, Begin, Count, Handover, NextPass, Query, Step
from reductions.plugins.terms import BrokenPromise, Terms, Truth
from reductions.streams import Stream

DETAIL = "detail "


@dataclass(frozen=True)
class Referee:
    terms: Terms

    def _replay(self, steps: Sequence[Step]) -> Iterator[tuple[int, Truth]]:
        """The place of each step, and the truth just after it. Raises BrokenPromise."""
        truth = Truth(self.terms)
        for place, step in enumerate(steps):
            if isinstance(step, Stream):
                truth.update(step)
            elif isinstance(step, NextPass):
                truth = Truth(self.terms)
            elif isinstance(step, Handover) and not isinstance(steps[place - 1], NextPass):
                truth.dump()
            yield place, truth

    def broken_promise(self, steps: Sequence[Step]) -> str | None:
        try:
            for place, truth in self._replay(steps):
                if isinstance(steps[place], Query):
                    truth.ask()
        except BrokenPromise as broken:
            return str(broken)
        return None

    def excuses(self, notes: Sequence[Step]) -> bool:
        """The algorithm may refuse an update or a query that is outside its promises.

        After a wrong reply, for example, Bob may delete what is not there.
        """
        if self.broken_promise(notes) is not None:
            return True
        if not (notes and isinstance(notes[-1], Asking)):
            return False
        *_, (_, truth) = self._replay(notes)
        return not truth.ask()

    def verdicts(self, steps: Sequence[Step]) -> Iterator[tuple[int, bool]]:
        """The place of each query among the steps, and whether it failed.

        Updates that follow a failure may depend on it, and so on the seed. The algorithm promises
        nothing about such a stream, or one that breaks the terms, so the judging ends there.
        """
        failed = False
        try:
            for place, truth in self._replay(steps):
                if isinstance(step := steps[place], Stream) and failed:
                    return
                if isinstance(step, Query):
                    judge, exact = self.terms.task.judge, truth.exact
                    wrong = truth.ask() and not judge(exact, step.question, step.reply)
                    failed |= wrong
                    yield place, wrong
        except BrokenPromise:
            return

    def __call__(self, notes: Sequence[Step]) -> dict[str, int]:
        wrong = [failed for _, failed in self.verdicts(notes)]
        spot = next((step.spot for step in notes if isinstance(step, Begin)), 0)
        states = (step.state_bits for step in notes if isinstance(step, Handover))
        return {
            "failed": int(any(wrong)),
            "spot failed": int(spot < len(wrong) and wrong[spot]),
            "state_bits": max(states, default=0),
            **{DETAIL + step.name: step.value for step in notes if isinstance(step, Count)},
        }

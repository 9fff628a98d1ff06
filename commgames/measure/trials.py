"""Playing and judging trials. A trial depends on the seed and its own number alone."""

import contextlib
import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from commgames.core.coins import Coins, forks
from commgames.core.diagnosis.parties import party_class, party_context
from commgames.core.engine import Outcome, Start
from commgames.core.errors import InputError, Overtime
from commgames.core.mistakes import Mistake
from commgames.core.protocol import Protocol
from commgames.core.simultaneous import engine_of, parties_of
from commgames.core.tabulating import watchful_judge
from commgames.measure.answers import add_answers, one_sided_counter, true_answer
from commgames.measure.array_answers import judge_array
from commgames.measure.instances import Instances
from commgames.measure.layers import innermost
from commgames.measure.setup import Options, Setup, ask_game
from commgames.processes.isolation import IsolatedParties
from commgames.processes.time_limit import TimeLimit
from commgames.processes.worker import Workers


@dataclass(slots=True)
class Trial:
    number: int
    inputs: tuple[Any, ...]
    outcome: Outcome
    correct: bool
    counts: Mapping[str, int]


@dataclass
class Tally:
    """Totals over consecutive trials, which end at the first fault."""

    trials: int = 0
    errors: int = 0
    unanswered: int = 0
    bits_total: int = 0
    bits_max: int = 0
    rounds_max: int = 0
    one_way: bool = True
    first_error: int | None = None
    fault: tuple[int, str] | None = None
    # These three have the referee's counts, or the failures at each place in an instance file.
    totals: dict[str, int] = field(default_factory=dict)
    largest: dict[str, int] = field(default_factory=dict)
    first: dict[str, int] = field(default_factory=dict)
    # The trials and the errors for each true answer, if the setup asks for them.
    answers: dict[str, tuple[int, int]] = field(default_factory=dict, metadata={"optional": True})

    def add(self, trial: Trial, last_party: str) -> None:
        outcome = trial.outcome
        self.trials += 1
        self.bits_total += outcome.bits
        if outcome.bits > self.bits_max:
            self.bits_max = outcome.bits
        if len(outcome.rounds) > self.rounds_max:
            self.rounds_max = len(outcome.rounds)
        if last_party in outcome.rounds:
            self.one_way = False
        if not trial.correct:
            self.errors += 1
            self.unanswered += outcome.answer is None
            if self.first_error is None:
                self.first_error = trial.number
        if outcome.fault:
            self.fault = (trial.number, outcome.fault)
        if trial.counts:
            for name, count in trial.counts.items():
                self._count(name, count, count, trial.number if count else None)

    def extend(self, later: "Tally") -> None:
        self.trials += later.trials
        self.errors += later.errors
        self.unanswered += later.unanswered
        self.bits_total += later.bits_total
        self.bits_max = max(self.bits_max, later.bits_max)
        self.rounds_max = max(self.rounds_max, later.rounds_max)
        self.one_way &= later.one_way
        self.first_error = later.first_error if self.first_error is None else self.first_error
        self.fault = later.fault
        for name, total in later.totals.items():
            self._count(name, total, later.largest[name], later.first.get(name))
        add_answers(self.answers, later.answers)

    def _count(self, name: str, total: int, largest: int, first: int | None) -> None:
        self.totals[name] = self.totals.get(name, 0) + total
        self.largest[name] = max(self.largest.get(name, 0), largest)
        if first is not None:
            self.first.setdefault(name, first)


def play(
    setup: Setup, options: Options, numbers: Sequence[int], workers: Workers
) -> Generator[Trial, None, None]:
    """The trials with these numbers, up to and including the first that is faulty."""
    game, referee = setup.game, setup.referee
    one_sided, judge = one_sided_counter(setup), watchful_judge(game)
    dealt: deque[tuple[Any, ...]] = deque()

    def deals() -> Iterator[list[Start]]:
        root, names = Coins(options.seed), game.parties
        count = len(parties_of(setup.protocol))
        no_input = (None,) * (count - len(names))  # a referee's
        for number in numbers:
            instance, public, *private = forks(root, number, 2 + count)
            dealt.append(inputs := ask_game(game.name, setup.instance, number, instance))
            if len(inputs) != len(names):
                raise InputError(f"{setup.distribution} must give one input for each party")
            yield list(zip(inputs + no_input, itertools.repeat(public), private))

    if options.isolate:
        outcomes = IsolatedParties(setup.protocol, workers, options.timeout).outcomes(deals())
    else:
        outcomes = _local_outcomes(setup.protocol, deals(), options.timeout)
    with contextlib.closing(outcomes):
        for number, outcome in zip(numbers, outcomes, strict=True):
            inputs, answer = dealt.popleft(), outcome.answer
            if game._charges_busiest:
                outcome.bits = outcome.busiest
            if type(answer) is np.ndarray:
                correct = judge_array(setup, judge, inputs, outcome)
            else:
                correct = answer is not None and bool(ask_game(game.name, judge, *inputs, answer))
            if referee or not correct:
                _assign_blame(setup, number, inputs, outcome, correct)
            counts = referee(outcome.notes) if referee else {}
            if not correct and isinstance(setup.inputs, Instances):
                counts = {**counts, setup.inputs.place(number): 1}
            if one_sided:
                counts = {**counts, **one_sided(inputs, correct)}
            yield Trial(number, inputs, outcome, correct, counts)
            if outcome.fault:
                return


def _assign_blame(
    setup: Setup, number: int, inputs: tuple[Any, ...], outcome: Outcome, correct: bool
) -> None:
    """Raises Mistake if the trial shows the test itself to be wrong. It may excuse a fault."""
    notes, referee = outcome.notes, setup.referee
    try:
        answer, correct = innermost(setup.protocol, outcome, correct)
        if referee and outcome.fault and referee.excuses(notes):
            outcome.fault = None
        lost = not (correct or outcome.fault)
        if referee and (objection := referee.objection(notes, answer, lost)):
            raise Mistake(objection)
        for note in notes if outcome.fault else ():
            if isinstance(note, Mistake):
                raise note
    except Mistake as mistake:
        raise setup.mistake(mistake, number, inputs) from None


def _local_outcomes(
    protocol: Protocol, deals: Iterable[list[Start]], timeout: float
) -> Generator[Outcome, None, None]:
    names, answerer, engine = parties_of(protocol), protocol.answerer, engine_of(protocol)
    party, run = party_class(protocol), party_context(protocol).run
    with TimeLimit(timeout) as limit:
        for starts in deals:
            parties = list(map(party, itertools.repeat(protocol), names, starts))
            try:
                limit.start()
                outcome = run(engine, names, parties, answerer)
            except Overtime as overtime:  # it struck between two of the parties' steps
                outcome = Outcome(fault=f"the protocol {overtime}")
            finally:
                limit.stop()
            yield outcome


def tally(
    setup: Setup,
    options: Options,
    numbers: Sequence[int],
    workers: Workers,
    advance: Callable[[int], None] = lambda trials: None,
    until: float = math.inf,
    watch: Callable[[Trial], object] | None = None,
) -> Tally:
    """It ends with the first trial after the moment `until`, by `time.monotonic`."""
    protocol, last_party, by_answer = setup.protocol, setup.game.parties[-1], setup.by_answer
    # Bob could play the referee himself, and would then need only Alice's message.
    as_one_way = protocol._simultaneous and last_party in setup.game.answerers
    total = Tally(one_way=as_one_way or protocol.answerer == last_party)
    with contextlib.closing(play(setup, options, numbers, workers)) as trials:
        for trial in trials:
            total.add(trial, last_party)
            if by_answer:
                answer = true_answer(setup.game, trial.inputs)
                add_answers(total.answers, {answer: (1, int(not trial.correct))})
            if watch:
                watch(trial)
            advance(1)
            if time.monotonic() > until:
                break
    return total

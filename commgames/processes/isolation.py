"""Parties in processes of their own. Each gets its input and coins once, and then only bits."""

import contextlib
import functools
import itertools
import time
from collections.abc import Generator, Iterable, Sequence
from typing import Any

from commgames.core.diagnosis.parties import party_class, party_context
from commgames.core.engine import Arrived, Outcome, Sends, Start
from commgames.core.errors import Fault, InputError
from commgames.core.protocol import Protocol
from commgames.core.simultaneous import engine_of, parties_of
from commgames.processes.child import seed_globals
from commgames.processes.relay import QUICK_SECONDS, Leg, Relay
from commgames.processes.worker import Worker, Workers

Reply = tuple[tuple[Sends, int | None] | Fault, Any, list[object]]  # step, answer, notes


def unrepeatable(fault: str) -> str:
    return f"or shortly before, {fault}, though not when those trials were played again"


class Seat:
    """The child's side. A process is the same party in every trial."""

    def __init__(self, protocol: Protocol, name: str) -> None:
        self._protocol, self._name = protocol, name
        self._party_class, self._context = party_class(protocol), party_context(protocol)

    def step(self, start: Start | None, arrived: Arrived) -> Reply:
        if start is not None:
            seed_globals(start[2].integer("global generators", 2**32))
            self._party = self._party_class(self._protocol, self._name, start)
        party = self._party
        result: tuple[Sends, int | None] | Fault
        try:
            result = self._context.run(party.step, arrived)
        except Fault as fault:
            result = fault
        notes = party.notes.copy()
        party.notes.clear()
        return result, party.answer if self._name == self._protocol.answerer else None, notes

    def whole_trials(self, requests: list[tuple[Start, Arrived]]) -> list[Reply]:
        """The replies in as many trials, from the first on, as take only one step."""
        replies = []
        for reply in itertools.starmap(self.step, requests):
            if isinstance(reply[0], Fault):
                raise reply[0]
            if reply[0][1] is not None:
                break
            replies.append(reply)
        return replies


class RemoteParty:
    """The engine's side, for one trial. `done` is its only step, if that has been taken already."""

    def __init__(self, worker: Worker, start: Start, done: Reply | None = None) -> None:
        self._worker, self._done = worker, done
        self._start: Start | None = start
        self.answer: Any = None
        self.notes: list[object] = []

    def step(self, arrived: Arrived) -> tuple[Sends, int | None]:
        start, self._start = self._start, None
        reply: Reply = self._done or self._worker.call("step", start, arrived)
        result, self.answer, self.notes = reply
        if isinstance(result, Fault):
            raise result
        return result


class IsolatedParties:
    """Quick one-way trials go through a `Relay`.

    Whatever goes wrong in it is found again by playing those trials one at a time.
    """

    def __init__(self, protocol: Protocol, workers: Workers, timeout: float) -> None:
        self._protocol, self._workers, self._timeout = protocol, workers, timeout
        self._names, self._engine = parties_of(protocol), engine_of(protocol)
        self._seats: list[Worker] = []

    def outcomes(self, deals: Iterable[Sequence[Start]]) -> Generator[Outcome, None, None]:
        deals = iter(deals)
        for starts in deals:
            began = time.monotonic()
            outcome = self._play(starts)
            quick = time.monotonic() - began < QUICK_SECONDS
            yield outcome
            if quick and outcome.rounds == [*self._names[:-1]]:
                break
        else:
            return
        self._prepare()
        legs = [
            Leg(seat, "whole_trials", functools.partial(_request, place))
            for place, seat in enumerate(self._seats)
        ]
        relay = Relay(deals, legs, self._timeout)
        with contextlib.closing(relay.results()) as results:
            yield from itertools.starmap(self._play, results)
        fault = relay.fault
        for starts in relay.undone:
            outcome = self._play(starts)
            fault = None if outcome.fault else fault
            if fault and starts is relay.undone[-1]:
                outcome.fault = unrepeatable(f"{self._names[fault[0]].capitalize()} {fault[1]}")
            yield outcome
        yield from map(self._play, deals)

    def _play(self, starts: Sequence[Start], done: Sequence[Reply] | None = None) -> Outcome:
        if done is None:
            self._prepare()
        parties = list(map(RemoteParty, self._seats, starts, done or itertools.repeat(None)))
        return self._engine(self._names, parties, self._protocol.answerer)

    def _prepare(self) -> None:
        if not (self._seats and all(seat.alive for seat in self._seats)):
            self._seats = [self._workers[i] for i in range(len(self._names))]
            for seat, name in zip(self._seats, self._names, strict=True):
                try:
                    seat.host(Seat, self._protocol, name, seconds=self._timeout)
                except Fault as fault:
                    raise InputError(
                        f"loading {self._protocol.title} in a new process {fault}"
                    ) from None
        for seat in self._seats:
            seat.limit(self._timeout)


def _request(place: int, starts: Sequence[Start], before: Any) -> tuple[Start, Arrived]:
    """What the party in this place gets: its own start, and the bits that the one before sent."""
    return starts[place], [(value, width) for value, width, _ in before[0][0]] if before else []

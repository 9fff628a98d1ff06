"""Drives the parties' coroutines in turn, and is the one place where bits are counted."""

import copy
import itertools
import math
import types
import typing
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from commgames.core.channel import Channel, Coded
from commgames.core.coins import Coins
from commgames.core.diagnosis.advice import not_async, what_it_raised
from commgames.core.errors import Fault, Overtime, blame
from commgames.core.mistakes import Mistake
from commgames.core.protocol import Protocol
from commgames.core.refused_coins import PUBLIC, Breach, refuse_coins

Sends = list[tuple[int, int, str | Coded]]  # (value, width, label)
Arrived = list[tuple[int, int]]  # (value, width)
Start = tuple[Any, Coins, Coins]  # a party's input, the public coins and its private coins

_FINISHED = math.inf  # what a party lacks that will never run again


class Party(typing.Protocol):
    """A party as the engine sees it, in this process or in another."""

    answer: Any
    notes: list[object]

    def step(self, arrived: Arrived) -> tuple[Sends, int | None]:
        """Run until blocked. Returns what it sent, and how many bits it lacks (None: finished)."""
        ...


@dataclass(frozen=True)
class Message:
    """One call of `send`, as a transcript records it."""

    round: int
    sender: str
    width: int
    label: str
    value: int = field(repr=False)
    _entry_bits: int | None = field(default=None, repr=False, compare=False)  # as in `Coded`

    @classmethod
    def of(cls, round: int, sender: str, value: int, width: int, label: str | Coded) -> "Message":
        text, entry_bits = label if isinstance(label, Coded) else (label, None)
        return cls(round, sender, width, str(text), value, entry_bits)


@dataclass(slots=True)
class Outcome:
    """What happened in one trial."""

    answer: Any = None
    bits: int = 0
    rounds: list[str] = field(default_factory=list)  # who sent in each
    starts: list[int] = field(default_factory=list)  # where each begins among the sends
    sends: Sends = field(default_factory=list)
    notes: list[object] = field(default_factory=list)
    fault: str | None = None

    @property
    def messages(self) -> list[Message]:
        bounds = itertools.pairwise([*self.starts, len(self.sends)])
        return [
            Message.of(number, sender, value, width, label)
            for number, (sender, (start, end)) in enumerate(
                zip(self.rounds, bounds, strict=True), 1
            )
            for value, width, label in self.sends[start:end]
        ]

    @property
    def busiest(self) -> int:
        """The most bits that one party sent."""
        sent = Counter[str]()
        for message in self.messages:
            sent[message.sender] += message.width
        return max(sent.values(), default=0)


def read_only(value: Any) -> Any:
    """A copy that shares no memory with the judge's input or the other party's."""
    if value is None or isinstance(value, (int, float, str, bytes)):
        return value
    if isinstance(value, np.ndarray) and value.dtype != object:
        return np.frombuffer(value.tobytes(), value.dtype).reshape(value.shape)
    if isinstance(value, tuple | list):
        parts = map(read_only, value)
        return type(value)(*parts) if hasattr(value, "_fields") else tuple(parts)
    if isinstance(value, set | frozenset):
        return frozenset(value)
    if isinstance(value, dict):
        return types.MappingProxyType({key: read_only(part) for key, part in value.items()})
    return copy.deepcopy(value)


class LocalParty:
    """A party's coroutine, with its own end of the channel and its own copy of its input."""

    __slots__ = ("_channel", "_resume", "_role", "answer", "notes")
    _channel_class: typing.ClassVar[Any] = Channel
    _copy = staticmethod(read_only)

    def __init__(self, protocol: Protocol, name: str, start: Start) -> None:
        own, coins, private_coins = start
        self._channel: Channel = self._channel_class(coins, private_coins)
        if protocol._stated_coins != PUBLIC:
            refuse_coins(self._channel, protocol._stated_coins)
        self._role = (protocol, name, own)
        self._resume: Any = None
        self.answer: Any = None
        self.notes = self._channel._notes

    def step(self, arrived: Arrived) -> tuple[Sends, int | None]:
        channel = self._channel
        channel._inbox += arrived
        try:
            lacking = (self._resume or self._begin())(None)
            if type(lacking) is not int:
                raise Fault(f"awaited something other than the channel{self._waits_at()}")
        except StopIteration as stop:
            self.answer, lacking = stop.value, None
        except (Fault, KeyboardInterrupt):
            raise
        except Overtime as overtime:
            raise Fault(str(overtime)) from None
        except BaseException as error:
            self.notes += [error] * isinstance(error, Mistake)
            raise Fault(what_it_raised(error, self._role[0])) from error
        sent, channel._outbox = channel._outbox, []
        return sent, lacking

    def _begin(self) -> Any:
        protocol, name, own = self._role
        play = protocol._play_by_name if protocol._plays_by_name else protocol.play
        coroutine = play(name, self._copy(own), self._channel)
        if type(coroutine) is not types.CoroutineType:
            raise Fault(not_async(protocol, name))
        self._resume = coroutine.send
        return self._resume

    def _waiting_frames(self) -> Iterator[types.FrameType]:
        running = self._resume and self._resume.__self__
        while type(running) is types.CoroutineType and running.cr_frame:
            yield running.cr_frame
            running = running.cr_await

    def _waits_at(self) -> str:
        return blame((frame.f_code.co_filename, frame.f_lineno) for frame in self._waiting_frames())


def converse(names: Sequence[str], parties: Sequence[Party], answerer: str) -> Outcome:
    """Run the parties, the first one first, until all have finished or none can go on.

    Each party sends to the next, and the last to the first.
    """
    count = len(parties)
    waiting: list[Arrived] = [[] for _ in parties]
    lacking: list[float] = [0] * count
    outcome = Outcome(None, 0, [], [], [], [])
    rounds, starts, sends = outcome.rounds, outcome.starts, outcome.sends
    total, idle, speaker, receiver = 0, 0, -1, 0
    while idle < count:
        turn, receiver = receiver, (receiver + 1) % count
        if lacking[turn] > 0:
            idle += 1
            continue
        idle, party, arrived = 0, parties[turn], waiting[turn]
        try:
            sent, need = party.step(arrived)
        except Fault as fault:
            _blame(outcome, names[turn], party, fault)
            break
        arrived.clear()
        lacking[turn] = _FINISHED if need is None else need
        if party.notes and not _take_notes(outcome, names[turn], party):
            break
        if not sent:
            continue
        if speaker != turn:
            speaker = turn
            rounds.append(names[turn])
            starts.append(len(sends))
        sends += sent
        for value, width, _ in sent:  # the label stays behind
            waiting[receiver].append((value, width))
            lacking[receiver] -= width
            total += width
    outcome.bits = total
    if lacking.count(_FINISHED) == count and not outcome.fault:
        outcome.answer = parties[names.index(answerer)].answer
    elif not outcome.fault:
        outcome.fault = _deadlock(names, lacking)
    return outcome


def _blame(outcome: Outcome, name: str, party: Party, fault: Fault | None) -> None:
    outcome.notes += party.notes
    outcome.fault = f"{name.capitalize()} {breach_in(outcome.notes) or fault}"


def _take_notes(outcome: Outcome, name: str, party: Party) -> bool:
    """Whether the trial goes on. It ends at a breach, although the party caught the exception."""
    if Breach in map(type, party.notes):
        _blame(outcome, name, party, None)
        return False
    outcome.notes += party.notes
    party.notes.clear()
    return True


def breach_in(notes: list[object]) -> str | None:
    """The first draw from refused coins. It voids all notes, so that nothing can excuse it."""
    for note in notes:
        if isinstance(note, Breach):
            notes.clear()
            return str(note)
    return None


def _deadlock(names: Iterable[str], lacking: Iterable[float]) -> str:
    states = (
        f"{name.capitalize()} "
        + ("has finished" if need == _FINISHED else f"waits for {need} more bits")
        for name, need in zip(names, lacking, strict=True)
    )
    return "deadlock: " + " and ".join(states)

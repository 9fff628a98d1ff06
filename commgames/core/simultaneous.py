"""Simultaneous messages: Alice and Bob each send one to a referee, who has no input and answers."""

from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass
from typing import Any

from commgames.coding.packing import join
from commgames.core.channel import Channel
from commgames.core.engine import Arrived, Message, Outcome, Party, Sends, breach_in, converse
from commgames.core.errors import Fault, InputError
from commgames.core.game import Game
from commgames.core.numbers import counted
from commgames.core.protocol import Protocol, no_method

SENDERS, REFEREE = ("alice", "bob"), "referee"


class SimultaneousProtocol(Protocol):
    """Subclasses define the coroutines `alice` and `bob`, which only send, and `referee`."""

    _simultaneous = True

    def __init__(self, game: Game | None = None, **given: Any) -> None:
        if isinstance(game, Game) and tuple(game.parties) != SENDERS:
            raise InputError(f"{self.name} needs a game between Alice and Bob, not {game.name}")
        super().__init__(game, **given)

    @property
    def answerer(self) -> str:
        return REFEREE

    @property
    def rounds(self) -> int | None:
        """the two messages are one round"""
        return 1

    def _play_by_name(self, party: str, own: Any, channel: Channel) -> Coroutine[Any, Any, Any]:
        if party == REFEREE:
            return self.referee(*_ends(channel))
        return super()._play_by_name(party, own, channel)

    async def referee(self, from_alice: Channel, from_bob: Channel) -> Any:
        """Both channels have the public coins, and the referee's own private coins."""
        raise no_method(self, "referee")


def _ends(channel: Channel) -> list[Channel]:
    """A channel for each of the two messages with which the referee starts."""
    ends = []
    while channel._inbox:
        end = channel._branch()  # it shares the outbox, so the engine sees a referee who sends
        value, width = channel._inbox.popleft()
        end._inbox += [(value, width)] * (width > 0)
        ends.append(end)
    return ends


@dataclass(slots=True)
class _OneRound(Outcome):
    """Alice's sends come first."""

    by_alice: int = 0

    @property
    def messages(self) -> list[Message]:
        return [
            Message.of(1, SENDERS[place >= self.by_alice], value, width, label)
            for place, (value, width, label) in enumerate(self.sends)
        ]


def refer(names: Sequence[str], parties: Sequence[Party], answerer: str) -> Outcome:
    """As `converse`, for Alice, Bob and the referee. Each takes one step, and must finish in it."""
    outcome = _OneRound()
    messages: Arrived = []
    for name, party in zip(names, parties, strict=True):
        sent: Sends = []
        try:
            sent, lacking = party.step(messages if name == REFEREE else [])
            fault = _misstep(name, sent, lacking)
        except Fault as error:
            fault = str(error)
        outcome.notes += party.notes
        if name != REFEREE:
            messages.append(join([(value, width) for value, width, _ in sent]))
            outcome.by_alice += len(sent) * (name == SENDERS[0])
            outcome.sends += sent
            outcome.bits += messages[-1][1]
        if fault := breach_in(outcome.notes) or fault:
            outcome.fault = f"{name.capitalize()} {fault}"
            break
    else:
        outcome.answer = parties[names.index(answerer)].answer
    outcome.rounds = [" and ".join(SENDERS)] * bool(outcome.sends)
    return outcome


def _misstep(name: str, sent: Sends, lacking: int | None) -> str | None:
    if name == REFEREE and sent:
        return "sent bits, but nobody hears a referee: `return` the answer"
    if lacking is None:
        return None
    waits = f"waits for {counted(lacking, 'bit')}"
    if name == REFEREE:
        return f"{waits} past the end of a message, which is a deadlock"
    return f"{waits}, but with simultaneous messages only the referee receives"


def parties_of(protocol: Protocol) -> tuple[str, ...]:
    """The game's parties, which have the inputs, and then the referee if there is one."""
    return (*protocol.game.parties, *[REFEREE] * protocol._simultaneous)


def engine_of(protocol: Protocol) -> Callable[[Sequence[str], Sequence[Party], str], Outcome]:
    """What plays one trial between the `parties_of` a protocol."""
    return refer if protocol._simultaneous else converse

"""A plug-in in the hands of one party."""

from typing import Any

from commgames.core.bits import Bits
from commgames.core.channel import Channel, tell_referee
from reductions.plugins.configuration import Configuration
from reductions.plugins.instance import LARGEST_STATE, Instance, State, size
from reductions.plugins.steps import Asking, Count, Handover, NextPass, Query
from reductions.streams import Stream


class Sketch:
    """Its state crosses the channel as counted bits, and the referee is told of every call."""

    def __init__(self, plugin: Configuration, seed: int, turn: int, channel: Channel) -> None:
        self._channel = channel
        self._instance = Instance(plugin, seed, turn)

    def next_pass(self) -> None:
        tell_referee(self._channel, NextPass())
        self._instance.next_pass()

    def update(self, stream: Stream) -> None:
        tell_referee(self._channel, stream)
        self._instance.update(stream)

    def query(self, *question: int) -> Any:
        question = tuple(map(int, question))
        tell_referee(self._channel, Asking())
        reply = self._instance.query(question)
        tell_referee(self._channel, Query(question, reply))
        return reply

    def hand_over(self) -> None:
        """The frame is a self-delimiting length, whose last bit says if it counts bits or bytes."""
        state = self._instance.dump(LARGEST_STATE)
        tell_referee(self._channel, Handover(size(state)))
        if type(random_bits := self._instance.attribute("random_bits")) is int:
            tell_referee(self._channel, Count("random_bits", random_bits))
        bits = state if isinstance(state, Bits) else Bits.from_bytes(state)
        self._channel.send_number(2 * len(state) + isinstance(state, Bits), label="length")
        self._channel.send(bits.value, bits=bits.width, label="state")

    def load(self, state: State) -> None:
        """Resume from a state that crossed the channel in some other form than `hand_over`'s."""
        self._instance.load(state)

    async def take_over(self) -> None:
        length, exact = divmod(await self._channel.receive_number(), 2)
        width = length if exact else 8 * length
        bits = Bits(await self._channel.receive(bits=width), width)
        self._instance.load(bits if exact else bits.to_bytes())

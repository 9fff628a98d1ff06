import functools
import math
from typing import Any

from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.channel import Channel
from commgames.core.game import Game, PackedGame
from commgames.core.listing import Listed, inputs_of
from commgames.core.protocol import Protocol
from commgames.core.tabulating import right_answer


class SendAll(Protocol):
    """Alice sends her whole input: the baseline."""

    name = "send-all"
    game: PackedGame

    cost = "copies * input_bits"
    fixed_length = True
    claimed_error = 0.0
    evidence = "proved"
    coins = "none"

    @property
    def copies(self) -> int:
        """1 for two parties; with more, each passes on all inputs so far"""
        count = len(self.game.parties)
        return count - 1 if self.game._charges_busiest else math.comb(count, 2)

    @property
    def rounds(self) -> int:
        return len(self.game.parties) - 1

    async def play(self, party: str, own: Any, channel: Channel) -> Any:
        game, width = self.game, self.game.input_bits
        earlier = [
            Bits(await channel.receive(bits=width), width) for _ in range(game.parties.index(party))
        ]
        if party == self.answerer:
            return game.solve(*[*map(game.unpack, earlier), own])
        for packed in (*earlier, game.pack(own)):
            channel.send(packed.value, bits=width, label="input")
        return None


class SendPlace(Protocol):
    """Alice sends the place of her input in the game's list: the baseline.

    If only she may answer, Bob sends his instead.
    """

    name = "send-all"
    game: Game

    cost = "input_bits"
    fixed_length = True
    claimed_error = 0.0
    evidence = "proved"
    coins = "none"
    rounds = 1

    @property
    def answerer(self) -> str:
        return self.game.answerers[-1]

    @functools.cached_property
    def _sent(self) -> Listed:
        return inputs_of(self.game, 1 - self.game.parties.index(self.answerer))

    @property
    def input_bits(self) -> int:
        """⌈log of the length of the list⌉"""
        return ceil_log2(len(self._sent))

    async def play(self, party: str, own: Any, channel: Channel) -> Any:
        if party != self.answerer:
            channel.send(self._sent.place(own), bits=self.input_bits, label="input")
            return None
        other = self._sent.values[await channel.receive(bits=self.input_bits)]
        pair = (own, other) if party == self.game.parties[0] else (other, own)
        return right_answer(self.game, *pair)

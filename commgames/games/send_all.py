import math
from typing import Any

from commgames.coding.packing import ceil_log2
from commgames.core.bits import Bits
from commgames.core.channel import Channel
from commgames.core.game import Game, PackedGame
from commgames.core.listing import inputs_of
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
    """Alice sends the place of her input in the game's list: the baseline."""

    name = "send-all"
    game: Game

    cost = "input_bits"
    fixed_length = True
    claimed_error = 0.0
    evidence = "proved"
    coins = "none"
    rounds = 1

    @property
    def input_bits(self) -> int:
        """⌈log of the number of Alice's inputs⌉"""
        return ceil_log2(len(inputs_of(self.game, 0)))

    async def alice(self, x: Any, channel: Channel) -> None:
        channel.send(inputs_of(self.game, 0).place(x), bits=self.input_bits, label="input")

    async def bob(self, y: Any, channel: Channel) -> Any:
        x = inputs_of(self.game, 0).values[await channel.receive(bits=self.input_bits)]
        return right_answer(self.game, x, y)

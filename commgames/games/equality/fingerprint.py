import math

from commgames.coding.compiled import Array
from commgames.core.channel import Channel
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.equality.game import Equality


class Fingerprint(Protocol):
    """Alice sends a shared random hash of x, and Bob compares it with that of y."""

    name = "fingerprint"
    source = "folklore"
    game: Equality

    delta: float = target_error()

    cost = "hash_bits"
    fixed_length = True
    rounds = 1
    never_wrong_on = (True,)
    evidence = "proved"

    @property
    def hash_bits(self) -> int:
        """⌈log(1/δ)⌉"""
        return math.ceil(math.log2(1 / self.delta))

    async def alice(self, x: Array, channel: Channel) -> None:
        bits = self.hash_bits
        channel.send(channel.coins.hash("x", x, bits=bits), bits=bits, label="fingerprint")

    async def bob(self, y: Array, channel: Channel) -> bool:
        bits = self.hash_bits
        return await channel.receive(bits=bits) == channel.coins.hash("x", y, bits=bits)

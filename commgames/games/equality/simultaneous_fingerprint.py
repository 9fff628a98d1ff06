import math

from commgames.coding.compiled import Array
from commgames.core.channel import Channel
from commgames.core.parameters import target_error
from commgames.core.simultaneous import SimultaneousProtocol
from commgames.games.equality.game import Equality


class SimultaneousFingerprint(SimultaneousProtocol):
    """Alice and Bob each send a shared random hash to a referee, who compares the two."""

    name = "simultaneous-fingerprint"
    source = "folklore"
    game: Equality

    delta: float = target_error()

    cost = "2 * hash_bits"
    fixed_length = True
    never_wrong_on = (True,)
    evidence = "proved"

    @property
    def hash_bits(self) -> int:
        """⌈log(1/δ)⌉"""
        return math.ceil(math.log2(1 / self.delta))

    async def alice(self, x: Array, channel: Channel) -> None:
        bits = self.hash_bits
        channel.send(channel.coins.hash("x", x, bits=bits), bits=bits, label="fingerprint")

    async def bob(self, y: Array, channel: Channel) -> None:
        await self.alice(y, channel)

    async def referee(self, from_alice: Channel, from_bob: Channel) -> bool:
        bits = self.hash_bits
        return await from_alice.receive(bits=bits) == await from_bob.receive(bits=bits)

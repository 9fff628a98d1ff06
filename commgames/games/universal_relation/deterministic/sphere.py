"""The opening that both deterministic protocols share."""

import numpy as np

from commgames.coding import hamming
from commgames.coding.compiled import Array
from commgames.core.channel import Channel
from commgames.core.protocol import Protocol
from commgames.games.strings import flipped
from commgames.games.universal_relation.game import UniversalRelation


class SphereProtocol(Protocol):
    """Alice names the Hamming codeword c that is one flip, at i, from the first d bits of x.

    That takes d − r bits. Call the positions at which y departs from c its strays. Every stray but
    i is a difference, so one of any two strays is. With fewer than two strays, either the first d
    bits of x and y are equal, or i is a difference.
    """

    game: UniversalRelation

    coins = "none"
    claimed_error = 0.0
    evidence = "proved"

    @property
    def r(self) -> int:
        """⌊log n⌋ − 1, the bits that the code saves"""
        return self.game.n.bit_length() - 2

    @property
    def d(self) -> int:
        """2^r, the length of the code, which is at most n/2"""
        return 1 << self.r

    def send_centre(self, x: Array, channel: Channel) -> int:
        """Send c, and return i."""
        head = x[: self.d]
        i = hamming.syndrome(head)
        channel.send_array(hamming.data_bits(flipped(head, i)), label="centre")
        return i

    async def receive_strays(self, y: Array, channel: Channel) -> list[int]:
        """Receive c, and return the first two strays, or as many as there are."""
        centre = hamming.encode(await channel.receive_array(self.d - self.r), self.d)
        return [int(stray) for stray in np.flatnonzero(centre != y[: self.d])[:2]]


def first_difference(ours: Array, theirs: Array) -> int | None:
    differ = ours != theirs
    return int(differ.argmax()) if differ.any() else None

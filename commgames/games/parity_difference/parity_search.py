import bisect
import functools

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.core.channel import Channel
from commgames.core.parameters import parameter
from commgames.core.protocol import Protocol
from commgames.games.parity_difference.game import ParityDifference


class ParitySearch(Protocol):
    """A binary search that never errs: where the parities differ, they differ in one half too.

    One party sends the parity of the left half. The other names the half in which they differ, and
    sends the parity of its left half in turn. That takes 2⌈log n⌉ − 1 bits in ⌈log n⌉ rounds.
    With a limit of r rounds, each cuts the stretch into B = ⌈n^(1/r)⌉ blocks instead of two.
    """

    name = "parity-search"
    source = "after Sağlam 2011, section 5.2.1"
    game: ParityDifference

    rounds: int = parameter(24, "the most rounds; it never takes over ⌈log n⌉", low=1)

    cost = "steps * (B - 1) + (steps - 1) * ceil_log2(B)"
    fixed_length = True
    coins = "none"
    claimed_error = 0.0
    evidence = "proved"

    @functools.cached_property
    def B(self) -> int:
        """the blocks in a round, ⌈n^(1/rounds)⌉"""
        n = self.game.n
        return bisect.bisect_left(range(n), n, key=lambda b: b ** min(self.rounds, ceil_log2(n)))

    @functools.cached_property
    def steps(self) -> int:
        """the rounds that it takes, ⌈log n / log B⌉"""
        return next(r for r in range(1, self.rounds + 1) if self.B**r >= self.game.n)

    @property
    def answerer(self) -> str:
        return "bob" if self.steps % 2 else "alice"

    def parities(self, stretch: Array, size: int) -> Array:
        """Those of all blocks but the last. Positions beyond the string count as zeros."""
        parities = np.zeros(self.B, np.uint8)
        starts = np.arange(0, len(stretch), size)
        parities[: len(starts)] = np.bitwise_xor.reduceat(stretch, starts)
        return parities[:-1]

    async def play(self, party: str, own: Array, channel: Channel) -> int | None:
        start, speaking = 0, party == "alice"
        for left in reversed(range(self.steps)):
            size = self.B**left
            mine = self.parities(own[start : start + self.B * size], size)
            if speaking:
                channel.send_array(mine, label="parities")
                if not left:
                    return None
                block = await channel.receive(bits=ceil_log2(self.B))
            else:  # if no other block differs, the last one must
                differing = mine != await channel.receive_array(self.B - 1)
                block = int(np.argmax(np.append(differing, True)))
                if left:
                    channel.send(block, bits=ceil_log2(self.B), label="block")
            start, speaking = start + block * size, not speaking
        return start

import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.coding.subsets import rank, unrank
from commgames.core.channel import Channel
from commgames.core.errors import InputError
from commgames.core.protocol import Protocol
from commgames.games.multiparty_disjointness.game import MultipartyDisjointness

_LARGEST_SET = 2**14
_PASS, _SET, _MEET, _DISJOINT = range(4)  # the two bits with which each message opens


class FirstSmallSet(Protocol):
    """The first player with a small set sends it to the next, who passes the answer along.

    By the promise, any two sets tell the answer. The first t − 1 sets share at most one element,
    so one of them has at most s = ⌊(n − 1)/(t − 1)⌋ + 1. Its number among the sets of its size
    takes O((n/t)·log t) bits. Takes s up to 2^14, since numbering takes time s².
    """

    name = "first-small-set"
    source = "derived here, and not peer-reviewed"
    game: MultipartyDisjointness

    cost = "2 * (t - 1) + ceil_log2(s + 1) + ceil_log2(comb(n, min(s, n // 2)))"
    coins = "none"
    claimed_error = 0.0
    evidence = "proved"

    def validate(self) -> None:
        if self.s > _LARGEST_SET:
            raise InputError(f"{self.name} takes n/(t − 1) up to 2^14, not {self.s:,}")

    @property
    def s(self) -> int:
        """the most elements of a small set, about n/(t − 1)"""
        return (self.game.n - 1) // (self.game.t - 1) + 1

    @property
    def rounds(self) -> int:
        return self.game.t - 1

    def width(self, size: int) -> int:
        return ceil_log2(math.comb(self.game.n, size))

    async def play(self, party: str, own: Array, channel: Channel) -> bool | None:
        state = _PASS if party == self.game.parties[0] else await channel.receive(bits=2)
        if state == _SET:
            size = await channel.receive(bits=ceil_log2(self.s + 1))
            theirs = unrank(await channel.receive(bits=self.width(size)), self.game.n, size)
            state = _MEET if own[theirs].any() else _DISJOINT
        if party == self.answerer:
            return state == _DISJOINT
        mine = np.flatnonzero(own).tolist()
        if state == _PASS and len(mine) <= self.s:
            channel.send(_SET, bits=2, label="state")
            channel.send(len(mine), bits=ceil_log2(self.s + 1), label="size")
            channel.send(rank(mine, self.game.n), bits=self.width(len(mine)), label="set")
        else:
            channel.send(state, bits=2, label="state")
        return None

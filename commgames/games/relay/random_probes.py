import functools
import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.channel import Channel
from commgames.core.errors import InputError
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.relay.game import Relay

_LOAD = 1.6  # a group's mean number of items of the union, at which its bit tells the most
_MOST_DRAWS = 2**24


class RandomProbes(Protocol):
    """For each of some shared random groups of items, a bit says whether a set so far meets it.

    A group is s uniform draws from the pool, so it misses a union of F items with probability
    (1 − F/n)^s, independently of the others. The last player counts the misses.
    """

    name = "random-probes"
    source = "folklore"
    game: Relay

    delta: float = target_error()

    cost = "groups"
    fixed_length = True
    evidence = "proved"

    def validate(self) -> None:
        if self.groups * self.draws > _MOST_DRAWS:
            raise InputError(
                f"{self.name} would draw over 2^24 items: widen the gap between low and high, "
                "or take a smaller n"
            )

    @property
    def rounds(self) -> int:
        return self.game.t - 1

    @property
    def draws(self) -> int:
        """s"""
        return max(1, round(2 * _LOAD * self.game.n / sum(self.game.gap)))

    @property
    def groups(self) -> int:
        """enough for both binomial tails to be within δ"""
        return self._plan[0]

    @functools.cached_property
    def _plan(self) -> tuple[int, int]:
        """The groups, and the most misses that stand for a large union."""
        from scipy.special import bdtr, bdtrc

        often, seldom = ((1 - size / self.game.n) ** self.draws for size in self.game.gap)
        middle = math.sin((math.asin(often**0.5) + math.asin(seldom**0.5)) / 2) ** 2
        groups = 1
        while groups <= _MOST_DRAWS:
            most = math.floor(middle * groups)
            if max(bdtr(most, groups, often), bdtrc(most, groups, seldom)) <= self.delta:
                break
            groups += 1 + groups // 1000
        return groups, most

    async def play(self, party: str, own: Array, channel: Channel) -> bool | None:
        groups, most = self._plan
        probes = channel.coins.generator("groups").integers(self.game.n, size=(groups, self.draws))
        met = np.isin(probes, own).any(axis=1)
        if party != self.game.parties[0]:
            met |= await channel.receive_array(groups) == 1
        if party == self.answerer:
            return groups - int(met.sum()) <= most
        channel.send_array(met.astype(np.uint8), label="groups met")
        return None

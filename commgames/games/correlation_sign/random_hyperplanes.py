import bisect
import functools
import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.channel import Channel
from commgames.core.errors import InputError
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.correlation_sign.game import CorrelationSign, Question

_MOST_NUMBERS = 2**24


class RandomHyperplanes(Protocol):
    """Alice says on which side of some shared random hyperplanes each of her vectors lies.

    A hyperplane parts two vectors at an angle θ with probability θ/π, so Bob goes by the majority.
    """

    name = "random-hyperplanes"
    source = "after Charikar 2002"
    game: CorrelationSign

    delta: float = target_error()

    cost = "levels * hyperplanes"
    fixed_length = True
    rounds = 1
    evidence = "proved"

    def validate(self) -> None:
        if self.hyperplanes * max(self.game.n, self.game.levels) > _MOST_NUMBERS:
            raise InputError(
                f"{self.name} would need over 2^24 numbers at gap = {self.game.gap:g}: "
                "widen the gap, or take a smaller game"
            )

    @functools.cached_property
    def hyperplanes(self) -> int:
        """the least odd number whose majority errs at most δ of the time, at a cosine of `gap`"""
        from scipy.special import betainc

        parted = math.acos(self.game.gap) / math.pi

        def enough(half: int) -> bool:
            return bool(betainc(half + 1, half + 1, parted) <= self.delta)

        return 2 * bisect.bisect_left(range(_MOST_NUMBERS), True, key=enough) + 1

    def sides(self, vectors: Array, channel: Channel) -> Array:
        shape = (self.game.n, self.hyperplanes)
        normals = channel.coins.generator("hyperplanes").standard_normal(shape)
        return (vectors @ normals > 0).astype(np.uint8)

    async def alice(self, x: Array, channel: Channel) -> None:
        channel.send_array(self.sides(x, channel), label="sides")

    async def bob(self, y: Question, channel: Channel) -> bool:
        count = self.hyperplanes
        hers = (await channel.receive_array(self.game.levels * count)).reshape(-1, count)[y.i]
        return 2 * int(np.count_nonzero(hers == self.sides(y.vector, channel))) > count

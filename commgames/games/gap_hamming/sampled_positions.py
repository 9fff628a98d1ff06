import bisect
import functools
import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.channel import Channel
from commgames.core.coins import Coins
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.gap_hamming.game import GapHamming

_ROUNDING = 1e-5  # more than the relative error of `majority_error`, up to n = 2^24


class SampledPositions(Protocol):
    """Alice sends her bits at shared random positions, and Bob sees whether most differ from his.

    The positions are distinct, so the number that differ is hypergeometric. Its tail is largest
    at a distance next to the gap, and the sample is the smallest for which that is within δ.
    """

    name = "sampled-positions"
    source = "folklore"
    game: GapHamming

    delta: float = target_error()

    cost = "samples"
    fixed_length = True
    rounds = 1
    evidence = "proved"

    @functools.cached_property
    def samples(self) -> int:
        """an odd number, at most about (n/gap)²·ln(1/δ)/2 and at most n − 2·gap + 1"""
        n, near = self.game.n, self.game.near

        def enough(k: int) -> bool:
            return majority_error(n, near, k) * (1 + _ROUNDING) <= self.delta

        odd = range(1, 2 * near + 2, 2)  # the last never errs
        return odd[bisect.bisect_left(odd, True, key=enough)]

    def positions(self, coins: Coins) -> Array:
        return coins.generator("positions").choice(self.game.n, self.samples, replace=False)

    async def alice(self, x: Array, channel: Channel) -> None:
        channel.send_array(x[self.positions(channel.coins)], label="sample")

    async def bob(self, y: Array, channel: Channel) -> bool:
        differ = await channel.receive_array(self.samples) != y[self.positions(channel.coins)]
        return bool(2 * np.count_nonzero(differ) > self.samples)


def majority_error(n: int, marked: int, k: int) -> float:
    """The chance that most of k distinct positions out of n are marked, for marked < n/2."""
    least, most = k // 2 + 1, min(k, marked)
    if least > most:
        return 0.0
    first = _ln_choose(marked, least) + _ln_choose(n - marked, k - least) - _ln_choose(n, k)
    # Past 20·√k further terms, the rest is below e^-800 by Hoeffding's inequality.
    j = np.arange(least, min(most, least + 20 * (math.isqrt(k) + 1)), dtype=float)
    ratios = (marked - j) * (k - j) / ((j + 1) * (n - marked - k + j + 1))
    return math.exp(first) * (1 + float(np.cumprod(ratios).sum()))


def _ln_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)

"""The distribution `log-uniform-gap`, and its floor for any rounds. See docs/proofs/rounds.md."""

import functools
import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.bounds import Floor
from commgames.games.inputs import uniform_below


def numbers_with_log_uniform_gap(rng: np.random.Generator, n: int) -> tuple[Array, Array]:
    """Two n-bit numbers, with a probability proportional to 1/|x − y|."""
    while True:
        # A gap with a uniform number of digits, kept with probability least/gap, has the law 1/gap.
        least = 1 << int(rng.integers(n))
        gap, low = least + uniform_below(rng, least), uniform_below(rng, 1 << n)
        if uniform_below(rng, gap) < least and not (low + gap) >> n:
            x, y = (Bits(value, n).to_array() for value in (low, low + gap))
            return (x, y) if rng.integers(2) else (y, x)


def gap_bits(n: int, error: float) -> float:
    """2·log(βγ) bounds the log of the number of transcripts. Unread bits take 1 off."""
    half_step = math.ldexp(1, -n - 1)
    harmonic = n * math.log(2) + np.euler_gamma + half_step / (1 + half_step)  # just under H_N
    beta, gamma = 1 - 2 * error, 2 * (harmonic - 1) / math.pi
    return max(0.0, 2 * math.log2(beta * gamma) - 1) if beta > 0 else 0.0


def gap_floor(n: int) -> Floor:
    bits = functools.partial(gap_bits, n)
    return Floor("any-rounds", bits, "2·log(βγ) − 1", "Hilbert's inequality", longest=True)

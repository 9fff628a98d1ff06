"""Testing a rate by betting against it.

Answers from one state may all be wrong together, so one observation is the share X of wrong
answers in one state, and the claim is E[X] ≤ δ. A gambler who stakes the fraction λ on each has
the wealth Π (1 + λ·(X/δ − 1)). If the claim holds, that ever reaches 1/α with probability at most
α, whenever she stops (Ville's inequality). The same goes for the mean over several λ.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from commgames.coding.compiled import Array

_STAKES = np.array([0.01, 0.03, 0.08, 0.2, 0.4, 0.65, 0.85, 0.97])
_SIMULATIONS, _MOST_STATES = 200, 300


def _gains(shares: Array, delta: float) -> Array:
    """The logarithm of each factor, with the stakes along a new last axis."""
    gains: Array = np.log1p(_STAKES * (np.minimum(shares[..., None] / delta, 1e300) - 1))
    return gains


def evidence(shares: Sequence[float], delta: float) -> float:
    """The logarithm of the wealth. At log(1/α) the claim is refuted."""
    logs = _gains(np.array(shares, float), delta).sum(axis=0)
    return float(logs.max() + np.log(np.mean(np.exp(logs - logs.max()))))


@functools.cache
def detectable(
    delta: float, questions: int, explored: int, further: int, suspicion: float, proof: float
) -> float | None:
    """The least error that is refuted 19 times in 20, if answers err independently; by simulation.

    The evidence must be over `suspicion` after the `explored` states, and stay there until it
    reaches `proof` within `further` states.
    """
    if delta == 0:
        return -math.expm1(math.log(0.05) / (questions * explored))

    def found(error: float) -> bool:
        shape = (_SIMULATIONS, explored + min(further, _MOST_STATES))
        counts = np.random.default_rng(0).binomial(questions, error, shape)
        gains = _gains(np.arange(counts.max() + 1) / questions, delta).astype(np.float32)
        logs = np.cumsum(gains.T[:, counts], axis=2)[..., explored - 1 :]
        paths = np.log(np.exp(logs.clip(-50, 50)).mean(axis=0))
        alive = np.logical_and.accumulate(paths > suspicion, axis=1)
        return bool(np.mean((alive & (paths >= proof)).any(axis=1)) >= 0.95)

    low, high = delta, 1.0
    if not found(high):
        return None
    while high > 1.03 * low:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if found(middle) else (middle, high)
    return high

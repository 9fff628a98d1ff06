"""The scales of Alice's vectors that give the highest floor within a bound on ‖x‖₁."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.games.correlation_sign.floor import bits_for_coin, sign_error
from reductions.adapters.tuning import best_point

_NODES = (np.arange(16) + 0.5) / 16
_MOST_LEVELS, _RHO = 2**16, (1e-6, 0.999)  # the game's limits
_LARGEST_DEVIATION = 2.0**40  # of a count, so that a double keeps 10 bits after the point


@dataclass(frozen=True)
class Scales:
    """The vectors from level i on add up to a variance of V_i = top/growth^i in each coordinate."""

    coordinates: int
    levels: int
    rho: float
    top: float
    growth: float

    @functools.cached_property
    def variances(self) -> Array:
        """V"""
        return self.top * self.growth ** -np.arange(self.levels, dtype=float)

    @functools.cached_property
    def deviations(self) -> Array:
        """s: the factor of each vector."""
        return np.sqrt(-np.diff(self.variances, append=0))

    def gap_error(self, epsilon: float, max_weight: int) -> float:
        """g: a bound on the chance that a right estimate makes Bob miss the coin."""
        n, shifts = self.coordinates, self.rho * self.deviations / np.sqrt(self.variances)
        spare = (_half(max_weight, n) / math.sqrt(self.top) - n * math.sqrt(2 / math.pi)) / n**0.5
        too_heavy = 2 * math.exp(-(max(0.0, spare) ** 2) / 2)
        return float(misleading(n, epsilon, shifts, self.variances).mean()) + too_heavy


def misleading(n: Any, epsilon: float, shift: Any, variance: Any) -> Any:
    """At one level, a bound on the chance that F₂ is not past (1 ± ε)·2Vn on the coin's side."""
    from scipy.special import chdtr, chdtrc

    rounding = 1 / np.sqrt(2 * variance)
    too_short = chdtr(n, n * (math.sqrt(1 + epsilon) + rounding) ** 2 / (1 + shift))
    too_long = chdtrc(n, n * np.maximum(0, math.sqrt(1 - epsilon) - rounding) ** 2 / (1 - shift))
    return (too_short + too_long) / 2


def _half(max_weight: int, n: Any) -> Any:
    """The ℓ₁ norm that one party's vector may have before it is rounded."""
    return min(max_weight, 2**62) // 2 - n / 2


@functools.lru_cache(maxsize=256)
def tuned(fewest: int, most: int, epsilon: float, delta: float, max_weight: int) -> Scales | None:
    """The best with a number of coordinates in this range, or None if none gives a floor.

    The search goes by an estimate of g, from a few of the levels.
    """
    if epsilon >= _RHO[1]:
        return None
    spare = math.sqrt(2 * math.log(2e4 / max(delta, 1e-200)))  # a vector is too heavy δ/10⁴ often

    def shape(log_n: Any, log_margin: Any, log_levels: Any, height: Any) -> tuple[Any, ...]:
        """The fields of `Scales`. The last level's log variance is `height` times the first's."""
        n, levels = np.round(np.exp(log_n)), np.round(np.exp(log_levels))
        room = _half(max_weight, n) / (n * math.sqrt(2 / math.pi) + spare * np.sqrt(n))
        top = np.clip(room, 1, _LARGEST_DEVIATION) ** 2
        growth = np.where(levels > 1, top ** ((1 - height) / np.maximum(1, levels - 1)), np.inf)
        return n, levels, (epsilon + np.exp(log_margin)) / np.sqrt(1 - 1 / growth), top, growth

    def score(*point: Array) -> Array:
        n, levels, rho, top, growth = shape(*point)
        # Rounding hurts the last levels most, so the sampled ones crowd there.
        variances = top * growth ** -((1 - _NODES[:, None] ** 2) * (levels - 1))
        errors = misleading(n, epsilon, epsilon + np.exp(point[1]), variances)
        g = np.average(errors, axis=0, weights=_NODES)
        bits = bits_for_coin(levels, rho, delta + g + 2 * sign_error(n, rho, 0))
        return np.where((_RHO[0] <= rho) & (rho <= _RHO[1]), bits, np.nan)

    ranges = ((fewest, most), (1e-4, 1), (1, _MOST_LEVELS))
    point = best_point(score, [*((math.log(x), math.log(y)) for x, y in ranges), (0, 0.95)])
    with np.errstate(all="ignore"):
        n, levels, rho, top, growth = map(float, shape(*point))
    if not _RHO[0] <= rho <= _RHO[1]:
        return None
    scales = Scales(int(n), int(levels), float(f"{rho:.6g}"), top, growth)
    error = delta + scales.gap_error(epsilon, max_weight) + 2 * sign_error(n, scales.rho, 0)
    return scales if error < 0.5 else None

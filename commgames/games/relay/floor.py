"""The relay's floor, in the letters of docs/proofs/sketches.md.

The formulas take arrays, so that a search can try many values of a, q and k at once.
"""

import functools
import math
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import LEAST_ERROR

_GRID_ERROR = 1e-6  # more than the share by which `_maxima` can fall short
# Of b. The ratios settle once b is far under v/u, and 1 − b far under (1 − u)/(1 − v). In a valid
# game, neither of those is under e^−52.
_LOG_ODDS = np.linspace(-80, 80, 1601)
_ZOOMS, _ZOOM = 3, np.linspace(-1, 1, 21)
_NEAREST = 1e-4  # in log odds. At b = a both ratios are 0/0, and smooth.


def seen_shares(a: Any, q: Any, k: Any, t: int) -> Array:
    """With repeats, the mean share of the pool that the first 1, 2, …, t sets cover."""
    shares = [a]
    for _ in range(t - 1):
        shares.append(a := a + (1 - a) * q * (1 - k * a))
    return np.array(shares)


def fresh_share(a: Any, q: Any, t: int) -> Any:
    """Without repeats, the mean share that all t sets cover."""
    return 1 - (1 - a) * (1 - q) ** (t - 1)


def rates(a: Any, q: Any, k: Any) -> tuple[Any, Any]:
    """u and v: the chances of an item that was seen and of a new one, when a share a was seen."""
    return q * (1 + k * (1 - a)), q * (1 - k * a)


def ratios(a: Array, q: Any, k: Any, offset: Array) -> Array:
    """What c and c′ are the maxima of, at the b whose log odds exceed those of a by `offset`.

    They are infinite where G is not positive.
    """
    offset = np.where(abs(offset) < _NEAREST, _NEAREST, offset)
    marked = a * np.exp(offset)
    b, not_b = marked / (marked + (1 - a)), (1 - a) / (marked + (1 - a))
    ahead = a * not_b * np.expm1(offset)  # b − a
    half = ahead * q * k / 2  # w is half over q, and half under y
    u, v = rates(a, q, k)
    y = b * u + not_b * v
    lag = half * q * k * b * not_b / (y * (1 - y))  # b − b′
    gain = _divergence(a, ahead) - lag * offset
    from_fresh, from_repeats = _divergence(q, half), _divergence(y, -half)
    with np.errstate(divide="ignore", invalid="ignore"):
        both = np.array([(from_fresh + from_repeats) / 2, from_repeats]) / gain
    return np.where(gain > 0, both, np.inf)


def _divergence(p: Any, step: Array) -> Array:
    """D(p + step ‖ p) in nats, in a form that keeps its digits when the step is small."""
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = [(p + step) * np.log1p(step / p), (1 - p - step) * np.log1p(-step / (1 - p))]
    total: Array = np.nan_to_num(terms[0]) + np.nan_to_num(terms[1])  # 0·log 0 is 0
    return total


def _maxima(a: Array, q: float, k: float, which: int) -> Array:
    """c or c′ for each player. Each grid is ten times finer, around the last one's best point."""
    a, step = a[:, None], _LOG_ODDS[1] - _LOG_ODDS[0]
    offsets = _LOG_ODDS - np.log(a / (1 - a))
    for _ in range(_ZOOMS + 1):
        values = ratios(a, q, k, offsets)[which]
        best = np.take_along_axis(offsets, values.argmax(axis=1)[:, None], axis=1)
        offsets, step = best + step * _ZOOM, step / 10
    highest: Array = values.max(axis=1) * (1 + _GRID_ERROR)
    return highest


@functools.lru_cache(maxsize=256)
def strength(a: float, q: float, k: float, t: int) -> float:
    """(1 − C′)/C, or 0 where the theorem does not hold."""
    before = seen_shares(a, q, k, t)[:-1]
    c, c_prime = (float(_maxima(before, q, k, which).sum()) for which in (0, 1))
    return (1 - c_prime) / c if c_prime < 1 else 0.0


def separation(error: Any) -> Any:
    """R(δ) = log(1/(2√(δ(1−δ)))): how far apart two laws are, if a test tells them so well."""
    error = np.clip(error, LEAST_ERROR, 0.5)
    return -np.log(4 * error * (1 - error)) / (2 * math.log(2))

"""The relay with the highest floor that a distinct counter can play, in a given pool."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.errors import InputError
from commgames.games import Relay
from commgames.games.relay.floor import fresh_share, ratios, seen_shares, separation
from reductions.adapters.tuning import best_point

_SAMPLED_PLAYERS = 5
_OFFSETS = np.linspace(-2.25, 12.25, 30)
_SECANT_STEPS = 8


@functools.lru_cache(maxsize=256)
def tuned(n: int, t: int, epsilon: float, delta: float) -> Mapping[str, Any] | None:
    """The game's parameters, with (1 + ε)·low < (1 − ε)·high, or None if none give a floor.

    The search goes by an estimate of the floor: normal tails for g, and a few of the players.
    """
    from scipy.special import ndtr

    ratio = (1 - epsilon) / (1 + epsilon)

    def shape(log_a: Any, log_later: Any, log_z: Any) -> tuple[Any, ...]:
        """a, q, k, and the share that `high` is. Each mean is z deviations clear of the gap."""
        a, q, z = np.exp(log_a), -np.expm1(-np.exp(log_later) / (t - 1)), np.exp(log_z)
        large = fresh_share(a, q, t)
        high = large - z * np.sqrt(large * (1 - large) / n)
        low = ratio * high - 1 / n
        return a, q, _pull(a, q, t, low - z * np.sqrt(low * (1 - low) / n)), high

    def score(log_a: Array, log_later: Array, log_z: Array) -> Array:
        a, q, k, _ = shape(log_a, log_later, log_z)
        before = seen_shares(a, q, k, t)[:-1]
        sound = (k > 0) & (k * before[-1] < 0.999) & (q * (1 + k * (1 - a)) < 0.999)
        count = min(_SAMPLED_PLAYERS, t - 1)
        places = (np.arange(count) + 0.5) * (t - 1) / count - 0.5
        some = (before[np.floor(places).astype(int)] + before[np.ceil(places).astype(int)]) / 2
        found = ratios(some[:, sound, None], q[sound, None], k[sound, None], _OFFSETS)
        c, c_prime = (t - 1) * found.max(axis=-1).mean(axis=1)
        scores = np.full(len(a), np.nan)
        scores[sound] = (1 - c_prime) / c * separation(delta + ndtr(-np.exp(log_z[sound])))
        return scores

    box = [(math.log(x), math.log(y)) for x, y in ((1e-3, 0.6), (1e-3, 1.5), (0.5, 38))]
    with np.errstate(all="ignore"):
        a, q, k, share = map(float, shape(*best_point(score, box)))
    a, q, k, high = *(float(f"{each:.6g}") for each in (a, q, k)), np.round(share * n)
    try:
        game = Relay(n=n, t=t, a=a, q=q, k=k, low=np.ceil(ratio * high) - 1, high=high)
    except InputError:  # no point of the box is a game
        return None
    return game.params if any(floor.at(delta) for floor in game.floors("balanced")) else None


def _pull(a: Any, q: Any, t: int, share: Any) -> Any:
    """The k at which t sets with repeats cover this share, or NaN if the secants do not find it."""
    k, miss, step = 0.0, fresh_share(a, q, t) - share, 1e-3
    for _ in range(_SECANT_STEPS):
        k, earlier = k + step, miss
        miss = seen_shares(a, q, k, t)[-1] - share
        step = step * miss / np.where(earlier == miss, np.inf, earlier - miss)
    return np.where(abs(miss) < 1e-9 * share, k, np.nan)

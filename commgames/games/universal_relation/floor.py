"""The one-way floor on `nested` and `log-uniform`. docs/proofs/one-way.md derives it."""

import functools
import math

import numpy as np

_CHUNK = 2**16


@functools.lru_cache(maxsize=256)
def next_element_bits(n: int, delta: float) -> float:
    """The least Σ_h D(p_h ‖ q_h) over success rates p_h <= 1/h with Σ p_h = (1−δ)·Σ 1/h."""
    size = n // 2
    odds = _tilt(n, delta)
    if odds == 1:
        return 0.0
    total = 0.0
    for start in range(1, size + 1, _CHUNK):
        h = np.arange(start, min(start + _CHUNK, size + 1), dtype=float)
        q = 1 / (n - size + h)
        p = np.minimum(1 / h, q / ((1 - q) / odds + q))
        rest = (1 - p) * (np.log1p(-np.where(p < 1, p, 0)) - np.log1p(-q))
        total += float(np.sum(p * np.log(p / q) + rest))
    return total / math.log(2)


def _tilt(n: int, delta: float) -> float:
    """The multiplier λ >= 1, rounded down, since a smaller one only lowers the floor."""
    if delta == 0:
        return math.inf
    import mpmath

    mp = mpmath.mp.clone()
    mp.dps = 70
    size = n // 2
    allowed = delta * mp.harmonic(size)

    def lost(odds: float) -> float:
        """Σ (1/h − p_h). The tilted rate λ/(shift + h) is under 1/h only for h <= last."""
        shift = n - size - 1 + mp.mpf(odds)
        last = size if odds == 1 else min(size, int(shift / (odds - 1)))
        return float(mp.harmonic(last) - odds * (mp.harmonic(shift + last) - mp.harmonic(shift)))

    low, high = 0.0, 64.0  # ln λ
    for _ in range(48):
        middle = (low + high) / 2
        low, high = (middle, high) if lost(math.exp(middle)) > allowed else (low, middle)
    return math.exp(low)

"""The one-way floor of sparse indexing. docs/proofs.md derives it."""

import functools
from typing import Any


@functools.lru_cache(maxsize=256)
def membership_bits(n: int, k: int, delta: float) -> float:
    """The least log C(n,k) − n·H(X|Y) over miss rates α and false-positive rates 2δ − α."""
    if delta >= 0.5:
        return 0.0
    import mpmath

    mp = mpmath.mp.clone()
    mp.dps = 60  # the two terms nearly cancel

    def spread(ones: Any, zeros: Any) -> Any:
        """(ones + zeros)·H(ones / (ones + zeros)), in nats."""
        return sum(count * mp.log((ones + zeros) / count) for count in (ones, zeros) if count > 0)

    def unknown(alpha: Any) -> Any:
        """n·H(X|Y), summed over the two things that Bob can say."""
        beta = 2 * mp.mpf(delta) - alpha
        return spread(k * (1 - alpha), (n - k) * beta) + spread(k * alpha, (n - k) * (1 - beta))

    # H(X|Y) is concave in the error rates, so a golden-section search finds its peak.
    shrink = (mp.sqrt(5) - 1) / 2
    near, far = mp.mpf(0), 2 * mp.mpf(delta)
    middle = near + shrink * (far - near)
    peak = unknown(middle)
    for _ in range(90):
        probe = near + shrink * (middle - near)
        if (value := unknown(probe)) > peak:
            far, middle, peak = middle, probe, value
        else:
            near, far = far, probe
    sets = mp.loggamma(n + 1) - mp.loggamma(k + 1) - mp.loggamma(n - k + 1)
    return max(0.0, float((sets - peak) / mp.log(2)))

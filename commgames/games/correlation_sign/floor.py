"""The floor of `correlation-sign`, in the letters of docs/proofs/sketches.md.

The formulas take arrays, so that a search can try many games at once.
"""

import math
from typing import Any

import numpy as np

from commgames.core.bounds import LEAST_ERROR


def bits_for_coin(levels: Any, rho: Any, error: Any) -> Any:
    """What Alice must send if Bob is to guess the coin b with this error."""
    from scipy.special import ndtri

    z = ndtri(np.clip(error, LEAST_ERROR, 0.5))
    return levels * (1 - rho**2) / rho**2 * z**2 / (2 * math.log(2))


def sign_error(n: Any, rho: Any, gap: float) -> Any:
    """g₀: a bound on the chance that −b is a right answer."""
    slope = gap * np.sqrt((1 - rho**2) / (1 - gap**2))
    return np.exp(-(np.maximum(0, rho - slope) ** 2) * (n - 1) / (2 * (1 + slope**2)))

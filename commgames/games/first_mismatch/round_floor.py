"""Floors for first mismatch and greater-than in r rounds, on `uniform-position`.

The letters are those of docs/proofs/rounds.md. The theorem holds for any m, L, κ and u, so the
floor is the best of a fixed table of choices. The table does not depend on the error, which makes
a further error cheap and lets the floor only fall as the error grows.
"""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, in_rounds

_LN2 = math.log(2)
# The best κ is a little under log(1/δ). Near 0, rounding errors would pass for a floor.
_KAPPAS = np.concatenate([np.arange(1, 80) / 10, np.geomspace(8, 1000, 80)])[:, None, None]


@dataclass(frozen=True)
class Choices:
    """The theorem's terms for many choices of its parameters, in arrays of one shape."""

    kappa: Array
    gain: Array  # the part of the numerator that does not depend on the error
    price: Array  # the denominator: the most divergence that one bit can buy
    theta: Array
    spread: Array  # n/m₀

    def bits(self, error: float) -> float:
        """F, the least log of the number of transcripts."""
        p = self.theta * np.minimum(1, error * self.spread)
        lost = np.log1p(p * np.expm1(self.kappa * _LN2)) / _LN2
        return float(np.max((self.gain - lost) / self.price, initial=0))


def greater_than_choices(n: int, m: Sequence[Array], kappa: Array, window: Array) -> Choices:
    """`m` is m₁, …, m_r, and `window` is L."""
    theta = 1 - 0.5**window
    first, prices = _prices(n, m, window, kappa * theta)
    return _legal(n, first, kappa, kappa * theta / 2 - prices[-1], prices[:-1], theta)


def first_mismatch_choices(n: int, m: Sequence[Array], kappa: Array, u: Array) -> Choices:
    """`m` is m₁, …, m_(r−1)."""
    first, prices = _prices(n, m, np.array(1), kappa)
    tau = kappa / ([first, *m][-1].clip(1) * (1 - 1 / u))
    gain = kappa / 2 - tau * np.log(u)
    return _legal(n, first, kappa, gain, [*prices[:-1], tau * _LN2], np.array(0.5))


def _prices(n: int, m: Sequence[Array], window: Array, weight: Array) -> tuple[Array, list[Array]]:
    """m₀, and π₁, …, π_(s+1)."""
    first = n - (window - 1) - sum(each - 1 for each in m)
    reach = [window + sum((each - 1) / 2 for each in m[j:]) for j in range(len(m) + 1)]  # λ
    sizes = [np.maximum(first, 1), *m]
    return np.asarray(first), [(a + weight * _LN2) / b for a, b in zip(reach, sizes, strict=True)]


def _legal(
    n: int, first: Array, kappa: Array, gain: Array, prices: Sequence[Array], theta: Array
) -> Choices:
    """Keep the choices with m₀ >= 1 that can give a positive floor."""
    price, kept = functools.reduce(np.maximum, prices), (first >= 1) & (gain > 0)
    terms = (kappa, gain, price, theta, n / first.clip(1))
    return Choices(*(np.broadcast_to(term, kept.shape)[kept] for term in terms))


def _balanced(
    n: int, rounds: int, steps: int, last: Callable[[Array], Array], window: Array, weight: Array
) -> list[Array]:
    """m₁, …, m_steps that give all messages about the same price. `last` is m_steps at a price."""
    price = np.array(1.0)
    for _ in range(7):
        m, reach = [np.maximum(last(price), 1)], window
        for _ in range(steps):
            reach = reach + (m[0] - 1) / 2
            m.insert(0, np.maximum((reach + weight * _LN2) / price, 1))
        # The m's must add up to about n, and m₀ goes as the price to the power −r.
        price = price * ((sum(m) - steps + window - 1) / n) ** (1 / rounds)
    return [np.round(each) for each in m[1:]]


@functools.lru_cache(32)
def _for_greater_than(n: int, rounds: int) -> Choices:
    kappa, window = _KAPPAS, np.array([1, 2, 3, 4, 7])[:, None]
    weight = kappa * (1 - 0.5**window)
    share = np.geomspace(2e-4, 0.3, 40)  # of κ, which goes to the answer
    last = np.ceil((window + weight * _LN2) / (kappa * share))
    m = _balanced(n, rounds, rounds, lambda _: last, window, weight)
    return greater_than_choices(n, m, kappa, window)


@functools.lru_cache(32)
def _for_first_mismatch(n: int, rounds: int) -> Choices:
    kappa, u = _KAPPAS, np.geomspace(1.5, 2**24, 60)

    def last(price: Array) -> Array:
        return np.asarray(kappa * _LN2 / (price * (1 - 1 / u)))

    return first_mismatch_choices(
        n, _balanced(n, rounds, rounds - 1, last, np.array(1), kappa), kappa, u
    )


def longest_run(log_transcripts: float, rounds: int) -> float:
    """The c at which c + 1 + log C(c + r − 1, r − 1) reaches F, or 0.

    A listener may leave bits unread, so the places where the messages end count as information.
    """
    c = 0.0
    for _ in range(8):  # Newton's steps stay under the root of a concave function
        count = c + 1 + sum(math.log2(1 + c / j) for j in range(1, rounds))
        slope = 1 + sum(1 / (c + j) for j in range(1, rounds)) / _LN2
        c = max(0.0, c + (log_transcripts - count) / slope)
    return c


def round_floors(n: int, *, greater_than: bool) -> list[Floor]:
    """One for each number of rounds up to log(n)/3. With more, n^(1/r) is too small to matter."""
    choices = _for_greater_than if greater_than else _for_first_mismatch

    def bits(rounds: int, error: float) -> float:
        return longest_run(choices(n, rounds).bits(error), rounds)

    formula, source = "grows as n^(1/r)", "round elimination"
    return [
        Floor(in_rounds(r), functools.partial(bits, r), formula, source, longest=True)
        for r in range(1, max(1, n.bit_length() // 3) + 1)
    ]

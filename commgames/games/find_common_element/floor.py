"""The one-way floor of find common element, with error. docs/proofs/one-way.md derives it."""

import math

from commgames.games.counting import log_choose
from commgames.games.fano import fano_bits


def message_entropy(m: int, s: int, delta: float) -> float:
    """What the message must tell Bob: the common element, and much about the holes.

    The holes are the s + 1 elements that neither party has, among the m + s outside Bob's set.
    """
    if delta + 1 / m >= 1:
        return 0.0
    holes, hers = s + 1, m - 1
    # Bob takes a hole for Alice's with probability at most 1/m, and the reverse with at most δ.
    doubt = _doubt(holes * (1 - 1 / m), hers * delta) + _doubt(holes / m, hers * (1 - delta))
    return fano_bits(1, m, delta) + max(0.0, log_choose(m + s, holes) - doubt)


def _doubt(holes: float, hers: float) -> float:
    """The entropy of which are the holes, among elements that Bob puts in one class."""
    return sum(
        count * (math.log2(holes + hers) - math.log2(count)) for count in (holes, hers) if count
    )

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.game import as_index
from commgames.core.parameters import parameter
from reductions.streams import Stream
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.update_time import BY_LISTING

_ROUNDING = 1e-12  # an entry this close to a threshold is on it


class HeavyHitters(DetailedTask):
    """`query()` lists all items of size at least φ·‖x‖p, and none of size φ·‖x‖p/2 or less.

    Each may come with an estimate, as a pair or in a dict. Estimates are not judged, and neither
    is the answer for the zero vector.
    """

    name = "heavy-hitters"
    names_items = True
    has_sides = True
    least_hashed_universe = 2**12
    shapes = BY_LISTING

    phi: float = parameter(0.1, "the threshold, as a share of ‖x‖p", low=1e-9, high=1)
    p: float = parameter(1.0, "the norm", low=0.1, high=math.inf)

    def at_least(self, x: Stream, share: float) -> list[int]:
        heavy: list[int] = x[np.abs(x.weights) >= share * x.norm(self.p)].items.tolist()
        return heavy

    def solve(self, x: Stream) -> list[int]:
        return self.at_least(x, self.phi * (1 - _ROUNDING))

    def judge(self, x: Stream, reply: Any) -> bool:
        items = listed_items(reply, self.n)
        needed, allowed = self.extremes(x)
        return items is not None and set(needed) <= set(items) <= set(allowed)

    def understates(self, x: Stream, questions: Array, replies: Sequence[Any]) -> Array:
        heavy = set(self.solve(x))
        return np.array([not heavy <= set(listed_items(r, self.n) or ()) for r in replies], bool)

    def admits(self, x: Stream) -> bool:
        """In the zero vector every item would be both heavy and light."""
        return len(x) > 0

    def giant(self, light: int) -> int:
        """The least count that makes an item heavy."""
        if self.p == math.inf or self.phi == 1:
            return math.ceil(2 / self.phi)
        size = self.phi * (light / (1 - self.phi**self.p)) ** (1 / self.p)
        return max(1, math.ceil(size))

    def extremes(self, x: Stream) -> list[Any]:
        return [self.solve(x), self.at_least(x, self.phi / 2 * (1 + _ROUNDING))]


def listed_items(reply: Any, n: int) -> list[int] | None:
    """The items in a reply, or None if it is no list of items."""
    if isinstance(reply, dict):
        reply = [int(key) if key.isdecimal() else None for key in reply]
    if not isinstance(reply, list):
        return None
    items = [as_index(part[0] if isinstance(part, list) and part else part, n) for part in reply]
    return None if None in items else [item for item in items if item is not None]

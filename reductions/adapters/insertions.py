"""What the reductions share in which Alice inserts some items once each, and Bob asks once."""

import math
from collections.abc import Mapping
from typing import Any

from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from reductions.adapters.detailed import DetailedReduction
from reductions.plugins.configuration import MAX_WEIGHT

MARGIN = 1e-9  # added to ε. It is far more than the 1e-12 that a judge allows for rounding.
_MOST_ITEMS = 2**20  # no game has a larger input


def any_max_weight() -> Any:
    """The parameter `max_weight` of a reduction whose counts stay small, however large it is."""
    return parameter(MAX_WEIGHT.default, "‖x‖₁ is never larger", low=1)


class Insertions(DetailedReduction):
    """Each floor holds for fewer items too, so a limit on them only makes it lower."""

    max_weight: int = any_max_weight()
    sent_items: int = parameter(2**12, "the most items that Alice inserts", low=1)

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"sent_items": _MOST_ITEMS}

    @property
    def most_items(self) -> int:
        return min(self.sent_items, self.max_weight, _MOST_ITEMS)


class ExactCounts(Insertions):
    """Alice inserts so few items that an error of ε·length is under ½, and rounds away."""

    epsilon: float

    def validate(self) -> None:
        if not self.most_items:
            raise InputError("it needs epsilon < 1/2, or no error of ε·length rounds away")
        if self.task.n < 2:
            raise InputError("it needs n of at least 2")

    @property
    def most_items(self) -> int:
        """K: the largest whole number with K·ε < ½, or less where a parameter says so."""
        return min(super().most_items, math.ceil(0.5 / (self.epsilon + MARGIN)) - 1)

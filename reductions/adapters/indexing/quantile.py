from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.games import Indexing
from reductions.adapters.insertions import ExactCounts
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.estimate import as_number
from reductions.tasks.order import Quantile


class IndexingToQuantile(ExactCounts):
    """Alice inserts one value from each of K blocks, and a quantile gives Bob the one he wants.

    Her symbol x[i] picks the value in block i. That item has the ranks from i to i + 1, and any
    other number is at least ½ away from the rank i + ½. So with K·ε < ½, it is the only right
    answer for the quantile (i + ½)/K.
    """

    name = "indexing-to-quantile"
    source = "derived in docs/proofs/insertions.md"
    game: Indexing
    task: Quantile

    n: int = Quantile.declared("n")
    epsilon: float = Quantile.declared("epsilon")

    def game_params(self) -> dict[str, Any]:
        # K·log(n/K) is largest near K = n/e, so blocks of under three values would carry less.
        blocks = min(self.most_items, max(1, self.n // 3))
        return {"n": blocks, "m": self.n // blocks}

    @property
    def updates(self) -> int:
        return self.game.n

    def alice(self, x: Array, coins: Coins) -> Stream:
        return Stream(np.arange(len(x)) * self.game.m + x.astype(np.int64))

    def answer(self, y: int, sketch: Sketch, coins: Coins) -> int | None:
        found, start = as_number(sketch.query((y + 0.5) / self.game.n)), y * self.game.m
        return int(found) - start if start <= found < start + self.game.m else None

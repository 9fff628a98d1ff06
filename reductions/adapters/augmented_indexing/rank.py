import functools
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.games import AugmentedIndexing
from commgames.games.augmented_indexing.game import Question
from reductions.adapters.augmented_indexing.digits import best_shape, numbers_of, threshold_for
from reductions.adapters.insertions import ExactCounts
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.estimate import as_number
from reductions.tasks.order import Rank


class AugmentedIndexingToRank(ExactCounts):
    """Alice inserts one value from each of K blocks, and a rank tells Bob one of its digits.

    A block has 2^L values, so each item spells L of her bits. Bob asks about the value that has the
    digits he knows, then a 1, then zeros. One item of each earlier block is smaller, and the item
    of his own block is smaller just when his bit is 0. With K·ε < ½ the rounded rank is exact.
    """

    name = "augmented-indexing-to-rank"
    source = "derived in docs/proofs/insertions.md"
    game: AugmentedIndexing
    task: Rank

    n: int = Rank.declared("n")
    epsilon: float = Rank.declared("epsilon")

    @functools.cached_property
    def shape(self) -> tuple[int, int]:
        """K and L, with the most bits K·L that fit the universe and the game."""
        widths = range(1, self.n.bit_length())
        return best_shape(widths, lambda width: min(self.most_items, self.n >> width))

    def game_params(self) -> dict[str, Any]:
        blocks, width = self.shape
        return {"n": blocks * width, "m": 2}

    @property
    def updates(self) -> int:
        return self.shape[0]

    def alice(self, x: Array, coins: Coins) -> Stream:
        blocks, width = self.shape
        return Stream((np.arange(blocks) << width) + numbers_of(x, width))

    def answer(self, y: Question, sketch: Sketch, coins: Coins) -> int:
        _, width = self.shape
        block, threshold = threshold_for(y, width)
        smaller = as_number(sketch.query((block << width) + threshold))
        return int(smaller < block + 0.5)

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games import AugmentedIndexing
from commgames.games.augmented_indexing.game import Question
from reductions.adapters.augmented_indexing.digits import best_shape, numbers_of, threshold_for
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.insertions import MARGIN, any_max_weight
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.estimate import as_number
from reductions.tasks.order import RelativeQuantile


class AugmentedIndexingToRelativeQuantile(DetailedReduction):
    """Alice's bits say how often each value comes, and a quantile tells Bob one digit of a count.

    The values v[0] < … < v[B] are so far apart that no answer is right for two of them. Block i of
    the sorted stream has 2^L − 1 items: v[i] comes t times, where t spells L of her bits, and then
    v[i + 1] fills it. So the block's j-th item is v[i] just when t ≥ j.

    The task lets a place that is not whole be rounded either way. So Alice pads the stream with
    v[B] until its last place is a power of two, and every place is then a double's exact quantile.
    """

    name = "augmented-indexing-to-relative-quantile"
    source = "derived in docs/proofs/insertions.md"
    game: AugmentedIndexing
    task: RelativeQuantile

    n: int = RelativeQuantile.declared("n")
    epsilon: float = RelativeQuantile.declared("epsilon")
    max_weight: int = any_max_weight()
    last_place: int = parameter(
        2**12, "the stream has at most this many items, and one more", low=1, high=2**24
    )

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"last_place": cls.declared("last_place").high}

    def validate(self) -> None:
        if self.max_weight < 2:
            raise InputError("it needs max_weight of at least 2")
        if len(self.values) < 2:
            raise InputError(
                "it needs two positive items that share no right answer: raise n or lower epsilon"
            )

    @property
    def room(self) -> int:
        """The longest stream allowed whose length is one more than a power of two."""
        return 1 + (1 << (min(self.last_place, self.max_weight - 1).bit_length() - 1))

    @functools.cached_property
    def values(self) -> Array:
        """From 1 on, each is the least with (1 − ε)·v[i + 1] > (1 + ε)·v[i]."""
        error, values = self.epsilon + MARGIN, [1]
        most = min(self.room, AugmentedIndexing.declared("n").high)
        while error < 1 and len(values) <= most:
            if (following := math.floor(values[-1] * (1 + error) / (1 - error)) + 1) >= self.n:
                break
            values.append(following)
        return np.array(values, np.int64)

    @functools.cached_property
    def shape(self) -> tuple[int, int]:
        """B and L, with the most bits B·L that fit the values, the stream and the game."""
        widths, gaps = range(1, self.room.bit_length() + 1), len(self.values) - 1
        return best_shape(widths, lambda width: min(gaps, self.room // (2**width - 1)))

    @property
    def padded_length(self) -> int:
        """The least 2^j + 1 that holds all the blocks."""
        blocks, width = self.shape
        return 1 + (1 << max(0, blocks * (2**width - 1) - 2).bit_length())

    def game_params(self) -> dict[str, Any]:
        blocks, width = self.shape
        return {"n": blocks * width, "m": 2}

    @property
    def updates(self) -> int:
        return self.padded_length  # for a sketch that takes no weights

    def alice(self, x: Array, coins: Coins) -> Stream:
        blocks, width = self.shape
        # In the sorted stream, the run of v[i] ends t items into block i.
        ends = np.arange(blocks) * (2**width - 1) + numbers_of(x, width)
        counts = np.diff(ends, prepend=0, append=self.padded_length)
        return Stream(self.values[: blocks + 1], counts)[counts > 0]

    def answer(self, y: Question, sketch: Sketch, coins: Coins) -> int:
        _, width = self.shape
        block, threshold = threshold_for(y, width)
        place = block * (2**width - 1) + threshold - 1
        found = as_number(sketch.query(place / (self.padded_length - 1)))
        low, high = self.values[block : block + 2].tolist()
        return int(found < ((1 + self.epsilon) * low + (1 - self.epsilon) * high) / 2)

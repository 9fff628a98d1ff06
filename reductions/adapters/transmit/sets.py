"""Alice's number as a set of items, which one query gives back whole."""

import functools
import math
from typing import Any

from commgames.coding import subsets
from commgames.core.coins import Coins
from commgames.games import Transmit
from reductions.adapters.insertions import Insertions
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.heavy_hitters import listed_items

MOST_SETS: int = Transmit.declared("n").high


class Sets(Insertions):
    """The sets are numbered by their size first. Alice inserts each item of hers once."""

    game: Transmit

    n: int

    def sizes(self) -> range:
        """The sizes of the sets, of which there must be at most MOST_SETS in all."""
        raise NotImplementedError

    @functools.cached_property
    def counts(self) -> dict[int, int]:
        """The number of sets of each size."""
        return {size: math.comb(self.n, size) for size in self.sizes()}

    def game_params(self) -> dict[str, Any]:
        return {"n": sum(self.counts.values())}

    @property
    def updates(self) -> int:
        return max(self.counts)

    def alice(self, x: int, coins: Coins) -> Stream:
        for size, count in self.counts.items():
            if x < count:
                return Stream(subsets.unrank(x, self.n, size))
            x -= count
        raise ValueError("the number is past the last set")

    def answer(self, y: None, sketch: Sketch, coins: Coins) -> int | None:
        listed = listed_items(sketch.query(), self.n)
        if listed is None or len(items := sorted(set(listed))) not in self.counts:
            return None
        smaller = sum(count for size, count in self.counts.items() if size < len(items))
        return smaller + subsets.rank(items, self.n)

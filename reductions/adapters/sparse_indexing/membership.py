import functools
import math
from typing import Any

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.parameters import parameter
from commgames.games import SparseIndexing
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.membership import Membership


class SparseIndexingToMembership(DetailedReduction):
    """Alice inserts her set into a filter, and Bob queries his element.

    In a universe that is not far larger than k/δ, the exact set is shorter than any fingerprints.
    So by default the universe grows as the claimed error shrinks, which keeps the floor sharp.
    """

    name = "sparse-indexing-to-membership"
    source = "Sağlam 2011, section 3.3"
    game: SparseIndexing
    task: Membership

    n: int | None = parameter(None, "the universe; by default 2^32 or more", low=2, high=2**62)
    k: int = parameter(1000, "the items in the filter", low=1, high=2**20)

    @functools.cached_property
    def params(self) -> dict[str, Any]:
        wanted = math.log2(self.k) - math.log2(self.delta) + 10 if self.delta else 62
        return {**super().params, "n": self.n or 2 ** min(62, max(32, math.ceil(wanted)))}

    @property
    def updates(self) -> int:
        return self.k

    def alice(self, x: Array, coins: Coins) -> Stream:
        return Stream(x)

    def answer(self, y: int, sketch: Sketch, coins: Coins) -> Any:
        return sketch.query(y)

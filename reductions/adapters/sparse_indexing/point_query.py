from typing import Any

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.parameters import parameter
from commgames.games import SparseIndexing
from reductions.adapters.insertions import ExactCounts
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.estimate import as_number
from reductions.tasks.point_query import PointQuery


class SparseIndexingToPointQuery(ExactCounts):
    """Alice inserts her K elements once each, and Bob rounds the estimate of his.

    With K·ε < ½ the estimate is over ½ for a member, and under ½ for any other item. It needs no
    deletions, so it gives a floor for insert-only algorithms too.
    """

    name = "sparse-indexing-to-point-query"
    source = "derived in docs/proofs/insertions.md"
    game: SparseIndexing
    task: PointQuery

    n: int = parameter(2**12, "the universe", low=2, high=2**62)
    epsilon: float = PointQuery.declared("epsilon")

    def game_params(self) -> dict[str, Any]:
        return {"k": min(self.most_items, self.n // 2)}

    @property
    def updates(self) -> int:
        return self.game.k

    def alice(self, x: Array, coins: Coins) -> Stream:
        return Stream(x)

    def answer(self, y: int, sketch: Sketch, coins: Coins) -> bool:
        return as_number(sketch.query(y)) > 0.5

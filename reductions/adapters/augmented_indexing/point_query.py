from collections.abc import Iterable, Mapping
from typing import Any

from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games.augmented_indexing.game import Question
from reductions.adapters.augmented_indexing.levels import MARGIN, Levels
from reductions.adapters.sketch import Sketch
from reductions.tasks.estimate import within
from reductions.tasks.point_query import PointQuery


class AugmentedIndexingToPointQuery(Levels):
    """Weights fall geometrically, so once Bob removes his prefix, point queries find x[i].

    The vector is that of augmented-indexing-to-heavy-hitters, with the first non-zero entry above
    2ε·‖x‖₁. Its estimate is then within half its weight, and that of an empty item is not. Bob goes
    round the m items of level i from a random start until he meets it, and need not ask about the
    last. More items carry more bits but risk more failures: m is the one with the highest floor.
    """

    name = "augmented-indexing-to-point-query"
    source = "after Sağlam 2011, Theorem 4.5"
    task: PointQuery
    loss_formula = "((m + 1)/2 − 1/m)·δ"

    epsilon: float = PointQuery.declared("epsilon")
    max_queries: int = parameter(100, "the most queries in a trial", low=1, high=2**16)

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        return {**super().strongest(params), "max_queries": 2**12}

    def validate(self) -> None:
        if 2 * self.epsilon > 1 - 1e3 * MARGIN:
            raise InputError("it needs epsilon < 1/2, or ‖x‖₁/2 is a right answer to every query")

    def heaviness(self) -> tuple[float, float]:
        return 2 * self.epsilon, 1

    def sizes(self, levels: int) -> Iterable[tuple[int, int, float]]:
        for m in range(2, min(self.n, self.max_queries + 1) + 1):
            yield min(levels, self.n // m), m, _mean_queries(m) * self.delta

    @property
    def queries(self) -> int:
        return self.game.m - 1

    def loss(self, delta: float) -> float:
        return _mean_queries(self.game.m) * delta

    def answer(self, y: Question, sketch: Sketch, coins: Coins) -> int:
        m, weight = self.game.m, int(self.weights[y.i])
        start = coins.integer("start", m)
        *asked, last = ((start + step) % m for step in range(m))
        for symbol in asked:
            if within(sketch.query(y.i * m + symbol), weight, weight / 2):
                return symbol
        return last


def _mean_queries(m: int) -> float:
    """The queries up to the right item, which is at a uniform place. Only these can mislead Bob."""
    return (m + 1) / 2 - 1 / m

from commgames.coding.compiled import Array
from commgames.core.parameters import parameter
from reductions.streams import Stream
from reductions.tasks.estimate import ItemEstimate
from reductions.tasks.update_time import BY_CHECKING


class PointQuery(ItemEstimate):
    """`query(item)` is x[item] ± ε·‖x‖₁."""

    name = "point-query"
    least_hashed_universe = 2**12
    shapes = BY_CHECKING

    epsilon: float = parameter(0.05, "the error, as a share of ‖x‖₁", low=0, high=1)

    def rights(self, x: Stream, questions: Array) -> Array:
        return x.at(questions[:, 0])

    def giant(self, light: int) -> int:
        """Whatever shares a counter with it is off by more than ε·‖x‖₁."""
        share = min(1.25 * self.epsilon, 0.9)
        return 1 + int(light * share / (1 - share))

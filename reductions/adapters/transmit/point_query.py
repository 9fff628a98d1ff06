from reductions.adapters.sketch import Sketch
from reductions.adapters.transmit.levels import CheckedLevels, as_score
from reductions.tasks.point_query import PointQuery


class TransmitToPointQuery(CheckedLevels):
    """Alice's items grow in weight by a factor C; Bob queries all, and peels off the largest.

    C = 1/(1 − √(2ε)), and max_weight fixes the number of levels. The paper has ε = 1/2, where no C
    works: without negative counts, ‖v‖₁/2 is then a right reply to every query.
    """

    name = "transmit-to-point-query"
    task: PointQuery
    requirement = "epsilon must be below 1/2"

    epsilon: float = PointQuery.declared("epsilon")

    @property
    def updates(self) -> int:
        return 2 * len(self.weights) - 1  # its checks only ask

    def margin(self, r: float) -> float:
        slack = self.epsilon / (1 - r)
        return (1 - slack) - (r + slack)

    def check(self, sketch: Sketch, item: int, weight: int) -> float | None:
        return as_score(sketch.query(item))

import math

from commgames.core.parameters import parameter
from reductions.streams import Stream
from reductions.tasks.estimate import Estimate
from reductions.tasks.update_time import BY_CHECKING


class Norm(Estimate):
    """`query()` is ‖x‖p ± ε·‖x‖q."""

    name = "norm"
    source = "Larsen, Nelson and Nguyễn 2015, section 3.1"
    shapes = BY_CHECKING

    p: float = parameter(2.0, "the norm to estimate", low=0.1, high=math.inf)
    q: float | None = parameter(None, "the norm of the error; by default p", low=0.1, high=math.inf)

    def solve(self, x: Stream) -> float:
        return x.norm(self.p)

    def slack(self, x: Stream) -> float:
        return self.epsilon * x.norm(self.q or self.p)

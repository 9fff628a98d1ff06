import numpy as np

from commgames.core.parameters import parameter
from reductions.streams import Stream
from reductions.tasks.estimate import Estimate
from reductions.tasks.update_time import BY_CHECKING


class Entropy(Estimate):
    """`query()` is within ε bits of the entropy of the shares |x[i]| / ‖x‖₁, or of 0 if x is 0."""

    name = "entropy"
    source = "Larsen, Nelson and Nguyễn 2015, section 3.1"
    shapes = BY_CHECKING

    epsilon: float = parameter(0.2, "the additive error, in bits", low=0, high=64)

    def solve(self, x: Stream) -> float:
        shares = np.abs(x.weights) / x.norm(1)
        return float(np.sum(shares * np.log2(1 / shares)))

    def slack(self, x: Stream) -> float:
        return self.epsilon

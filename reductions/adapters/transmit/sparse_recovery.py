import math

from reductions.adapters.transmit.sets import MOST_SETS, Sets
from reductions.tasks.sparse_recovery import Recovery


class TransmitToSparseRecovery(Sets):
    """Alice inserts at most s items once each, and Bob recovers them.

    So the state tells Σ C(n, i) sets apart, over i ≤ s. A count of 1 is the same under every
    modulus. The sets are smaller where the game cannot number that many.
    """

    name = "transmit-to-sparse-recovery"
    source = "derived in docs/proofs/insertions.md"
    task: Recovery

    n: int = Recovery.declared("n")
    s: int = Recovery.declared("s")
    modulus: int = Recovery.declared("modulus")

    def sizes(self) -> range:
        most, sets = min(self.task.s, self.n, self.most_items), 0
        for size in range(most + 1):
            if (sets := sets + math.comb(self.n, size)) > MOST_SETS:
                return range(size)
        return range(most + 1)

import bisect
import math

from commgames.core.parameters import parameter
from reductions.adapters.transmit.sets import MOST_SETS, Sets
from reductions.streams import Stream
from reductions.tasks.heavy_hitters import HeavyHitters


class TransmitToHeavyHittersInsertOnly(Sets):
    """Alice inserts k = ⌊φ^−p⌋ items once each, so all are heavy and the list is her set.

    Every other item has the count 0, and may not be listed. So the state tells C(n, k) sets apart.
    k is smaller where it would pass n/2, or where the game cannot number that many sets.
    """

    name = "transmit-to-heavy-hitters-insert-only"
    source = "derived in docs/proofs/insertions.md"
    task: HeavyHitters

    n: int = parameter(2**10, "the universe", low=2, high=2**62)
    phi: float = HeavyHitters.declared("phi")
    p: float = HeavyHitters.declared("p")

    def sizes(self) -> range:
        def too_many(k: int) -> bool:
            # The task itself says what is heavy: as a double, 0.1^−2 is just under 100.
            return not self.task.solve(Stream(range(k))) or math.comb(self.n, k) > MOST_SETS

        # Up to n/2 there are at least 2^k sets of size k.
        most = min(self.most_items, self.n // 2, MOST_SETS.bit_length())
        k = bisect.bisect_left(range(1, most + 1), True, key=too_many)
        return range(k, k + 1)

import math

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.coding.sources import KWise
from commgames.core.coins import Coins
from commgames.core.parameters import target_error
from reductions.algorithms.base import checked, random_seed, universe
from reductions.algorithms.recovery.jst_sampler import levels
from reductions.algorithms.recovery.power_sums import ModularPowerSums
from reductions.algorithms.recovery.sparse_recovery import FromPowerSums


class OddItemFinder(FromPowerSums):
    """Finds an item of odd count in one pass, by recovery over GF(2) at every sampling rate.

    Sağlam 2011, Theorem 5.6, with k-wise independent levels and k-sparse recovery, for
    k = ⌈4e·ln(2/δ)⌉. It needs no promise: `query` gives None for both FAIL and EVEN, and `all_even`
    tells them apart. The theorem's subset i is the levels from i on, so only the last level that
    is not empty is decoded: if that is dense, so are the larger subsets. A wrong item or a wrong
    EVEN has probability at most 2^-56 for each level, in place of the theorem's δ^(log n).
    """

    task = "odd-item"
    source = "Sağlam 2011, Theorem 5.6"

    @checked
    def __init__(
        self, n: int = universe(), delta: float = target_error(), seed: int = random_seed()
    ) -> None:
        coins, k = Coins(seed), math.ceil(4 * math.e * math.log(2 / delta))
        self._top, self._source = ceil_log2(n), KWise(k, coins.generator("levels"))
        self._sums = ModularPowerSums(n, k, self._top + 1, 2, coins.generator("check"))

    @property
    def random_bits(self) -> int:
        return self._source.random_bits + self._sums.random_bits

    def _add(self, items: Array, weights: Array) -> None:
        self._sums.add(levels(self._source.of(items), self._top), items, weights)

    def query(self) -> int | None:
        entries = self._sums.recover_last()
        return min(entries) if entries else None

    def all_even(self) -> bool:
        """The theorem's EVEN. It is certain to be true if all counts are even."""
        return self._sums.recover_last() == {}

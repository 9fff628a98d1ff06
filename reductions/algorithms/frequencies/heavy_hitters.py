from typing import Self

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter, target_error
from reductions.algorithms.base import Linear, checked, fixed_layout, random_seed, universe
from reductions.algorithms.counters import WORD_BITS
from reductions.algorithms.frequencies.buckets import Buckets, medians
from reductions.algorithms.frequencies.sizing import table_size
from reductions.algorithms.moments.p_stable import PStable
from reductions.algorithms.state import Reader, packed
from reductions.algorithms.tables import over_limit

# With estimates within γφ‖x‖p and a norm within 1 ± η, a heavy item reads at least (1 − γ)/(1 + η)
# of φ times that norm, and a light one at most (½ + γ)/(1 − η). These meet at γ = (1 − 3η)/4.
_ETA, _GAMMA = 0.2, 0.099
_THRESHOLD = 0.75  # between 0.599/0.8 and 0.901/1.2

_CHUNK = 2**12  # of the universe, scanned at a time
_LENGTH_BITS = 40


class LpHeavyHitters(Linear):
    """Lists the items whose count-sketch estimate is at least ¾·φ times a p-stable norm estimate.

    With O(φ^−p) columns and O(log(n/δ)) rows, every estimate is within φ·‖x‖p/10. The norm is
    within a factor 1 ± 0.2, and each of the two may fail with probability δ/2. The paper leaves out
    the norm, and its m = φ^−p gives an error of φ·‖x‖p, too much to tell heavy from light.

    `query` scans the universe, and returns pairs (item, estimate), the largest in size first.
    """

    task = "heavy-hitters"
    source = "Jowhari, Sağlam and Tardos 2011, section 4.4"
    header_bits, cell_bits = _LENGTH_BITS, WORD_BITS  # with `fixed_cells`

    @checked
    def __init__(
        self,
        n: int = universe(high=2**28),
        phi: float = parameter(0.25, "the threshold, as a share of ‖x‖p", low=1e-9, high=1),
        p: float = parameter(1.0, "the norm", low=0.1, high=2),
        delta: float = target_error(0.05),
        seed: int = random_seed(),
        fixed_cells: bool | None = fixed_layout(),
    ) -> None:
        # A row errs by over t·‖x‖p with probability at most t^−p/columns: an entry above that
        # collides, or Chebyshev's inequality applies to the rest, and min(1, y²) ≤ |y|^p.
        try:
            size = table_size((_GAMMA * phi) ** p, delta / 2 / n, None, None, by_median=True)
        except InputError:
            raise over_limit(f"phi = {phi:g} with p = {p:g} needs over 2^28 columns") from None
        coins = Coins(seed)
        self._buckets = Buckets(size.rows, size.columns, coins, signs=True)
        self._buckets.in_words = bool(fixed_cells)
        self._norm = PStable(n, p, _ETA, delta / 2, coins.integer("norm", 2**64), fixed_cells)

    def query(self) -> list[tuple[int, int]]:
        n, found = self.arguments["n"], list[tuple[int, int]]()
        least = max(1, _THRESHOLD * self.arguments["phi"] * self._norm.query())
        for start in range(0, n, _CHUNK):
            items = np.arange(start, min(n, start + _CHUNK))
            estimates = medians(self._buckets.readings(items))
            heavy = np.abs(estimates) >= least
            found += zip(items[heavy].tolist(), estimates[heavy].tolist(), strict=True)
        return sorted(found, key=lambda pair: -abs(pair[1]))

    def cells(self, item: int) -> list[int]:
        """All of the norm's, and after those one in each row of the count-sketch."""
        first, buckets = self._norm.cells(item), self._buckets.cells(self.items_in_range([item]))
        return [*first, *(len(first) + cell for cell in buckets)]

    @property
    def probes_per_update(self) -> int:
        return self._norm.probes_per_update + len(self._buckets.values)

    @property
    def random_bits(self) -> int | None:
        bits = self._norm.random_bits
        return None if bits is None else bits + self._buckets.random_bits

    def dump(self) -> Bits:
        norm = self._norm.dump()
        return packed(Bits(len(norm), _LENGTH_BITS), norm, self._buckets.dump())

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._norm.load(reader.bits(reader.integer(_LENGTH_BITS)))
        self._buckets.load(reader)
        reader.end()

    # Both parts get the chance to refuse before either changes.

    def _add(self, items: Array, weights: Array) -> None:
        self._buckets.reserve(weights)
        self._norm.update_many(items, weights)
        self._buckets.add(items, weights)

    def _combine(self, other: Self, sign: int) -> None:
        self._buckets.reserve(np.abs(other._buckets.values).max(keepdims=True).ravel())
        (self._norm.merge if sign > 0 else self._norm.subtract)(other._norm)
        self._buckets.combine(other._buckets, sign)

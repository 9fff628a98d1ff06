"""What count-min, count-median and count-sketch share: all but their signs and their vote."""

from typing import ClassVar, Self

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.parameters import parameter
from reductions.algorithms.base import Linear, checked, random_seed, universe
from reductions.algorithms.buffering import Settled
from reductions.algorithms.frequencies.buckets import Buckets, medians
from reductions.algorithms.frequencies.sizing import (
    DELTA,
    EPSILON,
    MOST_COLUMNS,
    MOST_ROWS,
    table_size,
)
from reductions.algorithms.state import Reader, signed

_CHUNK = 2**12  # of the items asked about, whose readings from all rows are held at a time


class CounterTable(Linear):
    """The attributes `rows`, `columns`, `epsilon` and `delta` are its size and its guarantee.

    Any of them may be given, and the others follow. Four that do not go together are refused.
    """

    task = "point-query"
    header_bits = len(signed([]))
    _signs: ClassVar[bool] = False
    _by_median: ClassVar[bool] = True
    _buckets = Settled[Buckets]()

    @checked
    def __init__(
        self,
        n: int = universe(),
        epsilon: float | None = parameter(
            None, f"the error, as a share of ‖x‖₁; {EPSILON}, or the size's", low=1e-9, high=1
        ),
        delta: float | None = parameter(
            None, f"the failure probability; {DELTA}, or the size's", low=1e-30, high=1
        ),
        seed: int = random_seed(),
        rows: int | None = parameter(None, "by default from delta", low=1, high=MOST_ROWS),
        columns: int | None = parameter(None, "by default from epsilon", low=1, high=MOST_COLUMNS),
        max_weight: int | None = parameter(
            None, "while ‖x‖₁ is within it, dumps have one length", low=1, high=2**62 - 1
        ),
    ) -> None:
        size = table_size(epsilon, delta, rows, columns, self._by_median)
        self.rows, self.columns, self.epsilon, self.delta = size
        self._buckets = Buckets(self.rows, self.columns, Coins(seed), self._signs)
        self._extremes = np.array([max_weight] if max_weight else [], np.int64)
        if self.model == "turnstile":
            self._extremes = np.append(self._extremes, -self._extremes)

    def query(self, item: int) -> int:
        return int(self.query_many([item])[0])

    def query_many(self, items: npt.ArrayLike) -> Array:
        listed = self.items_in_range(items)
        answers = np.empty_like(listed)
        for start in range(0, len(listed), _CHUNK):
            part = slice(start, start + _CHUNK)
            readings = self._buckets.readings(listed[part])
            answers[part] = medians(readings) if self._by_median else readings.min(axis=0)
        return answers

    def cells(self, item: int) -> list[int]:
        return self._buckets.cells(self.items_in_range([item]))

    @property
    def probes_per_update(self) -> int:
        return self.rows

    @property
    def probes_per_query(self) -> int:
        return self.rows

    @property
    def random_bits(self) -> int:
        return self._buckets.random_bits

    @property
    def cell_bits(self) -> int | None:
        """None without `max_weight`: cells are then as wide as the largest counter needs."""
        count = len(self._extremes)
        return (len(signed(self._extremes)) - self.header_bits) // count if count else None

    def dump(self) -> Bits:
        # The extremes widen the cells, and are cut off again. A larger counter widens them more.
        counters = self._buckets.values
        state = signed(np.append(counters, self._extremes))
        width = (len(state) - self.header_bits) // (counters.size + len(self._extremes))
        return state.split(self.header_bits + width * counters.size)[0]

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        self._buckets.load(reader)
        reader.end()

    def _room(self) -> float:
        return self._buckets.room

    def _add(self, items: Array, weights: Array) -> None:
        self._buckets.reserve(weights)
        self._buckets.add(items, weights)

    def _combine(self, other: Self, sign: int) -> None:
        self._buckets.combine(other._buckets, sign)

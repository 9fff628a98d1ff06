from collections.abc import Mapping
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.game import as_index
from commgames.core.parameters import parameter
from commgames.games import UniversalRelation
from commgames.games.universal_relation.ladder import LEAST_TUNING, ladder_size
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.duplicate import Duplicate


class _Pigeonhole(DetailedReduction):
    """A stream of n + 1 items from range(n), which is sure to have a duplicate."""

    game: UniversalRelation
    task: Duplicate
    multi_pass = True

    n: int = parameter(2**10, "the universe; the stream has n + 1 items", low=2, high=2**22)

    def task_params(self) -> dict[str, Any]:
        return {"length": self.n + 1}


class UniversalRelationToDuplicate(_Pigeonhole):
    """Two sets meet where the strings differ, and a random half of their universe may be overfull.

    Alice's S = {2i + x[i]} and Bob's T = {2i + 1 − y[i]} lie in range(2n). They insert only what
    falls into a shared random n-subset P. If that makes fewer than n + 1 items, as it does about
    three times in four when one bit differs, Bob gives up. The thesis omits to relabel P as
    range(n), and bounds the chance of going on by 1/8; the loss here has its exact worst case.
    """

    name = "universal-relation-to-duplicate"
    source = "Sağlam 2011, Theorem 5.2"
    may_give_up = True
    loss_formula = "1 − (1 − δ)·n/(4n − 2), with 1/6 and 17/70 for that fraction at n = 2 and 4"
    side_information = "|S ∩ P|"

    @property
    def side_bits(self) -> int:
        return self.n.bit_length()

    def loss(self, delta: float) -> float:
        # Bob goes on if P has more of S ∩ T than of what is in neither set: by symmetry, half of
        # the times that there is no tie. At distance h a tie has probability E[A^h·B^(n−h)] over
        # C(2n, n), where A = 2cos θ + 2cos φ and B = 2 + 2cos φ. With |A| for A that is log-convex
        # in h, so only h = 1, 2 and the largest even h can be worst. It is 1 unless n is 2 or 4.
        goes_on = {2: 1 / 6, 4: 17 / 70}.get(self.n, self.n / (4 * self.n - 2))
        return 1 - (1 - delta) * goes_on

    def labels(self, coins: Coins) -> Array:
        """A new name for each element of range(2n). P has those whose name is under n."""
        return coins.generator("P").permutation(2 * self.n)

    def kept(self, bits: Array, coins: Coins) -> Array:
        """The names of the elements 2i + bits[i] that are in P."""
        names = self.labels(coins)[2 * np.arange(self.n) + bits]
        inside: Array = names[names < self.n]
        return inside

    def side(self, x: Array, coins: Coins) -> int:
        return len(self.kept(x, coins))

    def alice(self, x: Array, coins: Coins) -> Stream:
        return Stream(self.kept(x, coins))

    def stream(self, party: int, own: Array, coins: Coins, side: int) -> Stream | None:
        if not party:
            return self.alice(own, coins)
        items, needed = self.kept(1 - own, coins), self.n + 1 - side
        return Stream(items[:needed]) if len(items) >= needed else None

    def answer(self, y: Array, sketch: Sketch, coins: Coins) -> int | None:
        name = as_index(sketch.query(), self.n)
        return None if name is None else int(np.argmax(self.labels(coins) == name)) // 2


class NestedToDuplicate(_Pigeonhole):
    """Alice inserts her set, and Bob fills the stream with items from outside his smaller one.

    On nested inputs x has ⌊n/2⌋ elements and y has fewer, so there are always enough. A duplicate
    is in x and not in y. Unlike the published reduction, this one never gives up.
    """

    name = "nested-universal-relation-to-duplicate"
    source = "after Sağlam 2011, Theorem 5.2"
    distributions = ("nested",)

    @property
    def size(self) -> int:
        """The number of Alice's elements."""
        return self.n // 2

    def alice(self, x: Array, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(x))

    def bob(self, y: Array, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(y == 0)[: self.n + 1 - self.size])

    def answer(self, y: Array, sketch: Sketch, coins: Coins) -> int | None:
        return as_index(sketch.query(), self.n)


class LadderToDuplicate(NestedToDuplicate):
    """The same on `ladder`, where Alice's set is smaller and Bob has more to fill."""

    name = "ladder-universal-relation-to-duplicate"
    distributions = ("ladder",)

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"tuned_for": max(params["delta"], LEAST_TUNING)}

    @property
    def size(self) -> int:
        return ladder_size(self.n)

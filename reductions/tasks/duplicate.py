import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor
from commgames.core.game import distribution
from commgames.core.parameters import parameter
from commgames.games.counting import log_choose
from reductions.streams import Stream
from reductions.tasks.search import Search


class Duplicate(Search):
    """`query()` names an item that came twice in a stream of `length` insertions.

    None is right only if there is no such item.
    """

    name = "duplicate"
    model = "insert-only"
    fixes_length = True
    length_follows_n = True
    least_hashed_universe = None  # the algorithms count on the stream nearly filling the universe

    length: int = parameter(2**10 + 1, "the number of insertions", low=0)

    def found(self, x: Stream) -> Array:
        return x[x.weights > 1].items

    def admits(self, x: Stream) -> bool:
        return int(x.weights.sum()) == self.length

    def state_floors(self) -> Sequence[Floor]:
        """Each counts states, which may vary in length. docs/proofs/duplicates.md derives them."""
        n, length = self.n, self.length

        def floor(log_states: float, formula: str, source: str) -> Floor:
            # There are 2^(B+1) − 1 strings of up to B bits.
            bits = float(np.logaddexp2(log_states, 0)) - 1 if log_states > 0 else 0.0
            return Floor("zero-error", lambda _: bits, f"{formula} − 1", source, longest=True)

        floors, paper = [], "Gopalan and Radhakrishnan 2009"
        if length > n:
            floors.append(floor(n - math.log2(length), "n − log length", f"{paper}, Theorem 16"))
            floors.append(floor((n - 2) / 5, "(n − 2)/5", f"after {paper}, Theorem 17"))
        if 2 <= length <= n + 1:
            sets = log_choose(n, min(length - 1, n // 2))
            floors.append(floor(sets, "log C(n, min(length − 1, ⌊n/2⌋))", "a fooling set"))
        return floors

    @property
    def longest(self) -> int:
        return self.length

    def resized(self, length: int) -> dict[str, Any]:
        """The universe shrinks along, since an algorithm counts on how far the two are apart."""
        return {"length": length, "n": self.n - self.length + length}

    @property
    def full(self) -> int:
        return self.length

    def example(self, rng: np.random.Generator, length: int, skewed: bool) -> Stream:
        """The flat stream has as few repeats as it can, but at least one."""
        if skewed or length < 2:
            return super().example(rng, length, skewed)
        return self._with_repeats(rng, length, repeats=1, among=length)

    # With few repeats, few items are missing and exact recovery finds them all. With many, the item
    # at a random place comes again. These three have √length repeats, where neither works.

    @distribution
    def some_twice(self, rng: np.random.Generator, length: int) -> Stream:
        return self._with_repeats(rng, length, math.isqrt(length), among=length)

    @distribution
    def few_often(self, rng: np.random.Generator, length: int) -> Stream:
        repeats = math.isqrt(length)
        return self._with_repeats(rng, length, repeats, among=math.isqrt(repeats))

    @distribution
    def one_often(self, rng: np.random.Generator, length: int) -> Stream:
        return self._with_repeats(rng, length, math.isqrt(length), among=1)

    def _with_repeats(
        self, rng: np.random.Generator, length: int, repeats: int, among: int
    ) -> Stream:
        """At most `among` items share the repeats, of which there are more if n is too small."""
        distinct = rng.choice(self.n, size=min(self.n, max(1, length - repeats)), replace=False)
        items = np.append(distinct, np.resize(distinct[:among], length))[:length]
        return Stream(rng.permutation(items))

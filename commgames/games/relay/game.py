import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import PackedGame, distribution
from commgames.core.numbers import show_value
from commgames.core.parameters import parameter
from commgames.games.inputs import check_set, indicator, largest, read_set
from commgames.games.relay.floor import fresh_share, rates, seen_shares, separation, strength

_MOST_PLAYED = 2**24


class Relay(PackedGame):
    """Decide whether the union of t sets is large or small, with one message to each next player.

    Each input is a sorted numpy int64 array of items from range(n). The answer is True if the union
    has at least `high` items, False if it has at most `low`, and either in between. The last player
    answers. A trial costs the bits of the player who sent the most.
    """

    name = "relay"
    source = "derived in docs/proofs/sketches.md"
    shapes = (Shape("O", "log2(1 / delta) * (high / (high - low)) ** 2", "one-way", "folklore"),)
    _charges_busiest = True

    n: int = parameter(2**14, "the size of the pool; up to 2^24 can be played", low=1, high=2**40)
    t: int = parameter(4, "the number of players", low=2, high=64)
    a: float = parameter(0.16, "the density of the first set", low=1e-6, high=0.999)
    q: float = parameter(0.09, "the density of each later set", low=1e-9, high=0.999)
    k: float = parameter(1.9, "how strongly later sets favour repeats", low=1e-6, high=1e6)
    low: int | None = parameter(None, "the largest small union; by default from a, q and k", low=0)
    high: int | None = parameter(None, "the smallest large union; likewise", low=1)

    @property
    def params(self) -> dict[str, Any]:
        return {**super().params, "low": self.gap[0], "high": self.gap[1]}

    def validate(self) -> None:
        with np.errstate(over="ignore", invalid="ignore"):
            u, v = rates(self._shares[:-1], self.q, self.k)
        if not np.all((u < 1) & (v > 0)):
            raise InputError(
                f"k = {self.k:g} is too large for a = {self.a:g}, q = {self.q:g} and t = {self.t}: "
                "an item's chance to be in a set must stay strictly between 0 and 1"
            )
        low, high = self.gap
        if not low < high <= self.n:
            raise InputError(f"it needs low < high <= n, not {low:,}, {high:,} and {self.n:,}")

    def check_playable(self) -> None:
        if self.n > _MOST_PLAYED:
            raise InputError(
                f"a pool of {show_value(self.n)} items is too large to play: the most is 2^24. "
                "`commgames floor` takes larger ones"
            )

    @property
    def parties(self) -> tuple[str, ...]:
        return tuple(f"player {i}" for i in range(self.t))

    @property
    def answerers(self) -> tuple[str, ...]:
        return self.parties[-1:]

    @functools.cached_property
    def _shares(self) -> Array:
        return seen_shares(self.a, self.q, self.k, self.t)

    @property
    def _covered(self) -> tuple[float, float]:
        """The chance that an item is in the union: with repeats, and without."""
        return float(self._shares[-1]), fresh_share(self.a, self.q, self.t)

    @functools.cached_property
    def gap(self) -> tuple[int, int]:
        """`low` and `high`. By default, the middle 60% between the union's two mean sizes."""
        small, large = (self.n * share for share in self._covered)
        return (
            math.floor(0.8 * small + 0.2 * large) if self.low is None else self.low,
            math.ceil(0.2 * small + 0.8 * large) if self.high is None else self.high,
        )

    @distribution
    def balanced(self, rng: np.random.Generator) -> tuple[Array, ...]:
        """By a fair coin, the sets are independent, or later ones favour the items seen so far."""
        return self.draw(rng, repeats=bool(rng.integers(2)))

    def draw(self, rng: np.random.Generator, repeats: bool) -> tuple[Array, ...]:
        """Items are first seen in a random order, so those seen so far are a prefix of it."""
        self.check_playable()
        seen = int(rng.binomial(self.n, self.a))
        places = [np.arange(seen)]
        for u, v in zip(*rates(self._shares[:-1], self.q, self.k * repeats), strict=True):
            again = rng.choice(seen, rng.binomial(seen, u), replace=False, shuffle=False)
            new = int(rng.binomial(self.n - seen, v))
            places.append(np.concatenate([again, seen + np.arange(new)]))
            seen += new
        order = rng.choice(self.n, seen, replace=False)
        return tuple(np.sort(order[each]) for each in places)

    def solve(self, *sets: Array) -> bool:
        return _union_size(sets) >= self.gap[1]

    def judge(self, *sets_and_answer: Any) -> bool:
        *sets, answer = sets_and_answer
        size, (low, high) = _union_size(sets), self.gap
        if not isinstance(answer, int | np.integer | np.bool_):
            return False
        return bool((answer == 1 and size > low) or (answer == 0 and size < high))

    def check(self, *sets: Array) -> None:
        for name, each in zip(self.parties, sets, strict=True):
            check_set(f"the set of {name}", each, len(each), self.n)

    @functools.cached_property
    def gap_error(self) -> float:
        """g: the chance that the union is not small with repeats, or not large without."""
        from scipy.special import betainc

        (low, high), (small, large) = self.gap, self._covered
        too_many = betainc(low + 1, self.n - low, small)
        too_few = betainc(self.n - high + 1, high, 1 - large)
        return float(too_many + too_few) / 2

    def floors(self, distribution: str) -> Sequence[Floor]:
        if distribution != "balanced" or not (factor := strength(self.a, self.q, self.k, self.t)):
            return []
        return [
            Floor(
                "one-way",
                lambda error: factor * separation(error + self.gap_error) - 1,
                "(1−C′)/C·R(δ+g) − 1",
                "a change of measure",
                longest=True,
            )
        ]

    @property
    def input_bits(self) -> int:
        """a bit for each item of the pool"""
        return self.n

    def pack(self, x: Array) -> Bits:
        self.check_playable()
        return Bits.from_array(indicator(x, self.n))

    def unpack(self, packed: Bits) -> Array:
        return np.flatnonzero(packed.to_array())

    def from_json(self, *sets: Any) -> tuple[Array, ...]:
        named = zip(self.parties, sets, strict=True)
        return tuple(read_set(f"the set of {name}", each) for name, each in named)

    def to_json(self, *sets: Array) -> tuple[Array, ...]:
        return sets

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        return {"n": largest(each for sets in pairs for each in sets) + 1, "t": len(pairs[0])}


def _union_size(sets: Sequence[Array]) -> int:
    items = np.sort(np.concatenate(sets))
    return int(np.count_nonzero(np.diff(items, prepend=-1)))

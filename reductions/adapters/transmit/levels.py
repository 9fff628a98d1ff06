"""Figure 1 of Larsen, Nelson and Nguyễn 2015: items of growing weight, peeled off from the top."""

import bisect
import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games import Transmit
from commgames.games.fano import fano_bits
from reductions.adapters.detailed import DetailedReduction, max_weight
from reductions.adapters.sketch import Sketch
from reductions.streams import Model, Stream
from reductions.tasks.estimate import within

MOST_QUERIES = 2**16
_STEPS = 2**40  # 1/C is a multiple of 1/_STEPS
_SPARE = 1e-9  # of the margin, which rounding cannot use up

_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 256, 1024, 2**13, 2**16)  # to try, for n and levels
_MOST_NUMBERS = 2**1000  # in the game. Each level costs Bob further queries.


class Levels(DetailedReduction):
    """Alice's number stands for a list of different items, each C times heavier than the next.

    Bob finds the heaviest, removes it, and goes on. While he is right, the stream is a function of
    Alice's input alone, so a union bound covers his queries. Only after the algorithm has failed
    can he remove what is not there.
    """

    source = "Larsen, Nelson and Nguyễn 2015, Figure 1 and section 3.1"
    game: Transmit
    model: ClassVar[Model] = "strict-turnstile"
    requirement: ClassVar[str]  # when there is a C, in words

    n: int = parameter(2**10, "the universe", low=2, high=2**62)
    max_weight: int = max_weight()
    sent_items: int | None = parameter(
        None, "the most levels; by default as many as max_weight and n allow", low=1
    )

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        """Further items and levels carry more bits, but add queries that may fail."""

        def floor(size: Mapping[str, int]) -> float:
            try:
                built = cls.build({**params, **size})
            except InputError:
                return 0
            return fano_bits(1, built.game.n, built.loss(built.delta))

        sizes = [n for n in _SIZES if 1 < n < params["n"]] + [params["n"]]
        pairs = ({"n": n, "sent_items": items} for n in sizes for items in _SIZES if items < 2 * n)
        return max(pairs, key=floor, default={})

    @property
    def updates(self) -> int:
        return 2 * len(self.weights) - 1

    def margin(self, r: float) -> float:
        """Positive if Bob finds the top item whatever the replies; it falls as r = 1/C grows.

        The unit is the top item's weight, so the k-th item below it weighs at most r^k.
        """
        raise NotImplementedError

    def heaviest(self, sketch: Sketch, weight: int, found: Sequence[int]) -> int | None:
        """The item of this weight, once the heavier ones, `found`, have been removed."""
        raise NotImplementedError

    def mass(self, weights: Sequence[int]) -> int:
        """The largest ‖v‖₁ in a trial. It must fit max_weight, as a sketch adds counts up."""
        return sum(weights)

    def validate(self) -> None:
        if self.margin(1 / _STEPS) <= _SPARE:
            raise InputError(f"no weights make the heaviest item stand out: {self.requirement}")
        if not self.weights:
            raise InputError(f"max_weight must be at least {self.mass([1])} for one level")
        if self.queries > MOST_QUERIES:
            raise InputError(
                f"it would make {self.queries:,} queries a trial, and the limit is "
                f"{MOST_QUERIES:,}: lower n or sent_items"
            )

    @functools.cached_property
    def ratio(self) -> float:
        """C: the least that leaves a margin."""
        sound = bisect.bisect_left(
            range(1, _STEPS), True, key=lambda step: self.margin(step / _STEPS) <= _SPARE
        )
        return _STEPS / sound

    @functools.cached_property
    def weights(self) -> list[int]:
        """Heaviest first. An n-th item would say nothing, being the only one left."""
        most = min(self.n - 1, self.sent_items or self.n)
        weights, weight = list[int](), 1
        while (
            len(weights) < most
            and self.mass([weight, *weights]) <= self.max_weight
            and math.perm(self.n, len(weights) + 1) <= _MOST_NUMBERS
        ):
            weights.insert(0, weight)
            weight = math.ceil(weight * self.ratio)
        return weights

    def game_params(self) -> dict[str, Any]:
        return {"n": math.perm(self.n, len(self.weights))}

    def items(self, x: int) -> list[int]:
        """Each digit of x, in the radices n, n − 1, …, picks one of the items that are left."""
        items: list[int] = []
        for level in range(len(self.weights)):
            x, item = divmod(x, self.n - level)
            for taken in sorted(items):
                item += taken <= item
            items.append(item)
        return items

    def number(self, items: Sequence[int]) -> int:
        """Undo `items`."""
        x = 0
        for level, item in reversed(list(enumerate(items))):
            x = x * (self.n - level) + item - sum(taken < item for taken in items[:level])
        return x

    def alice(self, x: int, coins: Coins) -> Stream:
        return Stream(self.items(x), self.weights)

    def peel(self, sketch: Sketch) -> list[int] | None:
        found: list[int] = []
        for weight in self.weights:
            if found:
                sketch.update(Stream(found[-1], -self.weights[len(found) - 1]))
            if (item := self.heaviest(sketch, weight, found)) is None:
                return None
            found.append(item)
        return found

    def answer(self, y: None, sketch: Sketch, coins: Coins) -> int | None:
        items = self.peel(sketch)
        return None if items is None else self.number(items)


class CheckedLevels(Levels):
    """Bob runs Check on every item that is left, and takes the one that does best.

    That is right whenever any threshold would be, so he needs none.
    """

    loss_formula = "δ·(n + (n − 1) + …), with a term for each level"

    n = 8

    @property
    def queries(self) -> int:
        return sum(self.n - level for level in range(len(self.weights)))

    @property
    def updates(self) -> int:
        return super().updates + 2 * self.queries  # a check may add a weight, and take it back

    def check(self, sketch: Sketch, item: int, weight: int) -> float | None:
        """A score, which is highest for the item of this weight."""
        raise NotImplementedError

    def heaviest(self, sketch: Sketch, weight: int, found: Sequence[int]) -> int | None:
        scores = {t: self.check(sketch, t, weight) for t in range(self.n) if t not in found}
        numbers = {t: score for t, score in scores.items() if score is not None}
        return max(numbers, key=numbers.__getitem__, default=None)


def as_score(reply: Any, sign: int = 1) -> float | None:
    """None for a reply that is no number."""
    return sign * reply if within(reply, 0, math.inf) else None


def query_with(sketch: Sketch, item: int, weight: int) -> Any:
    """The reply while v[item] is changed by `weight`."""
    sketch.update(Stream(item, weight))
    reply = sketch.query()
    sketch.update(Stream(item, -weight))
    return reply

"""A game as a matrix: a row for each input of Alice's, and a column for each of Bob's."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from commgames.coding.compiled import Array

ALICE, BOB = 0, 1  # the axes of their inputs
OUTSIDE = -1  # the kind of a cell outside the promise, where any answer will do
Cell = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Answers are numbers below `answers`. Those that are right in a cell of kind k: `choices[k]`.

    In a function's matrix the kind is the answer. `counts` says how many inputs each row and each
    column stands for.
    """

    kinds: Array
    choices: Sequence[Sequence[int]]
    answers: int
    counts: tuple[Array, Array]
    norms: dict[float, float] = field(default_factory=dict)  # `spectral_norm` keeps its work here

    @classmethod
    def of(cls, kinds: Array, choices: Sequence[Sequence[int]] | None = None) -> "Matrix":
        choices = choices or [(answer,) for answer in range(kinds.max() + 1)]
        rows, columns = (np.ones(size, np.int64) for size in kinds.shape)
        return cls(kinds, choices, 1 + max(map(max, choices)), (rows, columns))

    @functools.cached_property
    def is_function(self) -> bool:
        return all(len(each) == 1 and each[0] == kind for kind, each in enumerate(self.choices))

    @functools.cached_property
    def legal(self) -> Array:
        legal: Array = self.kinds != OUTSIDE
        return legal

    @functools.cached_property
    def is_total(self) -> bool:
        return bool(self.legal.all())

    @functools.cached_property
    def pairs(self) -> Array:
        """How many pairs of inputs within the promise each cell stands for."""
        pairs: Array = np.outer(*self.counts) * self.legal
        return pairs

    @property
    def uniform(self) -> Array:
        """A distribution, as the probability of a pair of each kind: all pairs are alike."""
        return np.full(len(self.choices), 1 / self.pairs.sum())

    @property
    def balanced(self) -> Array:
        """The distribution in which all kinds are equally likely."""
        pairs = np.bincount(self.kinds[self.legal], self.pairs[self.legal], len(self.choices))
        return np.asarray((pairs > 0) / (pairs.clip(1) * np.count_nonzero(pairs)))

    @functools.cached_property
    def allowed(self) -> Array:
        """A relation's `choices` as bit masks. The last, which OUTSIDE finds, has every answer."""
        masks = [sum(1 << each for each in choice) for choice in self.choices]
        return np.array([*masks, 2**self.answers - 1], np.uint64 if self.answers <= 64 else object)

    def right(self, answer: int) -> Array:
        """The cells within the promise in which this answer is right."""
        if self.is_function:
            return np.asarray(self.kinds == answer)
        return np.array([answer in choice for choice in self.choices] + [False])[self.kinds]

    def wrong(self, answer: int) -> Array:
        return np.asarray(self.legal & ~self.right(answer))

    def answer_on(self, rows: Array | Sequence[int], columns: Array | Sequence[int]) -> int | None:
        """The first answer that is right all over a rectangle, if there is one."""
        kinds = set(
            np.unique(self.kinds[np.ix_(np.asarray(rows), np.asarray(columns))]).tolist()
        ) - {OUTSIDE}
        if not kinds:
            return 0
        return min(set.intersection(*(set(self.choices[kind]) for kind in kinds)), default=None)

    def facing(self, party: int) -> "Matrix":
        """The same game, with this party's inputs as the rows."""
        if party == ALICE:
            return self
        return replace(self, kinds=self.kinds.T, counts=(self.counts[BOB], self.counts[ALICE]))


@dataclass(frozen=True, eq=False)
class Merged:
    """Equal rows play alike, and so do equal columns, so `matrix` has each only once.

    For each party, `place` takes an input to its row or column, and `first` takes that back.
    """

    matrix: Matrix
    place: tuple[Array, Array]
    first: tuple[Array, Array]

    @classmethod
    def of(cls, whole: Matrix) -> "Merged":
        place = group_rows(whole.kinds), group_rows(whole.kinds.T)
        rows, columns = (np.unique(each, return_index=True)[1] for each in place)
        counts = np.bincount(place[ALICE]), np.bincount(place[BOB])
        kinds = whole.kinds[np.ix_(rows, columns)]
        return cls(Matrix(kinds, whole.choices, whole.answers, counts), place, (rows, columns))

    def inputs(self, party: int, places: Array | Sequence[int]) -> Array:
        """The numbers of all inputs that these rows, or columns, stand for."""
        return np.flatnonzero(np.isin(self.place[party], places))


def group_rows(array: Array) -> Array:
    """A number for each row, the same for equal rows, in the order in which they first appear."""
    numbers: dict[bytes, int] = {}
    rows = np.ascontiguousarray(array)
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows])


def as_mask(flags: Array) -> int:
    """A set, as the number whose bit i says whether i is in it."""
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def first_member(mask: int) -> int:
    return (mask & -mask).bit_length() - 1

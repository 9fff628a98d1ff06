"""Streams of updates, and the models that say which of them are allowed."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array
from commgames.core.errors import InputError

# Each model allows all that those before it allow. In a strict turnstile stream no count is ever
# negative.
Model = Literal["insert-only", "strict-turnstile", "turnstile"]
MODELS: tuple[Model, ...] = get_args(Model)


def allows(model: Model, other: Model) -> bool:
    return MODELS.index(model) >= MODELS.index(other)


_LARGEST_COUNT = 2**62


@dataclass(frozen=True, eq=False)
class Stream:
    """The updates x[items[j]] += weights[j], in order. Both arrays are int64."""

    items: Array
    weights: Array

    @classmethod
    def of(cls, items: npt.ArrayLike = (), weights: npt.ArrayLike = 1) -> "Stream":
        """One weight serves all items."""
        listed = np.array(items, np.int64).ravel()
        return cls(listed, np.full(listed.shape, np.asarray(weights, np.int64).ravel(), np.int64))

    @classmethod
    def joined(cls, streams: Iterable["Stream"]) -> "Stream":
        parts = [cls.of(), *streams]
        items = np.concatenate([part.items for part in parts])
        return cls(items, np.concatenate([part.weights for part in parts]))

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, chosen: slice | Array) -> "Stream":
        return Stream(self.items[chosen], self.weights[chosen])

    def __neg__(self) -> "Stream":
        return Stream(self.items, -self.weights)

    def summed(self) -> "Stream":
        """The vector that the stream defines: its non-zero entries, sorted by item."""
        if not len(self):
            return self
        order = np.argsort(self.items, kind="stable")
        items = self.items[order]
        starts = np.flatnonzero(np.concatenate([[True], items[1:] != items[:-1]]))
        sums = np.add.reduceat(self.weights[order], starts)
        if int(np.abs(self.weights).max()) * len(self) > _LARGEST_COUNT:
            exact = np.add.reduceat(self.weights[order].astype(object), starts)
            if np.abs(exact).max() > _LARGEST_COUNT:
                raise InputError("these weights take a count past 2^62, so they are refused")
        return Stream(items[starts], sums)[sums != 0]

    def at(self, items: Array) -> Array:
        """The counts of these items, in a stream that is `summed`."""
        if not len(self):
            return np.zeros(len(items), np.int64)
        places = np.minimum(np.searchsorted(self.items, items), len(self) - 1)
        return np.where(self.items[places] == items, self.weights[places], 0)

    def running_counts(self, kind: npt.DTypeLike = np.int64) -> Array:
        """For each update, its item's count just after it."""
        order = np.argsort(self.items, kind="stable")
        items, weights = self.items[order], self.weights[order].astype(kind)
        sums = np.cumsum(weights)
        counts = np.empty_like(sums)
        counts[order] = sums - (sums - weights)[np.searchsorted(items, items)]
        return counts

    def model(self) -> Model:
        """The narrowest model that allows this stream."""
        if (self.weights >= 0).all():
            return "insert-only"
        return "strict-turnstile" if (self.running_counts() >= 0).all() else "turnstile"

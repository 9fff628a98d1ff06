"""What the reference algorithms share. They are also used alone, so they check what they get."""

import contextlib
import functools
import inspect
import operator
from collections.abc import Callable
from typing import Any, ClassVar, Self, TypeVar, cast

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.parameters import fill, parameter, parameters_of
from reductions.algorithms.buffering import CAPACITY, Buffered
from reductions.algorithms.tables import one_sketch
from reductions.algorithms.tables import zeros as zeros
from reductions.plugins.too_large import advice

Constructor = TypeVar("Constructor", bound=Callable[..., None])

_ONE = 1  # compared by identity, which 1.0 does not pass


def universe(high: int = 2**62, default: int = 2**20) -> Any:
    """The parameter `n`. An algorithm whose query scans the universe has a lower limit."""
    return parameter(default, "items are in range(n)", low=1, high=high)


def random_seed() -> Any:
    return parameter(0, "fixes all its randomness", low=0)


def fixed_layout() -> Any:
    """The parameter `fixed_cells`, which a compressing reduction sets. See docs/compression.md."""
    return parameter(None, "dump whole 64-bit words, which `cells` refers to, and do not pack them")


def checked(constructor: Constructor) -> Constructor:
    """Convert and limit a constructor's arguments, whose defaults may be `parameter(...)`.

    The instance keeps them in `arguments`.
    """
    declared, signature = parameters_of(constructor, 1), inspect.signature(constructor)
    defaults = {name: each.default for name, each in declared.items()}

    @functools.wraps(constructor)
    def construct(self: Any, *arguments: Any, **named: Any) -> None:
        given = signature.bind_partial(self, *arguments, **named).arguments
        values = fill(type(self).__name__, declared, given)
        vars(self).setdefault("arguments", values)  # a subclass's constructor comes first
        with one_sketch(type(self).__name__, lambda: advice(values, defaults)):
            constructor(self, **values)

    return cast(Constructor, construct)


class Reference(Buffered):
    """A plug-in with a `@checked` constructor that takes `n`.

    `dump` is bit-packed, and holds all that a new instance with the same arguments needs.
    """

    task: ClassVar[str]
    source: ClassVar[str] = ""
    evidence: ClassVar[str] = "proved"  # or "calibrated", where a constant comes from experiment
    grows_with_n: ClassVar[bool] = False  # as a power, so that `stream` picks a small universe

    @property
    def random_bits(self) -> int | None:
        """What a version with private coins would store besides. None if it needs an oracle."""
        raise NotImplementedError

    def dump(self) -> Bits:
        raise NotImplementedError

    def load(self, data: Bits) -> None:
        raise NotImplementedError

    def items_in_range(self, items: npt.ArrayLike) -> Array:
        listed, n = _integers("items", items), self.arguments["n"]
        # As unsigned numbers the negative ones are the largest, so one pass checks both ends.
        if len(listed) and listed.view(np.uint64).max() >= n:
            raise InputError(f"item {listed[(listed < 0) | (listed >= n)][0]} is not in range({n})")
        return listed

    def _alike(self, other: Self) -> Self:
        if type(other) is not type(self) or other.arguments != self.arguments:
            raise InputError(f"sketches must have the same arguments, unlike {self} and {other}")
        return other

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
        return f"{type(self).__name__}({values})"


class Unweighted(Reference):
    """For streams of items, each of which counts once."""

    def update(self, item: int) -> None:
        try:
            waiting = self._waiting_items
            if item < self._accepts_below and len(waiting) < CAPACITY:
                waiting.append(item)
                return
        except Exception:
            pass
        if not self._took_alone(item, 1, signed=False):
            self.update_many([item])

    def update_many(self, items: npt.ArrayLike) -> None:
        self._insert(self.items_in_range(items))

    def _apply(self, items: Array, weights: Array) -> None:
        self._insert(items)

    def _insert(self, items: Array) -> None:
        raise NotImplementedError


class Weighted(Reference):
    """For streams of (item, weight). A batch that is refused changes nothing."""

    model: ClassVar[str] = "turnstile"

    def update(self, item: int, weight: int = 1) -> None:
        # Every step here shows in a loop's time, so the buffer is written to without a call.
        try:
            if item < self._accepts_below:
                waiting = self._waiting_items
                if weight is not _ONE:
                    self._waiting_weights[len(waiting)] = weight  # IndexError once it is full
                    waiting.append(item)
                    return
                if len(waiting) < CAPACITY:
                    waiting.append(item)
                    return
        except Exception:
            pass
        if not self._took_alone(item, weight, signed=self.model != "insert-only"):
            self.update_many([item], [weight])

    def update_many(self, items: npt.ArrayLike, weights: npt.ArrayLike | None = None) -> None:
        listed = self.items_in_range(items)
        amounts = np.ones_like(listed) if weights is None else _integers("weights", weights)
        if len(amounts) != len(listed):
            raise InputError(f"there are {len(listed)} items but {len(amounts)} weights")
        if self.model == "insert-only" and amounts.min(initial=0) < 0:
            raise InputError(f"{type(self).__name__} takes no negative weights")
        self._add(listed, amounts)

    def _apply(self, items: Array, weights: Array) -> None:
        self._add(items, weights)

    def _add(self, items: Array, weights: Array) -> None:
        """Both are contiguous int64 arrays, which it must not change or keep."""
        raise NotImplementedError


class Linear(Weighted):
    """A sketch that is a linear map of the vector, so that sketches add and subtract exactly."""

    def merge(self, other: Self) -> None:
        """Add the other's stream to this one's."""
        self._combine(self._alike(other), 1)

    def subtract(self, other: Self) -> None:
        self._combine(self._alike(other), -1)

    def _combine(self, other: Self, sign: int) -> None:
        raise NotImplementedError


def _integers(name: str, values: npt.ArrayLike) -> Array:
    array = np.asarray(values).ravel()
    if array.dtype.kind == "O":  # whole numbers of other libraries, which the buffer takes too
        with contextlib.suppress(TypeError, OverflowError):
            array = np.array([operator.index(each) for each in array], np.int64)
    kind = array.dtype.kind
    if len(array) and (kind not in "iub" or (kind == "u" and array.max() >= 2**63)):
        raise InputError(f"{name} must be whole numbers of size below 2^63")
    return np.require(array, np.int64, ["C", "W"])

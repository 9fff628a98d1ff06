"""Makes `update` quick in a loop: single updates wait in a buffer, and are applied as one batch.

A compiled kernel takes microseconds to call, and only nanoseconds for each further update. An
algorithm opts in by declaring as `Settled` every attribute that an update changes. Any use of such
an attribute first applies what waits, so nothing can see a state that is behind. That is right if
the state does not depend on how the stream is cut into batches, and `_room` foresees all refusals.
"""

import math
import operator
import threading
from array import array
from collections.abc import Mapping
from typing import Any, Generic, Self, TypeVar, overload

import numpy as np

from commgames.coding.compiled import Array

T = TypeVar("T")

CAPACITY = 4096  # updates
_MOST_WEIGHT = CAPACITY * 2.0**32  # of a full buffer, whose weights have 32 bits
_BUSY = -1

# So many updates go alone before the buffer opens. At the start that gets the kernel compiled, so
# that Ctrl-C during the wait loses nothing. After a short batch, it keeps queries from being slow.
_ALONE, _SHORT = 16, 4
_BUFFER = ("_alone", "_accepts_below", "_waiting_items", "_waiting_weights")

# A user's subclass with one of these expects each update as it comes, or copies `vars` itself.
_HOOKS = {"update_many", "items_in_range", "_add", "_insert", "__getstate__", "__setstate__"}
_HOOKS |= {"__reduce__", "__reduce_ex__", "__copy__", "__deepcopy__", "__eq__"}
_HOOKS |= {"__setattr__", "__slots__", "__dict__"}  # the last comes with any plain mixin

_APPLYING = threading.RLock()  # several threads may query a finished sketch


class _Plain:
    """Its `__dict__` is the ordinary one, which `Buffered` hides."""


_stored, _store = vars(_Plain)["__dict__"].__get__, vars(_Plain)["__dict__"].__set__


class Buffered(_Plain):
    """While the buffer is open, `update` appends to it. Applying the updates closes it.

    The two arrays check types as they are written to: they refuse what is no whole number, a
    negative item, and a weight that is too wide. Such an update is then taken alone, or goes to
    `update_many`, which says what is wrong with it.
    """

    arguments: Mapping[str, Any]
    _hooked = _buffers = False
    _alone = _ALONE
    _accepts_below = 0  # n while the buffer is open, and _BUSY while it is applied
    _waiting_items: Any = None
    _waiting_weights: Any = None  # 1 wherever `update` has not written

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        ours = [each for each in cls.__mro__ if each.__module__.startswith(f"{__package__}.")]
        state = {k for each in ours for k, v in vars(each).items() if isinstance(v, Settled)}
        theirs = {name for each in cls.__mro__[:-1] if each not in ours for name in vars(each)}
        cls._buffers, cls._hooked = bool(state), bool(theirs & (_HOOKS | state))
        if cls._hooked and "__copy__" not in theirs:
            cls.__copy__ = None  # type: ignore[assignment]  # so `copy` goes by its own hooks

    def _room(self) -> float:
        """Updates whose weights add up to less than this, in size, are sure to be accepted."""
        return math.inf

    def _apply(self, items: Array, weights: Array) -> None:
        """Take updates that are checked already."""
        raise NotImplementedError

    def _took_alone(self, item: Any, weight: Any, signed: bool) -> bool:
        """Apply an update that missed the buffer, and open it. False leaves it to the caller."""
        if self._accepts_below:
            self._settle()
        try:
            item, weight = operator.index(item), operator.index(weight)
        except TypeError:
            return False
        n, least = self.arguments["n"], -(2**63) if signed else 0
        if self._hooked or not (0 <= item < n and least <= weight < 2**63):
            return False
        self._apply(np.array([item], np.int64), np.array([weight], np.int64))
        if self._buffers:
            self._alone -= 1
            if self._alone <= 0 and self._room() > _MOST_WEIGHT:
                if self._waiting_items is None:
                    ones = array("i" if signed else "I", [1]) * CAPACITY
                    self._waiting_items, self._waiting_weights = array("L"), memoryview(ones)
                    # Once `vars` has been called, CPython reads attributes quickly only from a
                    # dict that shares no keys with the class. This saves a quarter of the time.
                    _store(self, dict(_stored(self)))
                self._accepts_below = n
        return True

    def _settle(self) -> None:
        with _APPLYING:
            if self._accepts_below <= 0:  # another thread was first, or this one is at it now
                return
            self._accepts_below = _BUSY
            try:
                count = len(items := np.array(self._waiting_items, np.int64))
                written = np.asarray(self._waiting_weights[: count + 1])
                weights = written[:count].astype(np.int64)
                del self._waiting_items[:]
                written.fill(1)  # and the next one, where a refused update may have left its weight
                self._alone = _ALONE if count < _SHORT else 0
                if count:
                    self._apply(items, weights)
            finally:
                self._accepts_below = 0

    @property
    def __dict__(self) -> dict[str, Any]:
        """Whoever saves or copies `vars(sketch)` gets all the updates, and no buffer."""
        with _APPLYING:
            self._settle()
            stored: dict[str, Any] = _stored(self)
            for name in _BUFFER if self._accepts_below != _BUSY else ():
                stored.pop(name, None)
        return stored

    @__dict__.setter
    def __dict__(self, values: dict[str, Any]) -> None:
        self._settle()
        _store(self, values)

    def __getstate__(self) -> Any:
        return super().__getstate__() if self._hooked else dict(vars(self))

    def __copy__(self) -> Self:
        """The two share their tables, so from now on neither may hold an update back."""
        if self._buffers:
            self._buffers = False
        twin = object.__new__(type(self))
        vars(twin).update(self.__getstate__())
        return twin


class Settled(Generic[T]):
    """An attribute that is read or replaced only after the waiting updates are applied."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, sketch: None, owner: type) -> Self: ...

    @overload
    def __get__(self, sketch: Buffered, owner: type) -> T: ...

    def __get__(self, sketch: Buffered | None, owner: type) -> Any:
        if sketch is None:
            return self
        if sketch._accepts_below:
            sketch._settle()
        try:
            return _stored(sketch)[self._name]
        except KeyError:
            raise AttributeError(self._name) from None

    def __set__(self, sketch: Buffered, value: T) -> None:
        if sketch._accepts_below:
            sketch._settle()
        _stored(sketch)[self._name] = value

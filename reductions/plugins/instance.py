"""A running plug-in. Every call to one goes through here."""

import functools
import math
import pickle
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.coins import Coins
from commgames.core.errors import Fault, InputError, shorten
from commgames.core.mistakes import Mistake
from commgames.core.plain import plain
from commgames.processes.child import seed_globals
from reductions.plugins.configuration import Configuration
from reductions.plugins.pickling import dump_object, load_object
from reductions.plugins.spellings import SPELLINGS, spellings_for
from reductions.plugins.too_large import OutOfMemory, advice, check_fits, ran_out, to_be_saved
from reductions.plugins.wrapping import Wrapper
from reductions.streams import Stream
from reductions.tasks.detailed import Question
from reductions.tasks.sample import Sample

State = bytes | Bits
LARGEST_STATE = 2**26  # bytes, in an audit
_COPIES_IN_TRANSIT = 8  # of a state, on its way from one process to another

Method = TypeVar("Method", bound=Callable[..., Any])

_CATALOGUE = ("reductions.algorithms.", "reductions.libraries.", "reductions.tasks.")


def _within_memory(method: Method) -> Method:
    """If the catalogue's own code runs out of memory, the size is at fault and not the code."""

    @functools.wraps(method)
    def guarded(self: "Instance", *arguments: Any, **named: Any) -> Any:
        try:
            return method(self, *arguments, **named)
        except MemoryError:
            if not self._plugin.cls.__module__.startswith(_CATALOGUE):
                raise
        # Outside the handler, what the failed call had allocated is free again.
        raise ran_out(self._algorithm.name, self._remedy())

    return cast(Method, guarded)


class Instance:
    """`turn` counts the instances before it that had the same seed.

    `changes` replace arguments of the constructor. With `singly`, `update_many` and `query_many`
    go unused. `private` seeds the global generators, which by default get a hash of the seed: a
    plug-in may take both them and `Random(seed)` for independent coins.
    """

    @_within_memory
    def __init__(
        self,
        plugin: Configuration,
        seed: int,
        turn: int = 0,
        *,
        changes: Mapping[str, Any] | None = None,
        spelling: str | None = None,
        singly: bool = False,
        private: int | None = None,
    ) -> None:
        self._plugin = plugin
        self._algorithm, self._task, cls = plugin.algorithm, plugin.task, plugin.cls
        self._spelling = SPELLINGS[spelling or spellings_for(self._algorithm.item_types)[0]]
        self._numbers = self._spelling.kind is int
        algorithm, batches = self._algorithm, self._numbers and not singly
        self.updates_in_batches = batches and algorithm.batch_arguments > algorithm.weighted
        self.asks_in_batches = batches and "query_many" in algorithm.methods
        if private is None:
            private = Coins(seed).integer(("global generators", turn), 2**128)
        seed_globals(private)
        try:
            with to_be_saved():
                self._object: Any = cls(**plugin.arguments(seed, changes))
        except OutOfMemory as error:
            # A size that the audit chose to try out is only left out. It does not end the audit.
            raise (InputError(str(error)) if changes else error) from None
        self._code = cls.code if issubclass(cls, Wrapper) else [type(self._object)]

    def _keys(self, items: Iterable[int]) -> Iterable[Any]:
        return items if self._numbers else map(self._spelling.write, items)

    @_within_memory
    def next_pass(self) -> None:
        self._object.next_pass()

    @_within_memory
    def update(self, stream: Stream) -> None:
        algorithm, target = self._algorithm, self._object
        if not algorithm.weighted:
            stream = stream.singly()
        if self.updates_in_batches:
            if len(stream):
                both = (stream.items.copy(), stream.weights.copy())
                target.update_many(*both[: algorithm.batch_arguments])
            return
        update, keys = target.update, self._keys(stream.items.tolist())
        if algorithm.weighted:
            for key, weight in zip(keys, stream.weights.tolist(), strict=True):
                update(key, weight)
        else:
            for key in keys:
                update(key)

    @_within_memory
    def query(self, question: Question) -> Any:
        """The reply as plain data: tuples, sets and arrays become lists."""
        reply = self._object.query(*(self._keys(question) if self._task.asks_items else question))
        if self._task.names_items and not self._numbers:
            reply = self._spelling.unspell(reply)
        reply = self._task.received(reply)
        promised = isinstance(self._task, Sample) and "estimates" in self._algorithm.methods
        if promised and not isinstance(reply, list | None):
            raise Fault(f"got {shorten(repr(reply))} from `query`, although `estimates` is set")
        return reply

    @_within_memory
    def query_all(self, questions: Array, singly: bool = False) -> list[Any]:
        """The reply to each row of arguments."""
        if self._task.arity != 1:
            return [self.query(tuple(question)) for question in questions.tolist()]
        items, received = questions[:, 0], self._task.received
        if singly or not self.asks_in_batches:
            replies = list(map(self._object.query, self._keys(items.tolist())))
            return replies if set(map(type, replies)) == {bool} else list(map(received, replies))
        reply = received(self._object.query_many(items.copy()))
        if not isinstance(reply, list) or len(reply) != len(items):
            got = f"{len(reply):,} answers" if isinstance(reply, list) else shorten(repr(reply))
            raise Fault(f"got {got} from `query_many`, for {len(items):,} items")
        return reply

    @_within_memory
    def merge(self, other: "Instance") -> None:
        """Some libraries leave both sketches alone and return their union, which is then used."""
        merged = self._object.merge(other._object)
        if isinstance(merged, type(self._object)) and merged is not other._object:
            self._object = merged

    @_within_memory
    def invariants(self) -> dict[str, Any]:
        """What must be the same after a handover, by the call that gives it."""
        calls = {"__len__": "len()", "summary": "summary()"}
        return {
            shown: plain(getattr(self._object, name)())
            for name, shown in calls.items()
            if name in self._algorithm.methods
        }

    @_within_memory
    def cells(self, item: int) -> frozenset[int]:
        """The cells that an update of the item probes."""
        reply = self._object.cells(*self._keys([item]))
        listed: list[Any] = list(reply) if hasattr(reply, "__iter__") else [None]
        kinds = set(map(type, listed))  # a dense sketch lists thousands
        if not all(issubclass(k, int | np.integer) for k in kinds) or min(listed, default=0) < 0:
            raise Fault(f"got {shorten(repr(reply))} from `cells`, which must list indices from 0")
        return frozenset(listed if kinds == {int} else map(int, listed))

    def attribute(self, name: str) -> Any:
        """An optional attribute, or None."""
        return getattr(self._object, name, None)

    @_within_memory
    def dump(self, most_bytes: float = math.inf) -> State:
        """A larger state is refused before it is copied."""
        state = self._pickle(most_bytes) if self._algorithm.pickled else self._object.dump()
        if not isinstance(state, Bits | bytes | bytearray | memoryview):
            raise Fault(f"got {type(state).__name__} from `dump`, which must return bytes or Bits")
        length = state.width / 8 if isinstance(state, Bits) else memoryview(state).nbytes
        if length > most_bytes:
            raise InputError(
                f"the state of {self._algorithm.name} is over {most_bytes / 2**20:g} MiB, which is "
                "the most that an audit hands over. Audit it at a smaller size, with -p"
            )
        if most_bytes < math.inf:
            check_fits(length, _COPIES_IN_TRANSIT, self._remedy)
        return state if isinstance(state, Bits) else bytes(state)

    def _remedy(self) -> str:
        defaults = {name: each.default for name, each in self._algorithm.parameters.items()}
        return advice(self._plugin.arguments(seed=0), defaults)

    def _pickle(self, most_bytes: float) -> bytes:
        if not isinstance(self._object, Wrapper):
            return dump_object(self._object, self._code, most_bytes)
        try:
            return dump_object(self._object.sketch, self._code, most_bytes)
        except (TypeError, AttributeError, pickle.PicklingError) as error:
            raise Mistake(
                f"the sketch of {self._algorithm.name} cannot be pickled ({error}). "
                "Tell `plugin` how to save it, with dump= and load="
            ) from None

    @_within_memory
    def load(self, state: State) -> None:
        if not self._algorithm.pickled:
            self._object.load(state)
            return
        assert isinstance(state, bytes)
        if isinstance(self._object, Wrapper):
            self._object.sketch = load_object(self._code, state)
        else:
            self._object = load_object(self._code, state)


def size(state: State) -> int:
    return state.width if isinstance(state, Bits) else 8 * len(state)

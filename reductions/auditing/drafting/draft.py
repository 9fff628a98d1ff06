"""A scenario while a check writes it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from reductions.auditing.drafting.keys import Keys, uniform
from reductions.auditing.drafting.shapes import Own, Shape
from reductions.auditing.drafting.target import Target
from reductions.auditing.scenarios.scenario import (
    Ask,
    Dump,
    Handover,
    Label,
    Merge,
    Operation,
    Scenario,
    Update,
)
from reductions.streams import Stream
from reductions.tasks.detailed import as_rows

QUESTIONS = 200  # in each class, unless a check asks for another number
NEWEST, STRANGERS = "the newest item", "strangers"
BASIC = ("members", "the heaviest item", "the oldest item", NEWEST, STRANGERS)
_ALL_MEMBERS = 2**14
_MOST_REPEATS = 3  # in a filter without weights: a cuckoo filter has room for few copies of a key


class Draft:
    """A check may set `spelling`, `singly` and `changes`, which are the scenario's."""

    def __init__(self, target: Target, rng: np.random.Generator) -> None:
        self.target, self.rng = target, rng
        self.spelling: str | None = None
        self.singly = False
        self.changes: dict[int, dict[str, Any]] = {}
        self._seed = int(rng.integers(2**32))
        self._operations: list[Operation] = []
        self._streams: dict[int, list[Stream]] = defaultdict(list)
        self._kin = np.zeros(0, np.int64)  # further keys of the stream's family

    def scenario(self) -> Scenario:
        operations = tuple(self._operations)
        return Scenario(self._seed, operations, {}, self.changes, self.spelling, self.singly)

    def stream(self, shape: Shape, length: int, keys: Keys = uniform) -> Stream:
        """A stream of this shape whose items are these keys, in the order of their first coming."""
        stream = shape(self.target.task, self.rng, length)
        return stream if isinstance(shape, Own) else self.with_keys(stream, keys)

    def with_keys(self, stream: Stream, keys: Keys = uniform) -> Stream:
        target, task = self.target, self.target.task
        _, firsts, labels = np.unique(stream.items, return_index=True, return_inverse=True)
        ranks = np.argsort(np.argsort(firsts))[labels]
        wanted = max(1, min(len(firsts), target.room(structured=keys is not uniform)))
        spare = 0 if keys is uniform or not task.asks_items else QUESTIONS
        drawn = keys(self.rng, wanted + spare, task.n)
        used = min(wanted, len(drawn) - len(drawn) // 4 * bool(spare))
        self._kin = drawn[used:]
        stream = Stream(drawn[ranks % used], stream.weights)
        if task.capacity is not None and not target.terms.weighted:
            stream = stream[stream.running_counts() <= _MOST_REPEATS]
        return task.completed(stream, self.rng) if len(stream) else stream

    def update(self, stream: Stream, sketch: int = 0) -> None:
        self._operations.append(Update(stream, sketch))
        self._streams[sketch].append(stream)

    def hand_over(self, sketch: int = 0) -> None:
        self._operations.append(Handover(sketch))

    def dump(self, sketch: int = 0) -> None:
        self._operations.append(Dump(sketch))

    def merge(self, other: int, sketch: int = 0) -> None:
        self._operations.append(Merge(other, sketch))
        self._streams[sketch] += self._streams[other]

    def ask(self, when: str = "", count: int = QUESTIONS, only: Collection[str] = ()) -> None:
        """Queries sketch 0. Each class of items is asked about apart; `only` picks from BASIC."""
        task = self.target.task
        if not task.arity:
            self._operations.append(Ask(np.zeros((1, 0), np.int64), label=Label(when)))
            return
        count = min(count, task.most_questions or count)
        for about, items in self._classes(count, everything=not only) if task.asks_items else ():
            if not only or about in only:
                self.ask_about(items, about, when)
        if task.numeric and set(only) != {STRANGERS}:
            for about, asked in task.question_classes(
                task.exact(self._streams[0]), self.rng, count
            ):
                self._operations.append(Ask(as_rows(asked, task.arity), label=Label(when, about)))

    def ask_about(self, items: Array, about: str, when: str = "") -> None:
        if self.target.task.asks_items and len(items):
            questions = items[: self.target.task.most_questions].reshape(-1, 1)
            self._operations.append(Ask(questions, label=Label(when, about)))

    def _classes(self, count: int, everything: bool) -> Iterator[tuple[str, Array]]:
        rng, n, stream = self.rng, self.target.task.n, Stream.joined(self._streams[0])
        x = stream.summed()

        def some(items: Array, most: int = count) -> Array:
            return items if len(items) <= most else rng.choice(items, most, replace=False)

        def absent(items: Array) -> Array:
            return np.extract((items >= 0) & (items < n) & (x.at(items) == 0), items)

        there = x.at(stream.items) != 0 if self.target.deletes else np.ones(len(stream), bool)
        present, sizes = stream.items[there], np.abs(x.weights)
        # Where a single missed member refutes the claim, a thorough look asks about them all.
        strict = self.target.task.capacity and (
            self.target.has("one_sided") or not self.target.delta
        )
        yield "members", some(x.items, _ALL_MEMBERS if strict and count >= QUESTIONS else count)
        if sizes.max(initial=0) > 1:
            yield "the heaviest item", x.items[[sizes.argmax()]]
        yield "the oldest item", present[:1]
        yield NEWEST, present[-1:]
        yield STRANGERS, absent(uniform(rng, count, n))
        if not everything:
            return
        yield "deleted items", some(np.unique(stream.items[~there]))
        yield "the keys next in line", absent(self._kin[:32])
        yield "other keys of the same kind", absent(self._kin)
        if not self.target.has_bad_inputs:
            yield "the ends of the universe", absent(np.unique([0, n - 1]))
        if len(x):
            members = rng.choice(x.items, count)
            yield "keys next to members", absent(np.unique(members + rng.choice([-1, 1], count)))
            flipped = members ^ (1 << rng.integers(max(1, (n - 1).bit_length()), size=count))
            yield "keys one bit away from members", absent(np.unique(flipped))

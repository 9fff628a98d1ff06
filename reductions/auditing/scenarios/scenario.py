"""A scenario is plain data: a list of operations on sketches, which are numbered from 0."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from commgames.coding.compiled import Array
from reductions.streams import Stream


class Label(NamedTuple):
    """A class of questions: the moment in a scenario, and what is asked about."""

    when: str = ""
    about: str = ""


@dataclass(frozen=True, eq=False)
class Update:
    stream: Stream
    sketch: int = 0


@dataclass(frozen=True, eq=False)
class Ask:
    """Each row of `questions` has the arguments of one `query`."""

    questions: Array
    sketch: int = 0
    label: Label = field(default_factory=Label)


@dataclass(frozen=True, eq=False)
class Handover:
    """`dump`, then `load` on a new instance in the other process."""

    sketch: int = 0


@dataclass(frozen=True, eq=False)
class Dump:
    """`dump`, after which the same instance goes on."""

    sketch: int = 0


@dataclass(frozen=True, eq=False)
class Merge:
    """If `other` is in the other process, it is handed over first."""

    other: int
    sketch: int = 0


Operation = Update | Ask | Handover | Dump | Merge


@dataclass(frozen=True, eq=False)
class Scenario:
    """A sketch is built when an operation first names it.

    `params` replace the audit's parameters, for the judge too. `changes` replace the arguments of
    single sketches. With several passes, all operations before the first query are repeated.
    """

    seed: int
    operations: tuple[Operation, ...]
    params: Mapping[str, Any] = field(default_factory=dict)
    changes: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    spelling: str | None = None
    singly: bool = False  # whether `update_many` and `query_many` go unused
    like_a_trial: bool = False  # whether each update comes whole, and each question alone
    old_coins: bool = False  # whether the global generators are seeded as for a version 1 witness

    def but(self, operations: "list[Operation] | tuple[Operation, ...]") -> Self:
        return replace(self, operations=tuple(operations))

    @property
    def updates(self) -> list[Update]:
        return [each for each in self.operations if isinstance(each, Update)]

    @property
    def length(self) -> int:
        return sum(len(update.stream) for update in self.updates)

    @property
    def beyond_updates(self) -> str | None:
        """What else it does before its last query: "merge", "handover", "query" or nothing."""
        kinds = {type(each) for each in self.operations[:-1]}
        names = {Merge: "merge", Handover: "handover", Dump: "handover", Ask: "query"}
        return next((name for kind, name in names.items() if kind in kinds), None)

    def up_to(self, label: Label, earlier_queries: bool = True) -> Self | None:
        """The scenario that ends with this class of questions, and asks no other at that moment."""
        kept: list[Operation] = []
        for each in self.operations:
            if isinstance(each, Ask) and each.label == label:
                return self.but([*kept, each])
            if not isinstance(each, Ask) or (earlier_queries and each.label.when != label.when):
                kept.append(each)
        return None

    def unbroken(self) -> Self:
        """The same without `dump` and `load`."""
        return self.but([each for each in self.operations if not isinstance(each, Handover | Dump)])

    def plain(self) -> Self:
        """One sketch gets the stream that the last operation's stands for, and only its queries."""
        streams: dict[int, list[Stream]] = defaultdict(list)
        for each in self.operations:
            if isinstance(each, Update):
                streams[each.sketch].append(each.stream)
            elif isinstance(each, Merge):
                streams[each.sketch] += streams[each.other]
        last = self.operations[-1]
        operations: list[Operation] = [Update(stream) for stream in streams[last.sketch]]
        operations += [replace(last, sketch=0)] if isinstance(last, Ask) else []
        return replace(self.but(operations), changes={})

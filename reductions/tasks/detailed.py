"""A task with the further details that an audit and `stream` go by.

The catalogue's tasks state them. For a user's task, `own.py` supplies cautious ones.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError
from commgames.core.game import as_index
from commgames.core.mistakes import shown
from commgames.core.plain import plain
from reductions.streams import Model, Stream
from reductions.tasks.task import Task

Question = tuple[Any, ...]  # the arguments of `query`


class DetailedTask(Task):
    """Its methods get the stream as `exact` makes it: by default the vector x that it sums to."""

    model: ClassVar[Model] = "turnstile"
    weighted = True

    origin: ClassVar[type[Task] | None] = None  # the user's class that it stands for
    arity: ClassVar[int] = 0  # of `query`
    asks_items: ClassVar[bool] = False  # whether a query's one argument is an item
    names_items: ClassVar[bool] = False  # whether replies hold items
    numeric: ClassVar[bool] = False  # whether an item's value matters, so that no text can be one
    ignores_repeats: ClassVar[bool] = False  # whether a second insertion changes no answer
    ordered: ClassVar[bool] = False  # whether the answer may depend on the updates' order
    merges: ClassVar[bool] = True  # whether two sketches can stand for one stream
    has_sides: ClassVar[bool] = False  # whether `understates` means anything
    fixes_length: ClassVar[bool] = False  # whether a query comes only after `longest` insertions
    length_follows_n: ClassVar[bool] = False  # whether what matters of `length` is length − n
    # For text as items. None if hashing them is unsound.
    least_hashed_universe: ClassVar[int | None] = 2**32
    # At one moment and of one class. Where there is a limit, judging each reads the whole stream.
    most_questions: ClassVar[int | None] = None
    shapes: ClassVar[Sequence[Shape]] = ()  # of the update time: see update_time.py

    def exact(self, streams: Iterable[Stream] = ()) -> Stream:
        """All that the answers depend on, after these streams one after the other."""
        return Stream.joined(streams).summed()

    def seeded(self, seed: int) -> Self:
        """The same task, in which `solve` draws with this seed if it draws at all."""
        return self

    def received(self, reply: Any) -> Any:
        """A plug-in's reply as the judge and a reduction get it."""
        return plain(reply)

    def accepts(self, x: Stream, question: Question, reply: Any) -> bool:
        return self.judge(x, *question, reply)

    def expected(self, x: Stream, question: Question) -> Any:
        """What a witness shows beside a wrong reply."""
        return plain(self.solve(x, *question))

    def mistakes(self, x: Stream, questions: Array, replies: Sequence[Any]) -> Array:
        """Which replies `judge` rejects. Each row of `questions` is one."""
        asked = zip(questions.tolist(), replies, strict=True)
        return np.array([not self.accepts(x, *pair) for pair in asked], bool)

    def understates(self, x: Stream, questions: Array, replies: Sequence[Any]) -> Array:
        """Which replies err to the side that a `one_sided` algorithm never errs to."""
        return np.zeros(len(replies), bool)

    def strain(self, x: Stream, reply: Any) -> float | None:
        """For a query with no arguments: its error, as a multiple of the most that is allowed."""
        return None

    def state_floors(self) -> Sequence[Floor]:
        """Floors on the largest state of a one-pass algorithm, over all streams and moments.

        Trials may never meet that state, so these give no verdict.
        """
        return ()

    @property
    def full(self) -> int:
        return 2**11

    @property
    def reach(self) -> int:
        """The length of the longest streams that are worth judging."""
        return max(2**20, self.full)

    @property
    def capacity(self) -> int | None:
        """The most non-zero entries that the promise allows at any time."""
        return None

    @property
    def longest(self) -> int | None:
        """The most insertions that the promise allows."""
        return None

    def completed(self, stream: Stream, rng: np.random.Generator) -> Stream:
        """A stream like this one that the task admits."""
        if not self.fixes_length:
            return stream
        return Stream(np.resize(stream.singly().items, self.longest or 0))

    def resized(self, length: int) -> dict[str, Any]:
        """Where the task fixes the length: the parameters that ask for this one."""
        return {"length": length}

    def giant(self, light: int) -> int:
        """A count at which one item just matters, among so many that come once."""
        return max(1, light)

    def renamed(self, reply: Any, name_of: Callable[[int], Any]) -> Any:
        """The reply of a task that `names_items`, with each item replaced by its name."""
        if isinstance(reply, dict):
            return {name_of(int(item)): value for item, value in reply.items()}
        if isinstance(reply, list):  # of items, or of items with estimates
            return [[name_of(p[0]), *p[1:]] if isinstance(p, list) else name_of(p) for p in reply]
        return None if reply is None else name_of(reply)

    def example(self, rng: np.random.Generator, length: int, skewed: bool) -> Stream:
        """Insertions of random items: each about equally often, or with a few heavy ones."""
        items = rng.integers(self.n, size=length)
        if skewed and length:
            items = items[np.minimum(rng.zipf(1.5, size=length), length) - 1]
        return Stream(items)

    def draw(self, distribution: str, rng: np.random.Generator, length: int) -> Stream:
        """A stream from one of its own distributions."""
        stream: Stream = getattr(self, self.distributions[distribution])(rng, length)
        return stream

    def questions(self, x: Stream, rng: np.random.Generator, /) -> list[Question]:
        """Queries that together look at most of the state."""
        if not self.asks_items:
            return [()]
        heavy = x.items[np.argsort(-np.abs(x.weights), kind="stable")[:4]]
        items = [heavy, x.items[-4:], rng.permutation(x.items)[:200], rng.integers(self.n, size=50)]
        return [(item,) for item in dict.fromkeys(np.concatenate(items).tolist())]

    def question_classes(
        self, x: Stream, rng: np.random.Generator, count: int
    ) -> Iterator[tuple[str, list[Question]]]:
        """Kinds of question that are judged apart, besides the hunt's own kinds of item."""
        return iter(())

    def check_question(self, question: Question) -> None:
        if len(question) != self.arity:
            wanted = f"{self.arity} argument{'s' * (self.arity != 1)}"
            raise InputError(f"a query of the task {self.name} takes {wanted}, not {len(question)}")
        if self.asks_items and as_index(question[0], self.n) is None:
            raise InputError(f"an item is a whole number below {self.n}, not {shown(question[0])}")


def as_rows(questions: Sequence[Sequence[Any]], arity: int) -> Array:
    """Questions as the rows of an array, in which each argument keeps its type."""
    kinds = {type(argument) for question in questions for argument in question}
    small = kinds <= {int} and all(abs(each) < 2**63 for row in questions for each in row)
    kind = np.int64 if small else float if kinds == {float} else object
    return np.array(questions, kind).reshape(len(questions), arity)

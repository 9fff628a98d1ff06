"""Running an algorithm on a file of items, or of items and weights."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from commgames.core.errors import InputError
from commgames.core.parameters import Parameter
from commgames.core.plain import plain
from reductions.adapters.direct import configure_alone
from reductions.plugins.algorithm import Algorithm
from reductions.plugins.instance import Instance
from reductions.stream_files.first_line import FirstLine
from reductions.stream_files.hints import Hints
from reductions.stream_files.questions import Query, read_questions
from reductions.stream_files.sizes import hashing_notes, implied_sizes
from reductions.stream_files.source import Source
from reductions.stream_files.updates import UpdateFile
from reductions.streams import Stream
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.sample import Sample

_MOST_REPEATS = 2**16
_ROOM_FOR_TEXT = 2**32  # whoever asks for a smaller universe has numbered the items


class ItemFeed:
    def __init__(
        self,
        source: Source,
        algorithm: Algorithm,
        params: Mapping[str, Any],
        hints: Hints,
        query: Sequence[Query],
        seed: int,
    ) -> None:
        hints = _for_task(hints, algorithm.task, params)
        self._data, self._seed, self._empty = UpdateFile(source, hints), seed, True
        sizes = implied_sizes(self._data, algorithm, params, query)
        self.plugin = configure_alone(algorithm, {**sizes, **params})
        task = self.plugin.task
        self._notes = hashing_notes(self._data, task)
        self._asked = read_questions(task, query, lambda item: self._data.item(item, task.n, seed))
        if task.arity and not self._asked:
            what = "name items" if task.asks_items else "give a query's arguments"
            self._notes.append(f"nothing was asked: {what} with --query")

    @property
    def notes(self) -> list[str]:
        return self._data.notes + self._notes

    @property
    def first_line(self) -> FirstLine | None:
        return self._data.first_line

    def one_pass(self, instance: Instance) -> int:
        """Returns the number of updates."""
        algorithm, task, updates = self.plugin.algorithm, self.plugin.task, 0
        deletions = "insert-only" not in (algorithm.model, task.model)
        weighted = algorithm.weighted and task.weighted
        repeats = not (weighted or task.ignores_repeats)
        for batch in self._data.batches(task.n, self._seed, deletions, repeats):
            updates += len(batch)
            self._empty = self._empty and not batch.weights.any()
            if not (weighted or repeats):
                batch = Stream(batch.items[batch.weights > 0])
            elif task.numeric:  # a library may take an item of weight 0 for its minimum
                batch = batch[batch.weights != 0]
            for piece in map(Stream.singly, _bounded(batch)) if repeats else [batch]:
                instance.update(piece)
        return updates

    def answer(self, instance: Instance) -> Any:
        task = self.plugin.task
        if task.numeric and self._empty and not task.admits(Stream()):
            self._notes.append(f"there are no items, so the task {task.name} has no answer")
            return dict.fromkeys(self._asked) if task.arity else None
        if task.arity:
            return {written: plain(instance.query(asked)) for written, asked in self._asked.items()}
        # A reservoir holds k samples, of which its query gives only one.
        sample = instance.attribute("sample")
        several = (
            isinstance(task, Sample) and callable(sample) and self.plugin.values.get("k", 1) != 1
        )
        replies = plain(sample() if several else [instance.query(())])
        if self._data.shows_items_as_written and task.names_items:
            replies = self._as_written(replies)
        return replies if several else replies[0]

    def _as_written(self, replies: list[Any]) -> list[Any]:
        """Another pass finds the texts behind the hashes. Of several, the heaviest is meant."""
        task = self.plugin.task
        named: list[int] = []
        for reply in replies:
            task.renamed(reply, named.append)
        texts = {item: Counter[str]() for item in named}
        for written, item, weight in self._data.updates(task.n, self._seed):
            if item in texts:
                texts[item][written] += weight

        def heaviest(item: int) -> str | None:
            return max(texts[item], key=lambda text: abs(texts[item][text]), default=None)

        return [task.renamed(reply, heaviest) for reply in replies]


def _for_task(hints: Hints, task: type[DetailedTask], params: Mapping[str, Any]) -> Hints:
    """Of the tasks on numbers, only a user's own that asks for weights expects them in a file."""
    if not task.numeric:
        n = Parameter("n", int).convert(params.get("n", _ROOM_FOR_TEXT))
        return replace(hints, hashable=bool(task.least_hashed_universe) and n >= _ROOM_FOR_TEXT)
    if hints.text:
        raise InputError(f"the task {task.name} needs numbered items, and takes no text")
    return replace(hints, numeric=True, measured=not (task.origin and task.weighted))


def _bounded(batch: Stream) -> Iterator[Stream]:
    """Where weights are not taken they become repeats, which must fit in memory."""
    if batch.weights.sum(dtype=float) <= _MOST_REPEATS:
        yield batch
        return
    for item, weight in zip(batch.items.tolist(), batch.weights.tolist(), strict=True):
        for done in range(0, weight, _MOST_REPEATS):
            yield Stream([item], min(_MOST_REPEATS, weight - done))

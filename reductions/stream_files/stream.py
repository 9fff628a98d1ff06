"""`stream`, as a Python function."""

import contextlib
import io
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from commgames.core.errors import Fault, InputError, as_bad_input
from commgames.core.numbers import counted, show_params
from commgames.core.parameters import Parameter
from commgames.core.textfiles import files_in
from commgames.measure.planning import Name, check_names
from commgames.measure.rows import FORMAT
from commgames.report.text.tables import wrap
from reductions.auditing.loading import locate
from reductions.plugins.algorithm import examine
from reductions.plugins.instance import Instance, size
from reductions.stream_files.first_line import FirstLine
from reductions.stream_files.hints import Hints
from reductions.stream_files.items import ItemFeed
from reductions.stream_files.questions import Query
from reductions.stream_files.sizes import unknown_sizes
from reductions.stream_files.source import Source, opened
from reductions.stream_files.spellings import TwoSpellings
from reductions.stream_files.strings import StringFeed
from reductions.tasks.strings.text import TextTask


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Where a query takes arguments, `answer` maps each query, as written, to its reply."""

    algorithm: str
    task: str
    params: dict[str, Any]
    seed: int
    updates: int
    answer: Any
    state_bits: int
    random_bits: int | None
    notes: list[str]
    format: int = FORMAT
    first_line: FirstLine | None = field(default=None, metadata={"optional": True})

    def __str__(self) -> str:
        coins = f", and {self.random_bits:,} random bits from the seed" if self.random_bits else ""
        params = f"{show_params(self.params)}, seed {self.seed}"
        lines = [
            f"answer: {json.dumps(self.answer, ensure_ascii=False)}",
            f"state: {counted(self.state_bits, 'bit')}{coins}",
            f"{self.algorithm} on {counted(self.updates, 'update')}: {params}",
            *([str(self.first_line)] if self.first_line else []),
        ]
        return "\n".join(wrap(line, rest="  ") for line in lines)


def stream(
    algorithm: Name,
    file: str | os.PathLike[str] = "-",
    *,
    params: Mapping[str, Any] | None = None,
    query: str | float | Sequence[Query] = (),
    seed: int = 0,
    separator: str | None = None,
    columns: str | None = None,
    skip: int | None = None,
    text: bool | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    binary: bool = False,
    pattern: str | bytes | None = None,
    pattern_file: str | os.PathLike[str] | None = None,
) -> Answer:
    """Run an algorithm on a file of updates, or on a string. See docs/streams.md."""
    loaded, params = examine(*locate(algorithm)), dict(params or {})
    task = loaded.task
    seed = Parameter("seed", int, low=0, high=2**32 - 1).convert(seed)
    skip = Parameter("skip", int, None, low=0).convert(skip)
    hints = Hints(separator, columns, skip, text, comments)
    passes = ["passes"] * ("next_pass" in loaded.methods)
    check_names(params, sorted({*task.parameters, *loaded.parameters, *passes} - {"seed"}))
    query = [query] if isinstance(query, str | int | float) else list(query)
    if query and not task.arity:
        raise InputError(f"a query of the task {task.name} takes no item")
    if pattern is not None and pattern_file is not None:
        raise InputError("give a pattern or a file that holds it, not both")
    string = issubclass(task, TextTask)
    if hints != Hints() if string else binary or pattern is not None or pattern_file is not None:
        reads = "one string, which has no columns" if string else "lines, and has no pattern"
        raise InputError(f"the task {task.name} reads {reads}")
    again = bool(string or passes or task.names_items or unknown_sizes(loaded, params))
    with files_in(encoding), contextlib.ExitStack() as stack:
        source, sought = stack.enter_context(opened(file, again)), None
        if pattern_file is not None:
            sought = stack.enter_context(opened(pattern_file, again=True))
        elif pattern is not None:
            sought = Source("the pattern", io.BytesIO(os.fsencode(pattern)))
        if string:
            return _run(StringFeed(source, sought, binary, loaded, params), seed)
        try:
            return _run(ItemFeed(source, loaded, params, hints, query, seed), seed)
        except TwoSpellings as clash:
            if not source.rereadable:
                raise InputError(str(clash)) from None
            source.raw.seek(0)
            feed = ItemFeed(source, loaded, params, replace(hints, codes=True), query, seed)
            answer = _run(feed, seed)
            return replace(answer, notes=[*answer.notes, clash.note])


def _run(feed: ItemFeed | StringFeed, seed: int) -> Answer:
    plugin, algorithm, updates, state_bits = feed.plugin, feed.plugin.algorithm, 0, 0
    try:
        with as_bad_input(algorithm.name):
            instance = Instance(plugin, seed)
            for done in range(plugin.passes):
                if done:
                    instance.next_pass()
                updates = feed.one_pass(instance)
                state_bits = max(state_bits, size(instance.dump()))
            answer, random_bits = feed.answer(instance), instance.attribute("random_bits")
    except Fault as fault:
        raise InputError(f"{algorithm.name} {fault}") from None
    unused = () if algorithm.promises else ("delta",)
    return Answer(
        algorithm=algorithm.name,
        task=algorithm.task.name,
        params={k: v for k, v in plugin.values.items() if v is not None and k not in unused},
        seed=seed,
        updates=updates,
        answer=answer,
        state_bits=state_bits,
        random_bits=random_bits if isinstance(random_bits, int) else None,
        notes=feed.notes,
        first_line=feed.first_line,
    )

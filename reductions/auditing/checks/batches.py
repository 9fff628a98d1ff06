"""`update` and `query` against `update_many` and `query_many`, which the other checks prefer."""

from collections.abc import Iterator

import numpy as np

from reductions.auditing.checks.check import Check, DoesNotApply, Family, writing
from reductions.auditing.drafting.draft import Draft
from reductions.auditing.drafting.keys import uniform
from reductions.auditing.drafting.shapes import Shape, ordinary, signed, unearthed
from reductions.auditing.drafting.target import Target


def _play(shape: Shape, length: int, batch: int | None, draft: Draft) -> None:
    """With no batch, all calls are single. Members and strangers are mixed, in no order."""
    stream, rng, draft.singly = draft.stream(shape, length), draft.rng, batch is None
    for start in range(0, len(stream), batch or len(stream) or 1):
        draft.update(stream[start : start + (batch or len(stream))])
    draft.ask(count=50)
    half = batch or 50
    mixed = np.append(stream.items[:half], uniform(rng, half, draft.target.task.n))
    draft.ask_about(rng.permutation(mixed), "members and strangers together")


def _families(target: Target) -> Iterator[Family]:
    algorithm = target.algorithm
    if (
        not (algorithm.batch_arguments or target.has("query_many"))
        or int not in algorithm.item_types
    ):
        raise DoesNotApply("it takes no batches")
    shapes = ordinary(target.task)
    shapes += [("deleting", unearthed)] * target.deletes
    shapes += [("signed", signed)] * (target.terms.model == "turnstile")
    short = target.full if target.task.fixes_length else min(60, target.full)
    ways: list[tuple[str, int | None, int]] = [("single calls", None, short)]
    ways += [("single calls, until full", None, target.full)]
    ways += [(f"batches of {batch}", batch, short) for batch in (1, 3, 50)]
    for kind, shape in shapes:
        for place, (way, batch, length) in enumerate(ways):
            write = writing(_play, shape, length, batch)
            name = f"{kind} streams in {way}"
            yield Family(name, write, 10 * length, questions=50, draws=2, core=place in (0, 4))


CHECK = Check("batches", "single calls, and small batches", _families)

"""The claim on streams of many orders and shapes, with deletions where the model has them."""

from collections.abc import Iterator

from reductions.auditing.checks.check import Check, Family, writing
from reductions.auditing.drafting.draft import Draft
from reductions.auditing.drafting.shapes import Shape, named
from reductions.auditing.drafting.target import Target


def _play(shape: Shape, length: int, draft: Draft) -> None:
    draft.update(draft.stream(shape, length))
    draft.ask()


def _families(target: Target) -> Iterator[Family]:
    full = target.full
    lengths = {full} if target.task.fixes_length else {min(20, full), min(200, full), full}
    for place, (name, shape) in enumerate(named(target.task, target.terms.model)):
        for length in sorted(lengths):
            yield Family(
                f"{name}, at size {length:,}",
                writing(_play, shape, length),
                2 * length if target.deletes else length,
                draws=2 if length == full else 3,
                core=place < 5 and length == max(min(lengths), min(200, full)),
            )


CHECK = Check("shapes", "{count} orders and shapes of streams", _families)

"""Merges that the contract says nothing about, so that a wrong result is only a note.

One with another seed or size should be refused, or else be right. And the merged sketch should not
share memory with the other, which its user may go on to update.
"""

from collections.abc import Iterator

from reductions.auditing.checks.check import Check, Family, writing
from reductions.auditing.checks.merges import (
    other_sketch,
    require_merges,
    stronger,
    two,
    usual_shape,
)
from reductions.auditing.drafting.draft import BASIC, Draft
from reductions.auditing.drafting.shapes import repeated
from reductions.auditing.drafting.target import Target


def _other_goes_on(length: int, draft: Draft) -> None:
    shape = usual_shape(draft.target)
    draft.update(draft.stream(shape, length // 4), sketch=1)
    draft.merge(1)
    draft.update(later := draft.stream(shape, length // 2), sketch=1)
    draft.ask(only=BASIC)
    draft.ask_about(later.items, "what only the other sketch got")


def _families(target: Target) -> Iterator[Family]:
    require_merges(target)
    algorithm, length = target.algorithm, min(4 * target.full, target.longest)
    free = algorithm.parameters.keys() - algorithm.merges_across
    sizes = [name for name in ("epsilon", "k", "phi", "s", "delta") if name in free][:1]
    others = {name: stronger(target, name) for name in (*sizes, *free & {"seed"})}
    # Another hash shows on items that are in both parts.
    shape = repeated if target.task.name == "distinct" else usual_shape(target)
    for name, value in others.items():
        for sketch, way in enumerate(("into", "of") if value is not None else ()):
            write = writing(two, shape, length, (1, 1), changes={sketch: {name: value}})
            merge = f"a merge {way} {other_sketch(name, value)}"
            yield Family(merge, write, length, draws=2, core=bool(sketch), may="refuse")
    if not target.task.fixes_length:
        write = writing(_other_goes_on, min(target.full, 200))
        yield Family("updates to the other sketch after a merge", write, 200, draws=2, may="refuse")


CHECK = Check("mismatches", "merges that it need not take", _families, binding=False)

"""A merge with another seed or size should be refused, or else be right.

The contract promises the algorithm equal arguments, so a wrong result here is only a note.
"""

from collections.abc import Iterator

from commgames.core.numbers import show_value
from reductions.auditing.checks.check import Check, DoesNotApply, Family, writing
from reductions.auditing.checks.merges import require_merges, stronger, two, usual_shape
from reductions.auditing.drafting.shapes import repeated
from reductions.auditing.drafting.target import Target


def _families(target: Target) -> Iterator[Family]:
    require_merges(target)
    algorithm, length = target.algorithm, min(4 * target.full, target.longest)
    free = algorithm.parameters.keys() - algorithm.merges_across
    sizes = [name for name in ("epsilon", "k", "phi", "s", "delta") if name in free][:1]
    others: dict[str, object] = {name: stronger(target, name) for name in sizes}
    others |= {"seed": 2**31 + 1} if "seed" in free else {}
    if not others:
        raise DoesNotApply("it takes no seed or size")
    # Another hash shows on items that are in both parts.
    shape = repeated if target.task.name == "distinct" else usual_shape(target)
    for name, value in others.items():
        other = "another seed" if name == "seed" else f"{name} = {show_value(value)}"
        for sketch, way in enumerate(("into", "of")):
            write = writing(two, shape, length, (1, 1), changes={sketch: {name: value}})
            name_of_family = f"a merge {way} a sketch with {other}"
            yield Family(name_of_family, write, length, draws=2, core=bool(sketch), may="refuse")


CHECK = Check("mismatches", "merges with another seed or size", _families, binding=False)

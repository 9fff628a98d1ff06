"""Lower bounds on the update time of non-adaptive sketches that take deletions.

An update probes at most t of the sketch's S cells, each of Θ(log n) bits. The randomised bounds are
for δ from n^−O(1) to a constant below 1/2. docs/compression.md explains them.
"""

from collections.abc import Sequence

from commgames.core.bounds import Shape


def _shapes(queries: str, randomised: str, deterministic: str) -> tuple[Shape, ...]:
    """Bob's number of queries is the paper's k. Only its logarithm matters, up to a constant."""
    paper, spread = "Larsen, Nelson and Nguyễn 2015", "log2(e*S/t)"
    confidence = f"min(log2(1/delta)**0.5, log2(1/delta) / log2({queries})**0.5)"
    return (
        Shape("Ω", f"{confidence} / {spread}**0.5", "randomised", f"{paper}, {randomised}"),
        Shape("Ω", f"log2(n) / {spread}", "deterministic", f"{paper}, {deterministic}"),
    )


# Bob either checks every item at each of Θ(t) levels, or asks for each level's item at once.
BY_CHECKING = _shapes("n", "Theorem 7", "Theorem 8")
BY_LISTING = _shapes("t", "Corollary 9", "Corollary 9")


def shape_lines(shapes: Sequence[Shape]) -> list[str]:
    lines = ["A non-adaptive sketch with deletions probes t of its S cells in an update:"]
    for shape in shapes:
        lines += [f"t = {shape}", f"  if it is {shape.model} [{shape.source}]"]
    return lines if shapes else []

"""Run the best and the published protocol at each size, and write docs/protocols.md."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pages import DOCS, rewrite
from tabulate import tabulate

import commgames
from commgames.core.numbers import show_params

TRIALS = 4000
HEADERS = ("game", "size", "δ", "best", "bits", "error", "published", "bits")


@dataclass(frozen=True)
class Line:
    game: str
    size: dict[str, int]
    delta: float
    best: str
    published: str
    model: str = "one-way"
    distribution: str | None = None  # without one, the claim is tested on all
    limits: dict[str, Any] = field(default_factory=dict)


def lines() -> Iterator[Line]:
    yield Line("augmented-indexing", {"n": 1000, "m": 2}, 0.125, "trellis-code", "covering-code")
    yield Line("augmented-indexing", {"n": 1000, "m": 16}, 0.125, "trellis-code", "covering-code")
    yield Line(
        "sparse-indexing", {"n": 2**32, "k": 1000}, 2**-7, "linear-system", "random-supersets"
    )
    relation = ("universal-relation", {"n": 2**20})
    yield Line(*relation, 0.01, "checked-levels", "sampled-syndromes")
    yield Line(*relation, 0.01, "level-hashes", "estimate-then-syndrome", "two rounds", "single")
    yield Line(*relation, 0.01, "bayesian-search", "tree-walk", "any rounds", "single")
    yield Line(*relation, 0, "tardos-zwick-one", "tardos-zwick-one", "two rounds", "single")
    yield Line("find-common-element", {"m": 4000, "s": 16}, 0, "bch-syndrome", "bch-syndrome")
    for game in ("first-mismatch", "greater-than"):
        strings = (game, {"n": 2**16}, 0.01)
        yield Line(*strings, "bayesian-search", "tree-walk", "any rounds", "uniform-position")
        for rounds, model in ((16, "16 rounds"), (3, "three rounds"), (2, "two rounds")):
            yield Line(
                *strings,
                "prefix-hashes",
                "block-search",
                model,
                "uniform-position",
                {"rounds": rounds},
            )
    yield Line("parity-difference", {"n": 2**16}, 0, "parity-search", "parity-search", "any rounds")
    small_sets = ("sparse-disjointness", {"n": 2**32, "k": 1000}, 0.01)
    yield Line(*small_sets, "hastad-wigderson", "hastad-wigderson", "any rounds", "balanced")


def measure(line: Line, trials: int) -> list[str]:
    options: dict[str, Any] = {"distribution": line.distribution, "progress": False}
    params = {**line.size, "delta": line.delta, **line.limits}
    [best] = commgames.run(line.game, line.best, params=params, trials=trials, **options)
    [published] = commgames.run(line.game, line.published, params=params, trials=20, **options)
    if {best.verdict, published.verdict} != {"consistent"}:
        raise SystemExit(f"{line.game}: {best.reason} {published.reason}")
    mean = f" (mean {best.bits_mean:,.0f})" if best.bits_mean < 0.99 * best.bits_max else ""
    return [
        f"{line.game}, {line.model}",
        show_params(line.size),
        f"{line.delta:.3g}",
        f"`{line.best}`",
        f"{best.bits_max:,}{mean}",
        f"{best.error:.4f}",
        f"`{line.published}`",
        f"{published.bits_max:,}",
    ]


if __name__ == "__main__":
    table = (measure(line, TRIALS) for line in lines())
    rewrite(DOCS / "protocols.md", tabulate(table, HEADERS, "github", disable_numparse=True))

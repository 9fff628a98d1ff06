"""Run the published and the tuned protocol at each size, and write docs/protocols.md."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pages import DOCS, rewrite
from tabulate import tabulate

import commgames
from commgames.core.numbers import show_params

TRIALS, TRIALS_BESIDE = 4000, 20  # the second is for a published protocol beside a tuned one
HEADERS = ("game", "size", "δ", "published protocol", "bits", "tuned protocol", "bits")


@dataclass(frozen=True)
class Line:
    game: str
    size: dict[str, int]
    delta: float
    tuned: str | None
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
    yield Line(*relation, 0, None, "tardos-zwick-one", "two rounds", "single")
    yield Line("find-common-element", {"m": 4000, "s": 16}, 0, None, "bch-syndrome")
    strings = ("first-mismatch", {"n": 2**16}, 0.01)
    yield Line(*strings, "bayesian-search", "tree-walk", "any rounds", "uniform-position")
    for rounds, model in ((16, "16 rounds"), (3, "three rounds"), (2, "two rounds")):
        limits = {"rounds": rounds}
        yield Line(*strings, "prefix-hashes", "block-search", model, "uniform-position", limits)
    yield Line("parity-difference", {"n": 2**16}, 0, None, "parity-search", "any rounds")
    small_sets = ("sparse-disjointness", {"n": 2**32, "k": 1000}, 0.01)
    yield Line(*small_sets, None, "hastad-wigderson", "any rounds", "balanced")


def played(line: Line, protocol: str, trials: int, with_mean: bool = True) -> list[str]:
    """The protocol's name, and its bits."""
    options: dict[str, Any] = {"distribution": line.distribution, "progress": False}
    params = {**line.size, "delta": line.delta, **line.limits}
    [row] = commgames.run(line.game, protocol, params=params, trials=trials, **options)
    if row.verdict != "consistent":
        raise SystemExit(f"{line.game} by {protocol}: {row.reason}")
    varies = with_mean and row.bits_mean < 0.99 * row.bits_max
    return [f"`{protocol}`", f"{row.bits_max:,}" + f" (mean {row.bits_mean:,.0f})" * varies]


def measure(line: Line, trials: int) -> list[str]:
    setting = [f"{line.game}, {line.model}", show_params(line.size), f"{line.delta:.3g}"]
    if line.tuned is None:
        return [*setting, *played(line, line.published, trials), "-", "-"]
    published = played(line, line.published, TRIALS_BESIDE, with_mean=False)
    return [*setting, *published, *played(line, line.tuned, trials)]


if __name__ == "__main__":
    table = (measure(line, TRIALS) for line in lines())
    rewrite(DOCS / "protocols.md", tabulate(table, HEADERS, "github", disable_numparse=True))

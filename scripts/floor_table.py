"""Write the table of docs/floors.md: each game's highest floor, beside its shortest protocol."""

import contextlib
import math
from dataclasses import dataclass
from typing import Any

from pages import DOCS, rewrite
from tabulate import tabulate

from commgames import Game, InputError, Protocol
from commgames.catalogue.registry import find, protocols_for
from commgames.core.game import floors_of
from commgames.core.numbers import counted, show_params

HEADERS = ("game", "model", "floor", "distribution", "shortest protocol", "bits", "ratio")
_ANY, _DELTA = 10**6, 0.01
_ROUNDS_TO_TRY = (2, 4, 8, 16, 32)  # where any number is allowed


@dataclass(frozen=True)
class Line:
    """One round stands for one way."""

    game: str
    size: dict[str, Any]
    rounds: int = 1
    delta: float = _DELTA


LINES = [
    Line("augmented-indexing", {"n": 1000, "m": 2}, delta=0.125),
    Line("indexing", {"n": 1000, "m": 2}, delta=0.125),
    Line("sparse-indexing", {"n": 2**32, "k": 1000}, delta=2**-7),
    Line("equality", {"n": 2**10}),
    Line("disjointness", {"n": 2**10}),
    Line("sparse-disjointness", {"n": 2**32, "k": 256}),
    *(Line("universal-relation", {"n": 2**20}, rounds) for rounds in (1, 2, _ANY)),
    Line("universal-relation", {"n": 2**20}, delta=0),
    *(Line("find-common-element", {"m": 4000, "s": 16}, delta=delta) for delta in (_DELTA, 0)),
    *(
        Line(game, {"n": 2**16}, rounds)
        for game in ("first-mismatch", "greater-than")
        for rounds in (1, 2, 3, _ANY)
    ),
    Line("parity-difference", {"n": 2**16}, _ANY),
    Line("transmit", {"n": 2**16}, _ANY),
    Line("relay", {"n": 2**14, "t": 4}),
    Line("correlation-sign", {"n": 2**10, "levels": 8}),
    Line("inner-product", {"n": 2**10}, _ANY),
    Line("gap-hamming", {"n": 2**10}),
]


def shortest(game: Game, line: Line) -> Protocol:
    fitting = []
    for cls in protocols_for(type(game)):
        for rounds in _ROUNDS_TO_TRY if line.rounds == _ANY else [line.rounds]:
            with contextlib.suppress(InputError):
                built = cls.build({"delta": line.delta, "rounds": rounds}, game)
                if line.rounds == 1:
                    last = game.parties[-1]
                    fits = built.rounds == len(game.parties) - 1 and built.answerer == last
                else:
                    fits = (built.rounds or _ANY) <= line.rounds
                fitting += [built] * (fits and (built.claimed_error or 0) <= line.delta)
    return min(fitting, key=lambda protocol: protocol.stated_bits() or math.inf)


def cells(line: Line) -> list[str]:
    game = find("game", line.game, Game).build(line.size)
    floor, distribution = max(
        (
            (floor.at(line.delta), name)
            for name in game.distributions
            for floor in floors_of(game, name)
            if floor.applies(rounds=line.rounds, one_way=line.rounds == 1, exact=not line.delta)
        ),
        key=lambda pair: pair[0],
    )
    best = shortest(game, line)
    bits = best.stated_bits() or 0
    model = {1: "one-way", _ANY: "any rounds"}.get(line.rounds) or counted(line.rounds, "round")
    return [
        f"{line.game}, {show_params(line.size)}",
        model + f", {show_params({'δ': line.delta})}" * (line.delta != _DELTA),
        f"{math.floor(floor * 10) / 10:,}",
        f"`{distribution}`",
        f"`{best.name}`",
        f"{bits:,}",
        f"{bits / floor:.2f}" if bits < 3 * floor else f"{bits / floor:.1f}",
    ]


def table() -> str:
    return tabulate(map(cells, LINES), HEADERS, "github", disable_numparse=True)


if __name__ == "__main__":
    rewrite(DOCS / "floors.md", table())

import functools
import math
import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from commgames.core.channel import Channel
from commgames.core.errors import InputError, unknown
from commgames.core.game import Game
from commgames.core.listing import frozen, lists_inputs
from commgames.core.parameters import parameter
from commgames.core.protocol import Protocol
from commgames.core.tabulating import Table, answering, tabulate
from commgames.matrices.analysis import MODELS, Analysis
from commgames.matrices.deadline import Deadline
from commgames.matrices.depth import Depth
from commgames.matrices.matrix import ALICE, BOB
from commgames.matrices.trees import Tree, depth_of, everything, rounds_of

SECONDS = 50


class Optimal(Protocol):
    """The shortest deterministic protocol for a small game, found by a search.

    Both parties walk down one tree, which depends on the game alone. It plays only if it is named.
    """

    name = "optimal"
    game: Game
    example: ClassVar[dict[str, int]] = {"n": 3}

    measure: str = parameter("channel", "what is to be least: channel, deterministic or one-way")

    cost = "depth"
    claimed_error = 0.0
    evidence = "proved"
    coins = "none"

    @classmethod
    def fits(cls, game: type[Game]) -> bool:
        return lists_inputs(game)

    def validate(self) -> None:
        if self.measure not in MODELS:
            raise unknown("measure", self.measure, MODELS)

    @functools.cached_property
    def _found(self) -> tuple[Tree, int | None]:
        """The tree, and who answers."""
        deadline = Deadline(SECONDS)
        analysis = analysis_of(self.game, tabulate(self.game))
        analysis.find_quick_bounds(deadline)
        depth = analysis.find_depth(self.measure, deadline)
        if depth.lower < depth.upper:
            raise InputError(
                f"{self.game.name} is too large to find the optimal protocol, which takes from "
                f"{depth.lower} to {depth.upper} bits. In Python, `solve(…).protocol` is the best "
                "that was found"
            )
        return depth.tree, depth.answerer

    @property
    def depth(self) -> int:
        """the depth of the tree"""
        return depth_of(self._found[0])

    @property
    def rounds(self) -> int:
        return rounds_of(self._found[0])

    @property
    def answerer(self) -> str:
        party = self._found[1]
        return self.game.answerers[-1] if party is None else self.game.parties[party]

    async def play(self, party: str, own: Any, channel: Channel) -> Any:
        table, me = tabulate(self.game), self.game.parties.index(party)
        merged = table.merged
        place = merged.place[me][(table.xs, table.ys)[me].place(own)]
        tree, possible = self._found[0], everything(merged.matrix)
        while tree:
            if tree.speaker == me:
                channel.send(value := int(tree.message[place]), bits=tree.bits)
            else:
                value = await channel.receive(bits=tree.bits)
            possible = tree.narrow(possible, value)
            tree = tree.after[value]
        if party != self.answerer:
            return None
        line = ([place], possible[BOB]) if me == ALICE else (possible[ALICE], [place])
        return table.answers[merged.matrix.answer_on(*line) or 0]


def playing(table: Table, depths: Mapping[str, Depth]) -> type[Protocol]:
    """The protocol that plays trees which have been found already."""
    found = {name: (depth.tree, depth.answerer) for name, depth in depths.items()}
    exact = {name for name, depth in depths.items() if depth.lower == depth.upper}

    class Found(Optimal):
        __doc__ = Optimal.__doc__
        name = "optimal" if "channel" in exact else "best-found"

        def validate(self) -> None:
            super().validate()
            own, solved = tabulate(self.game).matrix, table.matrix
            if own.choices != solved.choices or not np.array_equal(own.kinds, solved.kinds):
                raise InputError(f"this protocol was not found for {self.game!r}")

        @property
        def title(self) -> str:
            return "optimal" if self.measure in exact else "best-found"

        @property
        def _found(self) -> tuple[Tree, int | None]:
            return found[self.measure]

    return Found


def analysis_of(game: Game, table: Table) -> Analysis:
    return Analysis(table.merged.matrix, as_numbers(table.answers), answering(game))


def as_numbers(answers: Sequence[Any]) -> list[int]:
    """Whole numbers for the ranks. Two answers, or those that are no numbers, are 0, 1, …"""
    values: list[Any] = [frozen(answer) for answer in answers]
    if len(values) == 2 or not all(
        isinstance(value, numbers.Rational) or (isinstance(value, float) and math.isfinite(value))
        for value in values
    ):
        return list(range(len(values)))
    exact = [Fraction(str(value) if isinstance(value, float) else value) for value in values]
    scale = math.lcm(*(value.denominator for value in exact))
    return [int(value * scale) for value in exact]

"""The rows of the command `solve`. docs/solve.md explains the measures and their witnesses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from commgames.coding.packing import ceil_log2
from commgames.core.game import Game
from commgames.core.plain import plain
from commgames.core.tabulating import Table, answering
from commgames.matrices.analysis import Analysis
from commgames.matrices.covers import Cover
from commgames.matrices.depth import MOST_SEARCHED, Depth
from commgames.matrices.matrix import ALICE, BOB, Cell
from commgames.matrices.randomised import Found
from commgames.matrices.trees import Rectangle, everything, leaves
from commgames.measure.every_pair import as_text
from commgames.measure.rows import FORMAT

MEANINGS = {
    "deterministic": "the fewest bits, if they alone must tell the answer",
    "channel": "the fewest bits, if the answerer need not speak",
    "one-way": "the fewest bits in one message from Alice to Bob",
    "rank": "the rank over the reals",
    "rank-gf2": "the rank modulo 2",
    "fooling-set": "the most cells of one answer, no two in a rectangle",
    "cover": "the fewest rectangles that cover all cells",
    "discrepancy": "one answer's largest lead in a rectangle",
}
_MOST_NAMED = 8  # answers that get a row for their own cover


@dataclass(frozen=True, kw_only=True)
class Measure:
    """The value is between `lower` and `upper`. It shows that `deterministic` ≥ `bound`."""

    measure: str
    lower: float
    upper: float
    bound: int | None = None
    meaning: str
    game: str
    params: dict[str, Any]
    error: float | None = None
    witness: Any = field(default=None, repr=False)
    format: int = FORMAT


@dataclass(frozen=True)
class Solved:
    """A game, its table, and what is known of it."""

    game: Game
    table: Table
    analysis: Analysis

    def row(self, measure: str, lower: float, upper: float, **more: Any) -> Measure:
        params = {name: value for name, value in self.game.params.items() if value is not None}
        more = {"meaning": MEANINGS.get(measure), **more}
        name = self.game.name
        return Measure(measure=measure, lower=lower, upper=upper, game=name, params=params, **more)

    def rows(self) -> Iterator[Measure]:
        analysis, first = self.analysis, self.table.merged.first
        for name, depth in analysis.depths.items():
            yield self.row(name, depth.lower, depth.upper, witness=self._protocol(depth))
        for name, rank in analysis.ranks.items():
            square = {"rows": first[ALICE][rank.rows], "columns": first[BOB][rank.columns]}
            bound = ceil_log2(analysis.rectangles_for_rank(rank))
            witness = {side: sorted(each.tolist()) for side, each in square.items()}
            yield self.row(name, rank.lower, rank.upper, bound=bound, witness=witness)
        yield self._fooling()
        yield from self._covers()
        if found := analysis.discrepancy:
            pairs = int(analysis.matrix.pairs.sum())
            yield self.row(
                "discrepancy",
                found.lower / pairs,
                found.upper / pairs,
                bound=ceil_log2(analysis.rectangles_for_discrepancy()),
                witness=self._inputs(found.rectangle),
            )

    def rows_at(self, error: float, one_way: Found, any_rounds: Found) -> Iterator[Measure]:
        for name, model, how, (bits, distribution, method) in (
            ("one-way-at-error", "one-way", "one message", one_way),
            ("any-rounds-at-error", "channel", "any rounds", any_rounds),
        ):
            yield self.row(
                name,
                bits,
                self.analysis.depths[model].upper,
                error=error,
                meaning=f"the fewest bits in {how}, at error {error:g}",
                witness={"distribution": distribution, "method": method},
            )

    def rows_of_part(self) -> Iterator[Measure]:
        """What a part of the table shows. Either party can always send its input."""
        hers, his = ceil_log2(len(self.table.xs)), ceil_log2(len(self.table.ys))
        sent = min((his, hers)[party] for party in answering(self.game))
        uppers = {"deterministic": hers + his, "channel": sent, "one-way": hers}
        lowers = {name: depth.lower for name, depth in self.analysis.depths.items()}
        return (self.row(name, lowers[name], upper) for name, upper in uppers.items())

    def left_out(self) -> dict[str, str]:
        analysis, matrix, reasons = self.analysis, self.table.matrix, {}
        late = "the time ran out"
        if not analysis.ranks:
            why = "a promise" if matrix.is_function else "several right answers in a cell"
            reasons["rank"] = f"a matrix with {why} has none"
        if not analysis.covers:
            reasons["cover"] = late if analysis.can_cover else "the game has too many answers"
        if not analysis.discrepancy:
            fits = matrix.is_function and matrix.answers == 2
            reasons["discrepancy"] = late if fits else "it is for functions with two answers"
        return reasons

    def _inputs(self, rectangle: Rectangle) -> dict[str, Any]:
        rows, columns = (self.table.merged.inputs(i, rectangle[i]).tolist() for i in (ALICE, BOB))
        return {"rows": rows, "columns": columns}

    def _cells(self, cells: Sequence[Cell]) -> list[list[int]]:
        rows, columns = self.table.merged.first
        return sorted([int(rows[row]), int(columns[column])] for row, column in cells)

    def _answer(self, number: int | None) -> Any:
        return None if number is None else plain(self.table.answers[number])

    def _protocol(self, depth: Depth) -> dict[str, Any] | None:
        matrix, parties = self.analysis.matrix, self.game.parties
        if matrix.kinds.size > MOST_SEARCHED:
            return None
        found = [
            {
                "transcript": [[parties[speaker], bits] for speaker, bits in transcript],
                **self._inputs(rectangle),
                "answer": self._answer(matrix.answer_on(*rectangle)),
            }
            for transcript, rectangle in leaves(depth.tree, everything(matrix))
        ]
        answerer = None if depth.answerer is None else parties[depth.answerer]
        return {"answerer": answerer, "rectangles": found}

    def _fooling(self) -> Measure:
        sets = sorted(self.analysis.fooling, key=lambda each: (len(each.cells), each.answer or 0))
        largest, *others = (
            {"answer": self._answer(each.answer), "cells": self._cells(each.cells)}
            for each in reversed(sets)
        )
        relation = {"meaning": "the most cells, no two in a rectangle"}
        return self.row(
            "fooling-set",
            len(sets[-1].cells),
            max(each.upper for each in sets),
            bound=ceil_log2(sum(len(each.cells) for each in sets)),
            witness={**largest, "others": others},
            **({} if self.table.matrix.is_function else relation),
        )

    def _covers(self) -> Iterator[Measure]:
        covers = self.analysis.covers
        for cover in covers if 1 < len(covers) <= _MOST_NAMED else ():
            answer = self._answer(cover.answer)
            name = as_text(int(answer) if answer in (0, 1) else answer)
            meaning = f"the fewest rectangles that cover the answer {as_text(answer)}"
            yield self._cover(f"cover-{name}", [cover], meaning=meaning)
        if covers:
            yield self._cover("cover", covers)

    def _cover(self, name: str, covers: Sequence[Cover], **more: Any) -> Measure:
        lower, upper = sum(each.lower for each in covers), sum(each.upper for each in covers)
        witness = None
        if self.analysis.matrix.kinds.size <= MOST_SEARCHED:
            witness = [
                {**self._inputs(rectangle), "answer": self._answer(answer)}
                for cover in covers
                for answer, rectangle in cover.rectangles()
            ]
        return self.row(name, lower, upper, bound=ceil_log2(lower or 1), witness=witness, **more)

"""Fooling sets: cells of which no two fit in a rectangle that has one right answer."""

from dataclasses import dataclass

import numpy as np

from commgames.coding.compiled import Array
from commgames.matrices.cliques import greedy_clique, larger_cliques
from commgames.matrices.deadline import Deadline
from commgames.matrices.matrix import Cell, Matrix, as_mask

_MOST_TRIED = 2**15  # cells, in the quick search
_MOST_SEARCHED = 2**12  # cells, in the full one


@dataclass
class FoolingSet:
    """`cells` all have this `answer`, which is None in a relation. No such set is above `upper`."""

    matrix: Matrix
    answer: int | None
    cells: list[Cell]
    upper: int

    @property
    def _candidates(self) -> Array:
        return self.matrix.legal if self.answer is None else self.matrix.right(self.answer)

    def grow(self, deadline: Deadline) -> None:
        """A greedy search, which starts with the cells that share their lines with few others."""
        if len(self.cells) == self.upper:
            return
        mine = self._candidates
        in_row, in_column = mine.sum(axis=1), mine.sum(axis=0)
        by_count = np.argsort(in_column, kind="stable")
        ordered = mine[:, by_count]
        tried = ordered.cumsum(axis=1, dtype=np.int16) <= min(_MOST_TRIED // len(mine), 2**14)
        rows, columns = np.nonzero(ordered & tried)
        columns = by_count[columns]
        options = np.array([len(choice) for choice in self.matrix.choices])
        crowding = in_row[rows] * in_column[columns]
        order = np.lexsort((crowding, options[self.matrix.kinds[rows, columns]]))
        rows, columns, cells = rows[order], columns[order], []
        while len(rows):
            cells.append((int(rows[0]), int(columns[0])))
            if len(cells) > len(self.cells):
                self.cells = cells
            deadline.check()
            keep = _apart(self.matrix, cells[-1], rows, columns)
            rows, columns = rows[keep], columns[keep]

    def search(self, deadline: Deadline) -> None:
        """Find the largest, if there are few enough cells to choose from."""
        if len(self.cells) == self.upper or self._candidates.sum() > _MOST_SEARCHED:
            return
        rows, columns = np.nonzero(self._candidates)
        cells = list(zip(rows.tolist(), columns.tolist(), strict=True))
        graph = []
        for cell in cells:
            deadline.check()
            graph.append(as_mask(_apart(self.matrix, cell, rows, columns)))
        self.cells = max(self.cells, [cells[i] for i in greedy_clique(graph)], key=len)
        for clique in larger_cliques(graph, len(self.cells), deadline):
            self.cells = [cells[i] for i in clique]
            if len(clique) == self.upper:
                break
        self.upper = len(self.cells)


def single_cells(matrix: Matrix) -> list[FoolingSet]:
    """A start: one set for each answer of a function, or one for a relation."""
    width = matrix.kinds.shape[1]
    if not matrix.is_function:
        first = divmod(int(np.argmax(matrix.legal)), width)
        return [FoolingSet(matrix, None, [first], int(matrix.legal.sum()))]
    answers, firsts = np.unique(matrix.kinds, return_index=True)
    most = np.minimum(_lines_with(matrix.kinds), _lines_with(matrix.kinds.T))
    return [
        FoolingSet(matrix, answer, [divmod(first, width)], int(most[answer]))
        for answer, first in zip(answers.tolist(), firsts.tolist(), strict=True)
        if answer >= 0
    ]


def _lines_with(kinds: Array) -> Array:
    """For each answer, the rows that have it. A fooling set has it at most once in each."""
    ordered = np.sort(kinds, axis=1)
    return np.bincount(ordered[np.diff(ordered, axis=1, prepend=-1) > 0])


def _apart(matrix: Matrix, cell: Cell, rows: Array, columns: Array) -> Array:
    """Which of these cells cannot be in a rectangle with `cell`."""
    kinds, own = matrix.kinds, matrix.kinds[cell]
    corners = kinds[rows, columns], kinds[cell[0], columns], kinds[rows, cell[1]]
    if matrix.is_function:
        return np.asarray(np.any([(each != own) & (each >= 0) for each in corners], axis=0))
    first, second, third = (matrix.allowed[each] for each in corners)
    return np.asarray(first & second & third & matrix.allowed[own] == 0, bool)

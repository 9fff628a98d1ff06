"""Cover numbers: the fewest rectangles, which may overlap, that hold all cells with an answer."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from commgames.coding.compiled import Array
from commgames.matrices.cliques import greedy_clique
from commgames.matrices.deadline import Deadline
from commgames.matrices.matrix import Cell, Matrix, as_mask, members
from commgames.matrices.trees import Rectangle

_MOST_RECTANGLES = 2**12  # for the linear program
_MOST_CLAUSES = 2**19
_CONFLICTS = 2000  # between two looks at the clock
_SCALE = 2**30

_Block = tuple[int, int, int]  # an answer, and masks of the rows and the columns


@dataclass
class Cover:
    """`blocks` hold every cell with this answer, or for None every cell. It takes `lower` or more.

    No rectangle has a cell in which its own answer is wrong.
    """

    matrix: Matrix
    answer: int | None
    lower: int = 0
    blocks: list[_Block] = field(default_factory=list)

    def __post_init__(self) -> None:
        matrix = self.matrix
        answers = range(matrix.answers) if self.answer is None else [self.answer]
        self._wanted = matrix.legal if self.answer is None else matrix.right(self.answer)
        self._fits = {answer: ~matrix.wrong(answer) for answer in answers}
        self.blocks = min(self._lines(False), self._lines(True), key=len)

    @property
    def upper(self) -> int:
        return len(self.blocks)

    def rectangles(self) -> list[tuple[int, Rectangle]]:
        return [(z, (_listed(rows), _listed(columns))) for z, rows, columns in self.blocks]

    def _lines(self, columns: bool) -> list[_Block]:
        """One rectangle for each row and answer, or for each column and answer."""
        blocks, left = [], self._wanted.copy()
        for answer, fits in self._fits.items():
            mine, left = left & fits, left & ~fits
            lines: dict[int, int] = {}
            for i, line in enumerate(map(as_mask, mine.T if columns else mine)):
                lines[line] = lines.get(line, 0) | 1 << i
            pairs = [(line, at) if columns else (at, line) for line, at in lines.items() if line]
            blocks += [(answer, *pair) for pair in pairs]
        return blocks

    def search(self, fooling: Sequence[Cell], deadline: Deadline) -> None:
        """Close the gap, as far as the size and the time allow."""
        self.lower = max(self.lower, len(fooling))
        deadline.check()
        if self.lower < self.upper and self.answer is not None:
            fits = self._fits[self.answer]
            self.lower = max(self.lower, _sperner(self._wanted, fits))
            self.lower = max(self.lower, _sperner(self._wanted.T, fits.T))
        if self.lower < self.upper and self._wanted.sum() <= 2**12:
            self._relax(deadline)
        while self.lower < self.upper:
            count = (self.lower + self.upper - 1) // 2
            if count * self._wanted.size * (1 + len(self._fits)) > _MOST_CLAUSES:
                return
            if blocks := self._satisfy(count, fooling, deadline):
                self.blocks = blocks
            else:
                self.lower = count + 1

    def _relax(self, deadline: Deadline) -> None:
        """Give the cells weights, heavy in all but light in every rectangle.

        HiGHS proposes the weights, and the bound is then worked out from them in whole numbers.
        """
        from scipy.optimize import linprog

        if not (blocks := self._maximal()):
            return
        holds = np.array([self._cells(block)[self._wanted] for block in blocks])
        left, greedy = np.ones(holds.shape[1], bool), []
        while left.any():
            deadline.check()
            best = int(np.argmax(holds[:, left].sum(axis=1)))
            greedy.append(blocks[best])
            left &= ~holds[best]
        self.blocks = min(self.blocks, greedy, key=len)
        goal, options = -np.ones(holds.shape[1]), {"time_limit": deadline.left / 2}
        found = linprog(goal, holds, np.ones(len(holds)), method="highs", options=options)
        if found.success:
            weights = np.rint(found.x.clip(0, 1) * _SCALE).astype(np.int64)
            self.lower = max(self.lower, -(-int(weights.sum()) // int((holds @ weights).max())))

    def _maximal(self) -> list[_Block]:
        """The rectangles that cannot be made larger, or none if they are too many."""
        blocks: list[_Block] = []
        for answer, fits in self._fits.items():
            rows, found = [as_mask(row) for row in fits], set[int]()
            for row in rows:
                found |= {row, *(row & columns for columns in found)}
                if len(blocks) + len(found) > _MOST_RECTANGLES:
                    return []
            for columns in sorted(found - {0}):
                fitting = sum(1 << i for i, row in enumerate(rows) if not columns & ~row)
                blocks.append((answer, fitting, columns))
        return blocks

    def _cells(self, block: _Block) -> Array:
        cells = np.zeros(self._wanted.shape, bool)
        cells[np.ix_(_listed(block[1]), _listed(block[2]))] = True
        return cells

    def _satisfy(self, count: int, fooling: Sequence[Cell], deadline: Deadline) -> list[_Block]:
        """A cover with at most `count` rectangles, unless the SAT solver shows there is none."""
        import pysolvers
        from pysat.solvers import Cadical153

        names, answers = itertools.count(1), list(self._fits)
        has_row, has_column, says = (
            [[next(names) for _ in range(size)] for _ in range(count)]
            for size in (*self._wanted.shape, len(answers))
        )
        with Cadical153() as solver:
            for k in range(count):
                solver.add_clause(says[k])
                for said, fits in zip(says[k], self._fits.values(), strict=True):
                    for i, j in np.argwhere(~fits).tolist():
                        solver.add_clause([-said, -has_row[k][i], -has_column[k][j]])
            for i, j in np.argwhere(self._wanted).tolist():
                deadline.check()
                inside = [next(names) for _ in range(count)]
                solver.add_clause(inside)
                for k in range(count):
                    solver.add_clause([-inside[k], has_row[k][i]])
                    solver.add_clause([-inside[k], has_column[k][j]])
            # The order of the rectangles is free. The first take the cells of the fooling set, and
            # the others are sorted.
            for k, (i, j) in enumerate(fooling):
                solver.append_formula([[has_row[k][i]], [has_column[k][j]]])
            for earlier, later in itertools.pairwise(has_row[len(fooling) :]):
                solver.add_clause([same := next(names)])
                for a, b in zip(earlier, later, strict=True):
                    before, same = same, next(names)
                    solver.append_formula(
                        [[-before, a, -b], [-before, a, same], [-before, -b, same]]
                    )
            found = None
            while found is None:
                deadline.check()
                solver.conf_budget(_CONFLICTS)
                try:
                    found = solver.solve_limited()
                except pysolvers.error as error:  # its way to report Ctrl-C
                    raise KeyboardInterrupt if "interrupt" in str(error) else error from None
            if not found:
                return []
            true = set(solver.get_model())
        rows, columns, chosen = (
            [sum(1 << i for i, name in enumerate(line) if name in true) for line in table]
            for table in (has_row, has_column, says)
        )
        blocks = [(answers[chosen[k].bit_length() - 1], rows[k], columns[k]) for k in range(count)]
        return [block for block in blocks if (self._cells(block) & self._wanted).any()]


def _sperner(wanted: Array, fits: Array) -> int:
    """Say that each of two rows needs a column that the other may not have.

    Then each is in a rectangle that the other is not in. By Sperner's theorem, k rectangles allow
    at most C(k, ⌊k/2⌋) rows of which every two are like that.
    """
    needs = wanted.astype(np.float32) @ (~fits).astype(np.float32).T > 0
    rows = len(greedy_clique([as_mask(row) for row in needs & needs.T]))
    return next(k for k in itertools.count(1) if math.comb(k, k // 2) >= rows)


def _listed(mask: int) -> Array:
    return np.fromiter(members(mask), np.int64)

"""The fewest bits of a deterministic protocol, as an interval that a search closes."""

import functools
from collections.abc import Sequence

import numpy as np

from commgames.coding.packing import ceil_log2
from commgames.matrices.cliques import greedy_clique
from commgames.matrices.deadline import Deadline
from commgames.matrices.matrix import ALICE, BOB, Matrix, as_mask
from commgames.matrices.tree_search import TreeSearch
from commgames.matrices.trees import Tree, depth_of, everything, send_input, then_answer

MOST_SEARCHED = 2**14  # cells
_MOST_MARKED = 2**24  # cells times answers


class Depth:
    """`tree` is the best known, in which `answerer` answers. None of them is under `lower`.

    The answerer None means that the transcript fixes the answer.
    """

    def __init__(
        self,
        matrix: Matrix,
        answerers: Sequence[int | None],
        speakers: Sequence[int] = (ALICE, BOB),
    ) -> None:
        self._matrix, self._speakers = matrix, speakers
        self._lowers = dict.fromkeys(answerers, 0)
        self.tree: Tree = None
        self.answerer, self.upper = answerers[0], sum(matrix.kinds.shape)
        for speaker in speakers:
            self.offer(send_input(matrix, speaker), 1 - speaker)

    def offer(self, tree: Tree, answerer: int | None) -> None:
        """Take this tree if it is better. If the wrong party has the answer, it says it aloud."""
        if depth_of(tree) >= self.upper:
            return
        if answerer not in self._lowers:
            if answerer is not None:
                tree = then_answer(self._matrix, tree, answerer, everything(self._matrix))
            answerer = next(iter(self._lowers))
        if depth_of(tree) < self.upper:
            self.tree, self.answerer, self.upper = tree, answerer, depth_of(tree)

    @property
    def lower(self) -> int:
        return min(self._lowers.values())

    def at_least(self, bits: int) -> None:
        self._lowers = {answerer: max(known, bits) for answerer, known in self._lowers.items()}

    @functools.cached_property
    def _searches(self) -> dict[int | None, TreeSearch]:
        return {each: TreeSearch(self._matrix, each, self._speakers) for each in self._lowers}

    def search(self, deadline: Deadline) -> None:
        cells = self._matrix.kinds.size
        if cells > MOST_SEARCHED or cells * self._matrix.answers > _MOST_MARKED:
            return
        for answerer in self._lowers:
            while self._lowers[answerer] < self.upper:
                found, tree = self._searches[answerer].find(self.upper - 1, deadline)
                if found:
                    self.offer(tree, answerer)
                else:
                    self._lowers[answerer] = self.upper


def one_way_floor(matrix: Matrix) -> int:
    """Two different rows need two messages if some column has no answer that suits both."""
    kinds = matrix.kinds
    if matrix.is_function and matrix.is_total:
        return ceil_log2(len(kinds))
    if matrix.is_function:  # Σ (a − b)² over the columns in which both rows keep the promise
        legal, values = matrix.legal.astype(float), kinds.clip(0).astype(float)
        squares = values**2 @ legal.T
        clash = squares + squares.T > 2 * values @ values.T
    elif kinds.size * len(kinds) <= 2**26 and matrix.answers <= 64:
        allowed = matrix.allowed[kinds]
        clash = np.array([(row & allowed == 0).any(axis=1) for row in allowed])
    else:
        return 0
    return ceil_log2(len(greedy_clique([as_mask(row) for row in clash])))

"""All deterministic measures of one matrix. Each is an interval, and each narrows the others."""

import functools
import itertools
from collections.abc import Callable, Sequence

import numpy as np

from commgames.coding.packing import ceil_log2
from commgames.matrices.covers import Cover
from commgames.matrices.deadline import Deadline
from commgames.matrices.depth import MOST_SEARCHED, Depth, one_way_floor
from commgames.matrices.discrepancy import Discrepancy, discrepancy
from commgames.matrices.fooling import FoolingSet, single_cells
from commgames.matrices.matrix import ALICE, BOB, Matrix
from commgames.matrices.rank import Rank, binary_rank, real_rank

MODELS = ("deterministic", "channel", "one-way")
_MOST_MARKED = 2**26  # cells times answers, for the steps that go through the matrix for each
_Search = Callable[[Deadline], None]


class Analysis:
    """The matrix has no equal rows or columns. For the ranks, answer k counts as `numbers[k]`."""

    def __init__(self, matrix: Matrix, numbers: Sequence[int], answerers: Sequence[int]) -> None:
        self.matrix, self._numbers = matrix, numbers
        self.depths = {
            "deterministic": Depth(matrix, [None]),
            "channel": Depth(matrix, sorted(answerers, reverse=True)),
            "one-way": Depth(matrix, [BOB], [ALICE]),
        }
        self.depths["one-way"].at_least(one_way_floor(matrix))
        self.fooling = sorted(single_cells(matrix), key=lambda each: -each.upper)
        self.ranks: dict[str, Rank] = {}
        self.covers: list[Cover] = []
        self.discrepancy: Discrepancy | None = None

    @property
    def can_cover(self) -> bool:
        return self.matrix.kinds.size * self.matrix.answers <= _MOST_MARKED

    def _has_time(self, deadline: Deadline) -> bool:
        """For a step that cannot be stopped, which on a small matrix takes no time to speak of."""
        return (
            self.matrix.kinds.size * self.matrix.answers <= 2 * MOST_SEARCHED
            or not deadline.has_passed
        )

    def find_quick_bounds(self, deadline: Deadline) -> None:
        matrix = self.matrix
        if matrix.is_function and matrix.is_total:
            odd = np.array([number % 2 == 1 for number in self._numbers])[matrix.kinds]
            over_two = binary_rank(odd, deadline)
            real = real_rank(matrix.kinds, self._numbers, Deadline(min(deadline.left * 0.8, 20)))
            self.ranks = {"rank": real, "rank-gf2": over_two}
        if matrix.is_function and matrix.answers == 2 and self._has_time(deadline):
            self.discrepancy = discrepancy(matrix)
        with deadline.share(1 / 2) as time:
            for fooling in self.fooling[: max(1, _MOST_MARKED // matrix.kinds.size)]:
                fooling.grow(time)
        self._tighten()

    def find_depth(self, model: str, deadline: Deadline) -> Depth:
        wanted = self.depths[model]
        for name in reversed(MODELS[MODELS.index(model) :]):
            with deadline.share(1 if name == model else 1 / 4) as time:
                if wanted.lower < wanted.upper:
                    self._search_depth(name, time)
        return wanted

    def _search_depth(self, model: str, deadline: Deadline) -> None:
        """A tree for a later model gives one for each earlier model, and is easier to find."""
        depth = self.depths[model]
        before = depth.upper
        try:
            depth.search(deadline)
        finally:
            for earlier in MODELS[: MODELS.index(model)] if depth.upper < before else ():
                self.depths[earlier].offer(depth.tree, depth.answerer)
            self._tighten()

    def find_all(self, deadline: Deadline) -> None:
        """Every search has two turns, so that one which is stuck does not starve the others."""
        matrix = self.matrix
        answers = range(matrix.answers) if matrix.is_function else [None]
        in_time = itertools.takewhile(
            lambda _: self.can_cover and self._has_time(deadline), answers
        )
        if len(covers := [Cover(matrix, answer) for answer in in_time]) == len(answers):
            self.covers = covers
        fooling = {each.answer: each for each in self.fooling}
        searches: list[_Search] = [
            functools.partial(self._search_depth, name) for name in MODELS[::-1]
        ]
        searches += [each.search for each in self.fooling if self.can_cover]
        searches += [
            functools.partial(_search_cover, cover, fooling[cover.answer])
            for cover in self.covers
            if cover.upper
        ]
        for _ in range(2):
            unfinished = []
            for done, search in enumerate(searches):
                unfinished.append(search)
                with deadline.share(1 / min(4, len(searches) - done)) as time:
                    time.check()
                    search(time)
                    unfinished.pop()
            searches = unfinished
            self._tighten()

    def rectangles_for_rank(self, rank: Rank) -> int:
        """The ones of a 0/1 matrix need `rank` rectangles, and its zeros at most one fewer."""
        return max(1, 2 * rank.lower - 1 if list(self._numbers) == [0, 1] else rank.lower)

    def rectangles_for_discrepancy(self) -> int:
        found = self.discrepancy
        return -(-int(self.matrix.pairs.sum()) // found.upper) if found else 1

    def _tighten(self) -> None:
        textbook, channel, one_way = self.depths.values()
        covers = {cover.answer: cover for cover in self.covers}
        needs = []  # the rectangles of each answer
        for fooling in self.fooling:
            needs.append(len(fooling.cells))
            if cover := covers.get(fooling.answer):
                fooling.upper = min(fooling.upper, cover.upper)
                needs[-1] = cover.lower = max(cover.lower, len(fooling.cells))
            fooling.upper = min(fooling.upper, 1 << textbook.upper)
        ranks = self.ranks.values()
        leaves = [
            sum(needs),
            self.rectangles_for_discrepancy(),
            *map(self.rectangles_for_rank, ranks),
        ]
        textbook.at_least(ceil_log2(max(leaves)))
        if self.matrix.is_function:  # a leaf has rank 1, and one rectangle for each answer
            channel.at_least(ceil_log2(max(*needs, 1, *(rank.lower for rank in ranks))))
        channel.at_least(textbook.lower - ceil_log2(self.matrix.answers))
        textbook.at_least(channel.lower)
        one_way.at_least(textbook.lower - ceil_log2(self.matrix.answers))


def _search_cover(cover: Cover, fooling: FoolingSet, deadline: Deadline) -> None:
    cover.search(fooling.cells, deadline)

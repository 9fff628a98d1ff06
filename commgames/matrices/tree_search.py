"""The search for a protocol tree of a given depth.

A rectangle can be solved in d bits if one party's inputs split into two halves that can each be
solved in d − 1. Whatever solves a rectangle solves its parts, and the search uses that both ways:

- A tree that is found is kept with all the inputs that it handles, which may be more than it was
  asked for. Only inputs that neither half's tree handles yet need to be given a side.
- A failure is kept with only the inputs that caused it. That rules out every rectangle with those
  inputs, and shows which choices of a side were not to blame.

A rectangle is a bit mask here, with the rows in its low bits and the columns above them.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from commgames.matrices.deadline import Deadline
from commgames.matrices.matrix import ALICE, BOB, Matrix, as_mask, first_member, members
from commgames.matrices.trees import Tree, Turn

T = TypeVar("T")


class _Solved(NamedTuple):
    """A tree, with the largest rectangle that it is known to solve. A leaf has no halves."""

    rectangle: int
    speaker: int = ALICE
    halves: tuple["_Solved", ...] = ()


_Result = _Solved | int  # a number is a part of the rectangle that is already too hard


class _Shelf(Generic[T]):
    """Keeps things under sets, and finds the latest one whose set includes a given set."""

    def __init__(self, size: int) -> None:
        self._things: list[T] = []
        self._with = [0] * size  # for each element, the things whose set has it

    def add(self, mask: int, thing: T) -> None:
        bit = 1 << len(self._things)
        self._things.append(thing)
        for element in members(mask):
            self._with[element] |= bit

    def including(self, elements: Sequence[int]) -> T | None:
        found = (1 << len(self._things)) - 1
        for element in elements:
            if not (found := found & self._with[element]):
                return None
        return self._things[found.bit_length() - 1] if found else None


class TreeSearch:
    """With an `answerer`, that party may use its own input to answer at a leaf.

    With none, the transcript must fix the answer.
    """

    def __init__(
        self, matrix: Matrix, answerer: int | None, speakers: Sequence[int] = (ALICE, BOB)
    ) -> None:
        self._matrix, self._answerer, self._speakers = matrix, answerer, speakers
        self._rows = rows = len(matrix.kinds)
        size = sum(matrix.kinds.shape)
        self._all = (1 << size) - 1
        self._inputs = ((1 << rows) - 1, self._all >> rows << rows)  # of each party
        self._kinds: list[list[int]] = matrix.kinds.tolist()
        self._legal = self._partners(matrix.legal)
        self._wrong: list[list[int]] = []  # for each answer, once a search begins
        self._solved = defaultdict[int, _Shelf[_Solved]](lambda: _Shelf(size))
        self._too_hard = defaultdict[int, _Shelf[int]](lambda: _Shelf(size))
        self._deadline = Deadline()

    def _partners(self, cells: np.ndarray) -> list[int]:
        """For each row, and then each column, the other party's inputs in these cells."""
        return [as_mask(row) << self._rows for row in cells] + [as_mask(each) for each in cells.T]

    def find(self, depth: int, deadline: Deadline) -> tuple[bool, Tree]:
        """Whether there is a tree of at most this depth, and the tree."""
        self._deadline = deadline
        for answer in range(len(self._wrong), self._matrix.answers):
            deadline.check()
            self._wrong.append(self._partners(self._matrix.wrong(answer)))
        result = self._solve(self._all, depth, ALICE)
        return (False, None) if isinstance(result, int) else (True, self._as_tree(result))

    def _solve(self, rectangle: int, depth: int, wide_for: int) -> _Result:
        """A leaf takes in as many inputs of the party `wide_for` as it can."""
        if depth == 0:
            return self._leaf(rectangle, wide_for)
        if known := self._solved[depth].including(list(members(rectangle))):
            return known
        if cause := self._too_hard[depth].including(list(members(self._all ^ rectangle))):
            return cause
        self._deadline.check()
        result = self._search(rectangle, depth)
        if isinstance(result, int):
            self._too_hard[depth].add(self._all ^ result, result)
        else:
            self._solved[depth].add(result.rectangle, result)
        return result

    def _search(self, rectangle: int, depth: int) -> _Result:
        if cause := self._high_rank(rectangle, depth):
            return cause
        for speaker in sorted(
            self._speakers, key=lambda s: (rectangle & self._inputs[s]).bit_count()
        ):
            result = self._split(rectangle, depth, speaker)
            if not isinstance(result, int):
                return result
            cause |= result
        return cause

    def _split(self, rectangle: int, depth: int, speaker: int) -> _Result:
        own, others = rectangle & self._inputs[speaker], rectangle & self._inputs[1 - speaker]
        nothing = _Solved(self._inputs[1 - speaker])
        parts, halves = [0, 0], [nothing, nothing]
        choices: list[
            tuple[int, int, int, _Solved]
        ] = []  # input, side, earlier cause, earlier half
        side = cause = new = 0
        while new or (new := _lowest(own & ~(halves[0].rectangle | halves[1].rectangle))):
            choices.append((new, side, cause, halves[side]))
            parts[side] |= new
            result = self._solve(parts[side] | others, depth - 1, speaker)
            new = 0
            if not isinstance(result, int):
                halves[side], side, cause = result, 0, 0
                continue
            while not new:  # go back to the last choice that is to blame and has a side left
                if not choices:
                    return result
                chosen, side, earlier, halves[side] = choices.pop()
                parts[side] ^= chosen
                if chosen & result:
                    result |= earlier
                    if side == 0 and choices:  # for the first input the two sides are alike
                        new, side, cause = chosen, 1, result
        zero, one = (half.rectangle for half in halves)
        return _Solved((zero | one) & self._inputs[speaker] | zero & one, speaker, tuple(halves))

    def _leaf(self, rectangle: int, wide_for: int) -> _Result:
        if self._answerer is not None:
            return self._leaf_with_answerer(rectangle, self._answerer, wide_for)
        rows = list(members(rectangle & self._inputs[ALICE]))
        answers, cause = self._candidates(rectangle, rows)
        for answer in answers:
            wrong = self._wrong[answer]
            row = next((row for row in rows if wrong[row] & rectangle), None)
            if row is None:
                wide = self._spared(wrong, rectangle, wide_for)
                return _Solved(wide | self._spared(wrong, wide, 1 - wide_for))
            cause |= 1 << row | _lowest(wrong[row] & rectangle)
        return cause

    def _leaf_with_answerer(self, rectangle: int, answerer: int, wide_for: int) -> _Result:
        solved = self._inputs[1 - answerer]
        asked = rectangle & self._inputs[answerer]
        for own in members(self._inputs[answerer] if wide_for == answerer else asked):
            answers, cause = self._candidates(rectangle, [own])
            for answer in answers:
                wrong = self._wrong[answer][own]
                if not wrong & rectangle:
                    solved = solved & ~wrong | 1 << own
                    break
                cause |= _lowest(wrong & rectangle)
            else:
                if asked >> own & 1:
                    return cause
        return _Solved(solved)

    def _candidates(self, rectangle: int, inputs: Sequence[int]) -> tuple[Sequence[int], int]:
        """The right answers in one cell that these inputs have in the rectangle, and that cell."""
        for own in inputs:
            if partners := self._legal[own] & rectangle:
                row, column = sorted((own, first_member(partners)))
                kind = self._kinds[row][column - self._rows]
                return self._matrix.choices[kind], 1 << row | 1 << column
        return (0,), 0

    def _spared(self, wrong: Sequence[int], rectangle: int, party: int) -> int:
        """The party's inputs that are wrong with none of the other's in the rectangle."""
        spared = self._inputs[party]
        for other in members(rectangle & ~spared):
            spared &= ~wrong[other]
        return spared

    def _high_rank(self, rectangle: int, depth: int) -> int:
        """Inputs whose rank over GF(2) needs more leaves than this depth has, or 0."""
        if not (self._matrix.is_function and self._matrix.is_total):
            return 0
        rows, columns = (
            list(members(rectangle & self._inputs[ALICE])),
            rectangle & self._inputs[BOB],
        )
        needed = cause = 0
        for wrong in self._wrong:
            if self._answerer is not None:  # one leaf may serve several answers
                needed = cause = 0
            basis: list[int] = []
            for row in rows:
                vector = columns & ~wrong[row]
                for other in basis:
                    vector = min(vector, vector ^ other)
                if vector:
                    basis.append(vector)
                    needed, cause = needed + 1, cause | 1 << row | 1 << vector.bit_length() - 1
                    if needed > 1 << depth:
                        return cause
        return 0

    def _as_tree(self, solved: _Solved, rectangle: int | None = None) -> Tree:
        """A bit that is the same for all inputs that get there is left out."""
        rectangle = self._all if rectangle is None else rectangle
        if not isinstance(self._leaf(rectangle, ALICE), int):
            return None
        speaker, (zero, one) = solved.speaker, solved.halves
        own = rectangle & self._inputs[speaker]
        for half in solved.halves:
            if not own & ~half.rectangle:
                return self._as_tree(half, rectangle)
        ones = own & ~zero.rectangle
        message = np.zeros(self._matrix.kinds.shape[speaker], np.int16)
        message[list(members(ones >> self._rows * speaker))] = 1
        after = self._as_tree(zero, rectangle ^ ones), self._as_tree(one, rectangle ^ own ^ ones)
        return Turn(speaker, message, after)


def _lowest(mask: int) -> int:
    return mask & -mask

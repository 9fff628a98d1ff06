"""Protocol trees, and the plain ones that every game has."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.matrices.matrix import ALICE, OUTSIDE, Matrix

Rectangle = tuple[Array, Array]  # its rows and its columns
Transcript = tuple[tuple[int, str], ...]  # the speaker and the bits of each round


@dataclass(frozen=True, eq=False)
class Turn:
    """The speaker sends `message[own input]`, and the protocol goes on with `after[that]`."""

    speaker: int
    message: Array
    after: Sequence["Tree"]

    @property
    def bits(self) -> int:
        return ceil_log2(len(self.after))

    @functools.cached_property
    def depth(self) -> int:
        return self.bits + max(map(depth_of, self.after))

    def narrow(self, rectangle: Rectangle, value: int) -> Rectangle:
        """The inputs that are still possible once this value has been sent."""
        own = rectangle[self.speaker]
        own = own[self.message[own] == value]
        return (own, rectangle[1]) if self.speaker == ALICE else (rectangle[0], own)


Tree = Turn | None  # None is a leaf


def depth_of(tree: Tree) -> int:
    return tree.depth if tree else 0


def rounds_of(tree: Tree, last_speaker: int | None = None) -> int:
    if tree is None:
        return 0
    later = (rounds_of(each, tree.speaker) for each in tree.after if each)
    return (tree.speaker != last_speaker) + max(later, default=0)


def everything(matrix: Matrix) -> Rectangle:
    return np.arange(matrix.kinds.shape[0]), np.arange(matrix.kinds.shape[1])


def leaves(
    tree: Tree, rectangle: Rectangle, sent: Transcript = ()
) -> Iterator[tuple[Transcript, Rectangle]]:
    """Each transcript, with the inputs that lead to it."""
    if tree is None:
        yield sent, rectangle
        return
    goes_on = bool(sent) and sent[-1][0] == tree.speaker
    before, begun = (sent[:-1], sent[-1][1]) if goes_on else (sent, "")
    for value in np.unique(tree.message[rectangle[tree.speaker]]).tolist():
        now = (*before, (tree.speaker, f"{begun}{value:0{tree.bits}b}"))
        yield from leaves(tree.after[value], tree.narrow(rectangle, value), now)


def send_input(matrix: Matrix, speaker: int) -> Tree:
    """The speaker names its input, after which the other party can answer."""
    count = matrix.kinds.shape[speaker]
    return Turn(speaker, np.arange(count), [None] * count) if count > 1 else None


def then_answer(matrix: Matrix, tree: Tree, answerer: int, rectangle: Rectangle) -> Tree:
    """The same tree, with a last turn in which the answerer names its answer."""
    if tree:
        after = [
            then_answer(matrix, later, answerer, tree.narrow(rectangle, value))
            for value, later in enumerate(tree.after)
        ]
        return Turn(tree.speaker, tree.message, after)
    own, others = rectangle[answerer], rectangle[1 - answerer]
    lines = matrix.kinds if answerer == ALICE else matrix.kinds.T
    kinds = lines[np.ix_(own, others)].max(axis=1, initial=OUTSIDE)
    own, answers = own[kinds >= 0], kinds[kinds >= 0]
    if not matrix.is_function and len(others) == 1:
        answers = np.array([matrix.choices[kind][0] for kind in answers.tolist()])
    elif not matrix.is_function:
        answers = np.array([matrix.facing(answerer).answer_on([i], others) for i in own])
    message = np.zeros(len(lines), np.int16)
    possible, message[own] = np.unique(answers, return_inverse=True)
    return Turn(answerer, message, [None] * len(possible)) if len(possible) > 1 else None

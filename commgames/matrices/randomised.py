"""Floors on the longest run of a protocol that may use coins, and errs at most δ on every input.

It then errs at most δ on any distribution too, so each distribution gives a floor. Two are tried.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from commgames.coding.compiled import Array
from commgames.matrices.deadline import Deadline
from commgames.matrices.matrix import BOB, Matrix
from commgames.matrices.rate_distortion import RateDistortion
from commgames.matrices.rectangle_floors import longest_run

_ROOM = 2**24
Found = tuple[float, str, str]  # the bits, the distribution and the method


def floors_at(
    matrix: Matrix, answerers: Sequence[int], error: float, deadline: Deadline
) -> tuple[Found, Found]:
    """The floor for one message from Alice to Bob, and the one for any number of rounds."""
    one_way: Found = (0.0, "uniform", "rate–distortion")
    any_rounds = dict.fromkeys(answerers, (0.0, "uniform", "rectangles"))
    in_blocks = True
    with deadline.share() as time:
        for name, weights in _distributions(matrix):
            for party in answerers:
                time.check()
                asked = matrix.facing(1 - party)
                found = (longest_run(asked, weights, error), name, "rectangles")
                any_rounds[party] = _higher(any_rounds[party], found)
                if asked.kinds.size <= 2**18:
                    bits = RateDistortion(asked, weights, _ROOM // 16, widest=1)(error)
                    found = (bits, name, "the answer's entropy")
                    any_rounds[party] = _higher(any_rounds[party], found)
            time.check()
            information = RateDistortion(matrix, weights, _ROOM)
            in_blocks = information.width < matrix.kinds.shape[1]
            for bits in information.floors(error):
                one_way = _higher(one_way, (bits, name, "rate–distortion"))
                time.check()
    if in_blocks and BOB in any_rounds:  # small blocks can give less than the rectangles do
        one_way = _higher(one_way, any_rounds[BOB])
    return one_way, min(any_rounds.values())


def _distributions(matrix: Matrix) -> Iterator[tuple[str, Array]]:
    yield "uniform", (uniform := matrix.uniform)
    if not np.allclose(balanced := matrix.balanced, uniform, rtol=0.01, atol=0):
        yield "balanced", balanced


def _higher(known: Found, new: Found) -> Found:
    return new if new[0] > known[0] + 1e-6 else known

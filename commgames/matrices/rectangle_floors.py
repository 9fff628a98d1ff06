"""Floors for any number of rounds, from the fact that large rectangles hold many errors.

With its coins fixed, a protocol cuts the matrix into one rectangle for each transcript. In each,
the answerer may give another answer for each of its own inputs. Here the answerer has the columns.
docs/proofs/matrices.md has the proofs.
"""

import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.matrices.discrepancy import MOST_SUMS, ROUNDING, spectral_norm, subset_sums
from commgames.matrices.matrix import Matrix

_PENALTIES = np.concatenate([np.linspace(0, 0.9, 19), 1 - 0.1 / 2 ** np.arange(1, 9)])
_SLOPES = np.geomspace(1e-2, 1e9, 1000)


def _can_try_all(matrix: Matrix) -> bool:
    return len(matrix.kinds.T) * matrix.answers << len(matrix.kinds) <= MOST_SUMS // 4


def _has_signs(matrix: Matrix) -> bool:
    return matrix.is_function and matrix.answers == 2


def _best_answers(matrix: Matrix, mass: Array) -> tuple[Array, Array]:
    """For each set of rows and each column: the mass, and the part of it that one answer gets."""
    right = subset_sums(mass * matrix.right(0))
    for answer in range(1, matrix.answers):
        np.maximum(right, subset_sums(mass * matrix.right(answer)), out=right)
    return subset_sums(mass)[1:], right[1:]


def longest_run(matrix: Matrix, weights: Array, error: float) -> float:
    """A floor on the depth of a tree. A pair of kind k has the probability `weights[k]`."""
    rectangles = 1.0
    if _has_signs(matrix) and error < 0.5:
        inputs = math.prod(int(count.sum()) for count in matrix.counts)
        rectangles = (1 - 2 * error) ** 2 / (spectral_norm(matrix, weights) ** 2 * inputs)
    if _can_try_all(matrix):
        mass, right = _best_answers(matrix, matrix.pairs * weights[matrix.kinds])
        for penalty in _PENALTIES[1 - error > _PENALTIES]:
            gain = (right - penalty * mass).clip(0).sum(axis=1).max()
            rectangles = max(rectangles, (1 - error - penalty) / gain)
    return max(0.0, math.log2(rectangles) - ROUNDING)


class MeanRun:
    """A floor on the mean bits, for uniform inputs and no promise."""

    def __init__(self, matrix: Matrix) -> None:
        cells = int(matrix.pairs.sum())
        if _can_try_all(matrix):
            sizes, errors = _fewest_errors(matrix)
        elif _has_signs(matrix):
            steps = np.geomspace(1, cells, 2000)
            sizes, errors = steps[1:], (1 - spectral_norm(matrix) / np.sqrt(steps[:-1])).clip(0) / 2
        else:
            sizes, errors = np.array([cells]), np.zeros(1)
        bits = np.log2(cells / sizes)
        self._heights = np.array([(bits + slope * errors).min() for slope in _SLOPES])

    def __call__(self, error: float) -> float:
        return max(0.0, float((self._heights * (1 - ROUNDING) - _SLOPES * error).max()))


def _fewest_errors(matrix: Matrix) -> tuple[Array, Array]:
    """Sizes of rectangles, each with the least share of wrong answers at that size."""
    mass, right = _best_answers(matrix, matrix.pairs)
    best_first = np.argsort(-right / mass, axis=1)
    mass, right = (np.take_along_axis(each, best_first, 1).cumsum(axis=1) for each in (mass, right))
    most = np.zeros(mass.max() + 1, np.int64)
    np.maximum.at(most, mass.ravel(), right.ravel())
    sizes = np.flatnonzero(most)
    return sizes, (sizes - most[sizes]) / sizes

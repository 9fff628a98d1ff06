"""A floor for one message, by rate–distortion theory. The sender has the rows.

A message leaves the receiver with a strategy s: an answer for each of his inputs. On the row x it
errs with some probability d(x, s). The message is no shorter than the information that s has about
x. For every slope β ≥ 0 and all positive λ(x), that information is at least

    −β·δ + Σ p(x)·ln λ(x) − ln max_s Σ p(x)·λ(x)·exp(−β·d(x, s))

nats, at the error δ. The Blahut–Arimoto iteration only looks for good β and λ, so the floor holds
wherever it stops. Where there are too many strategies, the columns are taken in blocks, each with
its own λ. docs/proofs/matrices.md has the proof.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from commgames.coding.compiled import Array
from commgames.matrices.discrepancy import ROUNDING
from commgames.matrices.matrix import Matrix, group_rows

_ROUNDS, _STEPS, _LEAST_STEPS = 12, 60, 10
_WORK = 2**25  # entries that all steps together may touch, unless that leaves too few steps
_LARGEST_EXPONENT = 200  # stopping there can only lower the floor
_CLOSE = 1e-7


class RateDistortion:
    """A pair of kind k has the probability `weights[k]`.

    It keeps at most `room` values of d, and takes at most `widest` columns in a block.
    """

    def __init__(self, matrix: Matrix, weights: Array, room: int, widest: int = 24) -> None:
        self.width = _block_width(matrix, room, widest)
        if not self.width:
            return
        mass = matrix.pairs * weights[matrix.kinds]
        starts = range(0, mass.shape[1], self.width)
        blocks = [_block(matrix, mass, slice(start, start + self.width)) for start in starts]
        rows, strategies = np.max([errors.shape for _, errors in blocks], axis=0)
        self._mass = np.zeros((len(blocks), rows))
        self._errors = np.zeros((len(blocks), rows, strategies))
        for i, (share, errors) in enumerate(blocks):
            self._mass[i, : len(share)] = share
            self._errors[i, : len(share)] = errors[:, np.arange(strategies) % errors.shape[1]]
        self._of_block = self._mass.sum(axis=1)
        self._p = self._mass / self._of_block.clip(1e-300)[:, None]
        self._guessing = _weighted(self._mass, self._errors)  # the error of each fixed strategy
        self._steepest = 60 / self._errors.min(initial=1, where=self._errors > 0)

    def __call__(self, error: float) -> float:
        return max(self.floors(error))

    def floors(self, error: float) -> Iterator[float]:
        """Floors in bits, which tend to get better."""
        yield 0.0
        if not self.width or error >= self._guessing.min(axis=1).sum():
            return
        # Few strategies matter, so the steps use a working set: at first, each row's own best one.
        blocks, rows, strategies = self._errors.shape
        size = min(strategies, max(256, 2 * rows))
        q = np.zeros((blocks, strategies))
        np.put_along_axis(q, self._errors.argmin(axis=2), 1 / rows, axis=1)
        appeal, slope = 1 - self._guessing, 1.0
        steps = max(_LEAST_STEPS, _WORK // (blocks * rows * size))
        for done in range(0, min(steps, _ROUNDS * _STEPS), _STEPS):
            score = np.where(q > 1e-6, 2 + q, appeal / (1 + appeal))
            chosen = np.argpartition(-score, size - 1, axis=1)[:, :size]
            errors = np.take_along_axis(self._errors, chosen[:, None, :], axis=2)
            start = np.take_along_axis(q, chosen, axis=1) + 0.02 / size
            if size == strategies and not done:
                start[:] = 1
            slope, found, reach = self._iterate(errors, start, slope, error, steps - done)
            q[:] = 0
            np.put_along_axis(q, chosen, found, axis=1)
            appeal = _weighted(self._p / reach, _likelihood(self._errors, slope))
            slack = self._of_block @ np.log(appeal.max(axis=1).clip(1e-300))
            nats = -slope * error - (self._mass * np.log(reach)).sum() - slack
            yield max(0.0, float(nats) / math.log(2) - ROUNDING)
            if slack < _CLOSE:
                return

    def _iterate(
        self, errors: Array, q: Array, slope: float, error: float, steps: int
    ) -> tuple[float, Array, Array]:
        """Blahut–Arimoto steps on q, the strategies' shares, with a Newton step on β in each.

        Returns β, q and 1/λ.
        """
        q = q / q.sum(axis=1, keepdims=True)
        slope = slope if error else self._steepest
        following = slope
        for _ in range(min(steps, _STEPS)):
            slope, likely = following, _likelihood(errors, following)
            reach = (likely @ q[:, :, None])[:, :, 0]
            appeal = _weighted(self._p / reach, likely)
            mean, square = (
                (np.multiply(likely, errors, out=likely) @ q[:, :, None])[:, :, 0] / reach
                for _ in range(2)
            )
            over, spread = (
                (self._mass * mean).sum() - error,
                (self._mass * (square - mean**2)).sum(),
            )
            step = over / max(spread, 1e-30)
            following = min(self._steepest, slope + min(max(step, -slope / 2), 4 * slope))
            if abs(following - slope) < 1e-6 * slope and appeal.max() < 1 + _CLOSE:
                break
            q = (q * appeal).clip(1e-30)
        return slope, q, reach


def _likelihood(errors: Array, slope: float) -> Array:
    exponents = np.maximum(-slope * errors, -_LARGEST_EXPONENT)
    return np.asarray(np.exp(exponents, out=exponents))


def _weighted(weights: Array, values: Array) -> Array:
    """In each block, the sum of the rows with these weights."""
    return np.asarray(weights[:, None, :] @ values)[:, 0]


def _block_width(matrix: Matrix, room: int, widest: int) -> int:
    """The most columns that a block can have, or 0 if even one is too many."""
    rows, columns = len(matrix.kinds), len(matrix.kinds.T)
    kinds = len(matrix.choices) + (not matrix.is_total)
    answers = min(matrix.answers, rows) if matrix.is_function else matrix.answers
    for width in range(min(columns, widest), 0, -1):
        blocks = -(-columns // width)
        if blocks * min(rows, kinds**width) * answers**width <= room:
            return -(-columns // blocks)
    return 0


def _block(matrix: Matrix, mass: Array, columns: slice) -> tuple[Array, Array]:
    """The probability of each row that differs within these columns, and d for every strategy."""
    groups = group_rows(matrix.kinds[:, columns])
    kinds = matrix.kinds[np.unique(groups, return_index=True)[1], columns]
    merged = np.zeros(kinds.shape)
    np.add.at(merged, groups, mass[:, columns])
    errors = np.zeros((len(kinds), 1))
    for in_column, weights in zip(kinds.T.tolist(), merged.T, strict=True):
        right = [matrix.choices[kind] if kind >= 0 else () for kind in in_column]
        useful = sorted({answer for each in right for answer in each}) or [0]
        place, wrong = dict(zip(useful, itertools.count())), np.ones((len(right), len(useful)))
        for row, each in enumerate(right):
            for answer in each:
                wrong[row, place[answer]] = 0
        errors = (errors[:, :, None] + (weights[:, None] * wrong)[:, None, :]).reshape(
            len(kinds), -1
        )
    share = merged.sum(axis=1)
    return share, errors / share.clip(1e-300)[:, None]

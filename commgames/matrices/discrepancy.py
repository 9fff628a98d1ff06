"""Discrepancy: how far one of two answers can outweigh the other in a rectangle."""

import math
from dataclasses import dataclass

import numpy as np

from commgames.coding.compiled import Array
from commgames.matrices.matrix import ALICE, BOB, Matrix, members
from commgames.matrices.trees import Rectangle

MOST_SUMS = 2**24
ROUNDING = 1e-9  # far above the error of any sum or eigenvalue here, and taken off every bound
_STARTS, _STEPS = 32, 12


@dataclass(frozen=True)
class Discrepancy:
    """In `rectangle` one answer has `lower` more pairs than the other. None is above `upper`."""

    lower: int
    upper: int
    rectangle: Rectangle


def discrepancy(matrix: Matrix) -> Discrepancy:
    """Exact if every set of one party's inputs can be tried. The answers are 0 and 1."""
    party = ALICE if len(matrix.kinds) <= len(matrix.kinds.T) else BOB
    facing = matrix.facing(party)
    signed = facing.pairs * _signs(facing)
    exact = signed.shape[1] << len(signed) <= MOST_SUMS
    search = _try_all if exact else _climb
    rows = max(search(signed), search(-signed), key=lambda rows: _excess(signed[rows].sum(axis=0)))
    sums = signed[rows].sum(axis=0)
    excess = _excess(sums)
    columns = np.flatnonzero(sums > 0 if sums.clip(0).sum() == excess else sums < 0)
    most = excess
    if not exact:
        inputs = math.prod(int(count.sum()) for count in matrix.counts)
        most = min(int(spectral_norm(matrix) * math.sqrt(inputs)), _excess(signed))
    return Discrepancy(excess, most, (rows, columns) if party == ALICE else (columns, rows))


def _signs(matrix: Matrix) -> Array:
    return np.asarray(np.where(matrix.legal, 2 * matrix.kinds - 1, 0))


def _excess(sums: Array) -> int:
    return int(max(sums.clip(0).sum(), (-sums).clip(0).sum()))


def _try_all(signed: Array) -> Array:
    sums = subset_sums(signed.astype(np.int32))
    return np.fromiter(members(int(np.argmax(sums.clip(0).sum(axis=1)))), np.int64)


def _climb(signed: Array) -> Array:
    """From several starts, take the best rows for the columns and the best columns for the rows."""
    values = signed.astype(float)
    starts = np.random.default_rng(0).choice([-1, 1], (_STARTS, values.shape[1]))
    starts = np.vstack([starts, values[:: -(-len(values) // _STARTS)], np.ones(values.shape[1])])
    for _ in range(_STEPS):
        rows = ((starts > 0).astype(float) @ values.T > 0).astype(float)
        starts = rows @ values
    return np.flatnonzero(rows[np.argmax(starts.clip(0).sum(axis=1))])


def subset_sums(rows: Array) -> Array:
    """The sum of each set of rows, at the index whose bits mark that set."""
    sums = np.zeros((1 << len(rows), *rows.shape[1:]), rows.dtype)
    for i, row in enumerate(rows):
        np.add(sums[: 1 << i], row, out=sums[1 << i : 2 << i])
    return sums


def spectral_norm(matrix: Matrix, weights: Array | None = None) -> float:
    """The largest singular value σ of the ±1 matrix, times the answers' weights, rounded up.

    In a rectangle of k cells the entries add up to at most σ·√k, whatever signs the rows and the
    columns are given.
    """
    zero, one = (1, 1) if weights is None else weights
    if (share := one / (zero + one)) not in matrix.norms:
        values = np.sqrt(matrix.pairs) * np.where(matrix.kinds == 1, share, share - 1)
        values = values if len(values) <= len(values.T) else values.T
        matrix.norms[share] = math.sqrt(np.linalg.eigvalsh(values @ values.T)[-1])
    return float(matrix.norms[share] * (zero + one) * (1 + ROUNDING))

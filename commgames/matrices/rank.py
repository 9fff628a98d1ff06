"""Ranks, in exact arithmetic.

A square that is invertible modulo a prime is invertible over the reals, so every rank modulo a
prime is a proved lower bound on the real rank.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.primes import is_prime
from commgames.matrices.deadline import Deadline, OutOfTime
from commgames.matrices.matrix import as_mask

_LARGEST_PRIME = 2**20  # so that sums of 2^13 products of residues are exact in doubles
_BATCH = 32


@dataclass
class Rank:
    """The square on `rows` and `columns` is invertible, and the rank is at most `upper`."""

    upper: int
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)

    @property
    def lower(self) -> int:
        return len(self.rows)

    def transposed(self) -> "Rank":
        return Rank(self.upper, self.columns, self.rows)


def binary_rank(odd: Array, deadline: Deadline) -> Rank:
    """The rank over GF(2)."""
    rank, basis = Rank(min(odd.shape)), dict[int, int]()
    with deadline.share() as time:
        for row, vector in enumerate(map(as_mask, odd)):
            time.check()
            while vector and (top := vector.bit_length() - 1) in basis:
                vector ^= basis[top]
            if vector:
                basis[top] = vector
                rank.rows.append(row)
                rank.columns.append(top)
        rank.upper = rank.lower
    return rank


def real_rank(kinds: Array, values: Sequence[int], deadline: Deadline) -> Rank:
    """The rank of the matrix that has `values[kind]` in each cell."""
    used = np.array([value != 0 for value in values])[kinds]
    rank = Rank(int(min(used.any(axis=0).sum(), used.any(axis=1).sum())))
    largest, tried, turned = max(1, *map(abs, values)), 0.0, False
    with deadline.share() as time:
        for prime in _primes():
            residues = np.array([value % prime for value in values], float)[kinds]
            basis = _eliminate(_reduce(residues, prime), prime, rank, time)
            # Any larger square has a determinant that all these primes divide. By Hadamard's
            # inequality it is smaller than their product, and so it is 0.
            tried, size = tried + math.log2(prime), rank.lower + 1
            if rank.lower == rank.upper or tried > size * math.log2(size * largest**2) / 2 + 1:
                break
            # Often the columns, or the rows, are small whole multiples of the chosen ones.
            if largest < prime and len(basis) == rank.lower:
                whole = np.array(values, float)[kinds]
                if np.array_equal(whole[:, rank.columns] @ basis, whole):
                    break
            kinds, rank, turned = np.ascontiguousarray(kinds.T), rank.transposed(), not turned
        rank.upper = rank.lower
    return rank.transposed() if turned else rank


def _primes() -> Iterator[int]:
    yield from filter(is_prime, range(_LARGEST_PRIME - 1, 2, -2))
    raise OutOfTime  # the answers are so large that these primes are too few


def _reduce(numbers: Array, prime: int) -> Array:
    """Residues between about −p/2 and p/2. This is several times quicker than `%`."""
    multiples = np.rint(numbers * (1 / prime))
    multiples *= prime
    return np.asarray(np.subtract(numbers, multiples, out=multiples))


def _eliminate(residues: Array, prime: int, best: Rank, deadline: Deadline) -> Array:
    """The reduced row echelon form. Its pivots go to `best` if they are no fewer than those."""
    basis = np.zeros((0, residues.shape[1]))
    rows, columns = list[int](), list[int]()
    for start in range(0, len(residues), _BATCH):
        batch, known = residues[start : start + _BATCH], len(rows)
        batch = _reduce(batch - batch[:, columns] @ basis, prime)
        for i in range(len(batch)):
            if batch[i].any():
                column = int(np.argmax(batch[i] != 0))
                pivot = _reduce(batch[i] * pow(int(batch[i, column]), -1, prime), prime)
                batch = _reduce(batch - np.outer(batch[:, column], pivot), prime)
                batch[i] = pivot
                rows.append(start + i)
                columns.append(column)
        if len(rows) > known:
            new = batch[[row - start for row in rows[known:]]]
            basis = np.vstack([_reduce(basis - basis[:, columns[known:]] @ new, prime), new])
        if len(rows) >= best.lower:
            best.rows, best.columns = rows.copy(), columns.copy()
        if len(rows) == best.upper:
            break
        deadline.check()
    return basis

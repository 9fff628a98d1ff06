"""Exact recovery of sparse vectors from 2s power sums (Sağlam 2011, Theorem 2.6).

The sums Σ x[i]·i^j for j < 2s, in a field with at least n elements, determine any x with at most s
non-zero entries. The entries are taken in GF(p), so the sum for p·j is the p-th power of that
for j, and is not kept. What is left is the syndrome of a BCH code.

A fingerprint tells when x is not of that kind: Σ x[i]·Π r[b], over the ones b of i, at a random r.
It is a polynomial in r of degree at most 62, so over q elements two different vectors agree on it
with probability under 64/q. There are enough fingerprints to bring that under 2^-56.
"""

import functools
from typing import Any, Self

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.packing import ceil_log2
from commgames.coding.prime_field import residue
from commgames.coding.sources import PRIME
from commgames.coding.syndromes.finite_field import (
    LARGEST_EXTENSION,
    FiniteField,
    add_multiple,
    degree_for,
    finite_field,
    negative,
    power,
    prime_field_above,
    product,
    scaled,
    total,
)
from commgames.coding.syndromes.weighted_points import decode
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from reductions.algorithms.base import zeros
from reductions.algorithms.state import Reader, packed


def weight_limit() -> Any:
    """The parameter `max_weight`."""
    return parameter(2**31 - 1, "a larger entry may give None", low=1, high=2**61)


class PowerSums:
    """`rows` separate integer vectors, whose entries have size at most `max_weight`."""

    def __init__(
        self, n: int, s: int, rows: int, max_weight: int, rng: np.random.Generator
    ) -> None:
        f = prime_field_above(max(n - 1, 2 * max_weight))
        self._allocate(n, s, rows, f, finite_field(PRIME, 1), 1, rng)

    def _allocate(
        self,
        n: int,
        s: int,
        rows: int,
        f: FiniteField,
        g: FiniteField,
        checks: int,
        rng: np.random.Generator,
    ) -> None:
        """The sums are in f. Each row has `checks` fingerprints, which are in g."""
        self._n, self._field, self._check_field = n, f, g
        self._p, self._powers = int(f.base.prime), 2 * min(s, n)
        self._check_width = ceil_log2(g.order)
        kept = self._powers - (self._powers - 1) // self._p
        self._sums, self._checks = zeros((rows, kept), np.uint64), zeros((rows, checks), np.uint64)
        self._r = rng.integers(g.order, size=(checks, ceil_log2(n)), dtype=np.uint64)
        self.random_bits = self._r.size * self._check_width

    def add(self, rows: Array, items: Array, weights: Array) -> None:
        _add_powers(self._sums, rows, items, weights, self._field)
        _add_checks(self._checks, rows, items, weights, self._r, self._check_field)

    def combine(self, other: Self, sign: int) -> None:
        for mine, theirs, f in (
            (self._sums, other._sums, self._field),
            (self._checks, other._checks, self._check_field),
        ):
            one = np.uint64(scaled(np.uint64(1), f))
            factor = one if sign > 0 else np.uint64(negative(one, f))
            add_multiple(mine.ravel(), theirs.flatten(), factor, f)

    def recover_last(self) -> dict[int, int] | None:
        """Recover the last row that is not zero. If there is none, the result is empty."""
        rows = np.flatnonzero(self._sums.any(axis=1) | self._checks.any(axis=1))
        return self.recover(rows[-1]) if len(rows) else {}

    def recover(self, row: int) -> dict[int, int] | None:
        """The non-zero entries, or None if there are over s or one is too large for the field."""
        decoded = decode(_all_sums(self._sums[row], self._powers, self._field), self._field)
        if decoded is None or decoded[0].max(initial=0) >= self._n:
            return None
        items, weights = (part.astype(np.int64) for part in decoded)
        if weights.max(initial=0) >= self._p:  # it is in the extension, and not in GF(p)
            return None
        weights, checks = self._counts(weights), np.zeros_like(self._checks[:1])
        _add_checks(checks, np.zeros_like(items), items, weights, self._r, self._check_field)
        if (checks[0] != self._checks[row]).any():
            return None
        return dict(sorted(zip(items.tolist(), weights.tolist(), strict=True)))

    def _counts(self, residues: Array) -> Array:
        return np.where(residues > self._p // 2, residues - self._p, residues)

    def dump(self) -> Bits:
        checks = Bits.from_array(self._checks, self._check_width)
        return packed(checks, *(Bits.from_array(part, width) for part, width in self._parts()))

    def load(self, data: Bits) -> None:
        reader = Reader(data)
        checks = reader.words(self._checks.size, self._check_width).reshape(self._checks.shape)
        parts = [reader.words(p.size, width).reshape(p.shape) for p, width in self._parts()]
        reader.end()
        self._checks, self._sums = checks, np.hstack(parts)

    def _parts(self) -> list[tuple[Array, int]]:
        """The columns of the sums, in groups of one width. The sum for j = 0 is in GF(p)."""
        first, rest = self._sums[:, :1], self._sums[:, 1:]
        return [(first, ceil_log2(self._p)), (rest, ceil_log2(self._field.order))]


class ModularPowerSums(PowerSums):
    """`rows` separate vectors over GF(p). The sums are in the least GF(p^m) with p^m ≥ n."""

    def __init__(self, n: int, s: int, rows: int, p: int, rng: np.random.Generator) -> None:
        from sympy import isprime

        if not isprime(p):
            raise InputError(f"modulus must be a prime, not {p}")
        if p ** (m := degree_for(p, n)) > LARGEST_EXTENSION:
            raise InputError(f"with modulus {p}, n must be at most {p ** (m - 1)}, not {n}")
        self._allocate(n, s, rows, finite_field(p, m), *_fingerprints(p), rng)

    def add(self, rows: Array, items: Array, weights: Array) -> None:
        residues = weights % self._p
        kept = np.flatnonzero(residues)
        super().add(rows[kept], items[kept], residues[kept])

    def _counts(self, residues: Array) -> Array:
        return residues


@functools.lru_cache(maxsize=64)
def _fingerprints(p: int) -> tuple[FiniteField, int]:
    """The field of q elements and the count c with the fewest bits, for (64/q)^c ≤ 2^-56."""
    degrees = {count: degree_for(p, 64 << -(-56 // count)) for count in (1, 2, 3)}
    fitting = [count for count, m in degrees.items() if p**m <= LARGEST_EXTENSION]
    count = min(fitting, key=lambda count: count * degrees[count])
    return finite_field(p, degrees[count]), count


@kernel
def _add_powers(sums: Array, rows: Array, items: Array, weights: Array, f: FiniteField) -> None:
    # A block of updates advances together, so that no product waits for the one before it.
    terms = np.zeros(64, np.uint64)
    points, squares = terms.copy(), terms.copy()
    between = np.int64(f.base.prime) - 1  # so many sums are kept, and then one is left out
    for start in range(0, len(items), 64):
        size = min(64, len(items) - start)
        for i in range(size):
            terms[i], points[i] = residue(weights[start + i], f.base), scaled(items[start + i], f)
            squares[i] = product(points[i], points[i], f)
        for j in range(sums.shape[1]):
            steps = squares if j and j % between == 0 else points
            for i in range(size):
                sums[rows[start + i], j] = total(sums[rows[start + i], j], terms[i], f)
                terms[i] = product(terms[i], steps[i], f)


@kernel
def _add_checks(
    checks: Array, rows: Array, items: Array, weights: Array, r: Array, g: FiniteField
) -> None:
    for check in range(len(r)):
        for i in range(len(items)):
            term = residue(weights[i], g.base)
            for bit in range(r.shape[1]):
                if items[i] >> bit & 1:
                    term = product(term, r[check, bit], g)
            checks[rows[i], check] = total(checks[rows[i], check], term, g)


@kernel
def _all_sums(kept: Array, count: int, f: FiniteField) -> Array:
    sums, p = np.zeros(count, np.uint64), int(np.int64(f.base.prime))
    for j in range(count):
        if j % p or not j:
            sums[j] = kept[j - j // p]
        else:
            sums[j] = product(power(scaled(sums[j // p], f), p, f), np.uint64(1), f)
    return sums

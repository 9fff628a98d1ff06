"""The kinds of input that games share: drawing, listing, reading and checking them."""

import itertools
import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.errors import InputError, shorten
from commgames.core.listing import MOST_SOLVED, TooMany


def uniform_bits(rng: np.random.Generator, n: int) -> Array:
    words = rng.bit_generator.random_raw((n + 63) // 64)
    return np.unpackbits(np.asarray(words, "<u8").view(np.uint8), count=n)


def uniform_below(rng: np.random.Generator, bound: int) -> int:
    """A uniform member of range(bound), however large that is."""
    width = (bound - 1).bit_length()
    while True:
        value = int.from_bytes(rng.bytes((width + 7) // 8)) >> (-width % 8)
        if value < bound:
            return value


def uniform_subset(rng: np.random.Generator, n: int, k: int) -> Array:
    """A sorted uniform k-subset of range(n)."""
    return np.sort(rng.choice(n, size=k, replace=False, shuffle=False))


def outside(subset: Array, rank: int) -> int:
    """The number in place `rank`, from 0, among those that a sorted set leaves out."""
    return rank + int(np.searchsorted(subset - np.arange(len(subset)), rank, side="right"))


def indicator(subset: Array, n: int) -> Array:
    string = np.zeros(n, np.uint8)
    string[subset] = 1
    return string


def all_strings(n: int, m: int = 2, dtype: type = np.uint8) -> list[Array]:
    """In the order of the numbers that they spell."""
    if n > 64 or m**n > MOST_SOLVED:
        raise TooMany(f"{m}^{n}")
    return list(np.array(list(itertools.product(range(m), repeat=n)), dtype))


def all_subsets(n: int, sizes: range) -> list[Array]:
    if n > MOST_SOLVED or sum(math.comb(n, k) for k in sizes[:64]) > MOST_SOLVED:
        raise TooMany
    return [np.array(each, np.int64) for k in sizes for each in itertools.combinations(range(n), k)]


def read_integer(name: str, value: Any) -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,19}\s*", value):
        value = int(value)  # JavaScript writes large integers as text
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, bool) or not isinstance(value, int) or not 0 <= value < 2**63:
        raise InputError(f"{name} must be a whole number below 2^63, not {shorten(repr(value))}")
    return value


def read_integers(name: str, value: Any) -> Array:
    """A list of integers, or a string of single digits."""
    if isinstance(value, str) and (digits := "".join(value.split())).isdigit() and digits.isascii():
        return np.frombuffer(digits.encode(), np.uint8).astype(np.int64) - ord("0")
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list or a string of digits, not {shorten(repr(value))}")
    return np.array([read_integer(f"each entry of {name}", entry) for entry in value], np.int64)


def read_set(name: str, value: Any) -> Array:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list of elements, not {shorten(repr(value))}")
    return np.sort(read_integers(name, value))


def check_string(name: str, string: Array, n: int, m: int) -> None:
    if len(string) != n:
        raise InputError(f"{name} has length {len(string)}, but n = {n}")
    if n and not (string.min() >= 0 and string.max() < m):
        bad = string[(string < 0) | (string >= m)][0]
        raise InputError(f"{name} holds {bad}, but its symbols must be in 0..{m - 1}")


def check_set(name: str, subset: Array, size: int, universe: int) -> None:
    if len(subset) != size:
        raise InputError(f"{name} has {len(subset)} elements, but must have {size}")
    if len(repeats := np.flatnonzero(np.diff(subset) <= 0)):
        raise InputError(f"{name} holds {subset[repeats[0]]} twice")
    if size and not (subset[0] >= 0 and subset[-1] < universe):
        raise InputError(f"{name} holds {subset[-1]}, but its elements are in 0..{universe - 1}")


def length_of(value: Any) -> int | None:
    """The length that `read_integers` would give, or None where it would fail."""
    try:
        return len(read_integers("", value))
    except InputError:
        return None


def largest(values: Iterable[Any]) -> int:
    """The largest integer in JSON lists. Malformed ones are reported later, with their line."""
    found = 0
    for value in values:
        try:
            found = int(read_integers("", value).max(initial=found))
        except InputError:
            continue
    return found

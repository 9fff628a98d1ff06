"""Store a value for each element of a set, and not the set, as the solution of GF(2) equations.

A bucket of j elements has j cells. Each element hashes to a random subset of them, whose XOR must
be its value. A random square matrix is invertible with probability over 0.288, so the solver tries
one seed after another.
"""

from typing import Any

import numpy as np

from commgames.coding.compiled import Array, kernel
from commgames.coding.hashing import keyed

SEED_BITS = 7
UNSOLVED = 0.712**2**SEED_BITS  # bounds the chance that every seed fails: under 2e-19


@kernel
def _coefficients(key: Any, seed: int, word: int, element: int) -> Any:
    """Bit b says whether cell 64·word + b is in the element's equation."""
    return keyed(keyed(key, (word << SEED_BITS) + seed), element)


@kernel
def _eliminate(system: Array) -> bool:
    """Gauss-Jordan in place; False if singular. system[:, i] is equation i, with its value last."""
    words, size = system.shape
    masks = np.empty(size, np.uint64)
    for cell in range(size):
        column, bit = system[cell // 64], np.uint64(cell % 64)
        for i in range(size):  # masks in place of branches let the loops run on vectors
            masks[i] = np.uint64(0) - (column[i] >> bit & np.uint64(1))
        pivot = cell
        while pivot < size and not masks[pivot]:
            pivot += 1
        if pivot == size:
            return False
        masks[pivot] = 0
        for word in range(cell // 64, words):
            row = system[word]
            lead = row[pivot]
            for i in range(size):
                row[i] ^= lead & masks[i]
            row[pivot], row[cell] = row[cell], lead
    return True


@kernel
def solve(key: Any, elements: Array, values: Array) -> tuple[int, Array]:
    """The first seed that works, and the cells. If there is none, the cells are all zero."""
    size, words = len(elements), (len(elements) + 63) // 64
    system = np.empty((words + 1, size), np.uint64)
    for seed in range(1 << SEED_BITS):
        for i in range(size):
            system[words, i] = values[i]
            for word in range(words):
                system[word, i] = _coefficients(key, seed, word, elements[i])
        if _eliminate(system):
            return seed, system[words].copy()
    return 0, np.zeros(size, np.uint64)


@kernel
def retrieve_all(key: Any, seed: int, cells: Array, elements: Array) -> Array:
    """The values that `solve` stored for the elements. Any other element gets an arbitrary one."""
    values = np.zeros(len(elements), np.uint64)
    for i in range(len(elements)):
        for word in range((len(cells) + 63) // 64):
            chosen, block = _coefficients(key, seed, word, elements[i]), cells[64 * word :][:64]
            for bit in range(len(block)):
                values[i] ^= block[bit] * (chosen >> np.uint64(bit) & np.uint64(1))
    return values


def retrieve(key: np.uint64, seed: int, cells: Array, element: int) -> int:
    return int(retrieve_all(key, seed, cells.astype(np.uint64), np.array([element]))[0])

"""What the games on two bit strings have in common."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.errors import InputError
from commgames.core.game import PackedGame, as_index
from commgames.core.parameters import parameter
from commgames.games.inputs import all_strings, check_string, length_of, read_integers, uniform_bits


class StringGame(PackedGame):
    """x and y are uint8 arrays of n bits."""

    n: int = parameter(2**16, "the length of x and of y", low=2, high=2**24)

    def check(self, x: Array, y: Array) -> None:
        check_string("x", x, self.n, 2)
        check_string("y", y, self.n, 2)
        self._check_promise(x, y)

    def _check_promise(self, x: Array, y: Array, /) -> None:
        """Raise InputError if two strings of n bits do not go together."""

    @property
    def _check_listed(self) -> Callable[[Any, Any], None]:
        return self._check_promise if type(self).check is StringGame.check else self.check

    def alice_inputs(self) -> list[Array]:
        return all_strings(self.n)

    def bob_inputs(self) -> list[Array]:
        return all_strings(self.n)

    @property
    def input_bits(self) -> int:
        """the length of x"""
        return self.n

    def pack(self, x: Array) -> Bits:
        return Bits.from_array(x)

    def unpack(self, packed: Bits) -> Array:
        return packed.to_array()

    def from_json(self, x: Any, y: Any, /) -> tuple[Array, ...]:
        return self.read_string("x", x), self.read_string("y", y)

    def read_string(self, name: str, value: Any) -> Array:
        string = read_integers(name, value)
        check_string(name, string, self.n, 2)
        return string.astype(np.uint8)

    def to_json(self, x: Array, y: Array, /) -> tuple[str, ...]:
        return str(Bits.from_array(x)), str(Bits.from_array(y))

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        return {"n": length_of(pairs[0][0])}


class MismatchGame(StringGame):
    """A game with the promise x ≠ y, in which the first mismatch gives a right answer."""

    def _check_promise(self, x: Array, y: Array, /) -> None:
        if np.array_equal(x, y):
            raise InputError("x equals y, but the game promises that they differ")

    def solve(self, x: Array, y: Array) -> Any:
        return self.conclude(int((x != y).argmax()), x, "alice")

    def conclude(self, index: int, own: Array, party: str) -> Any:
        """The answer of a party that knows the first mismatch and its own string."""
        return index


def different_strings(rng: np.random.Generator, n: int) -> tuple[Array, Array]:
    while True:
        x, y = uniform_bits(rng, n), uniform_bits(rng, n)
        if (x != y).any():
            return x, y


def differ_at(x: Array, y: Array, answer: Any) -> bool:
    i = as_index(answer, len(x))
    return i is not None and bool(x[i] != y[i])


def flipped(x: Array, positions: Array | int) -> Array:
    y = x.copy()
    y[positions] ^= 1
    return y


def mismatch_at_uniform_position(rng: np.random.Generator, n: int) -> tuple[Array, Array]:
    x, y, i = uniform_bits(rng, n), uniform_bits(rng, n), rng.integers(n)
    y[:i], y[i] = x[:i], 1 - x[i]
    return x, y

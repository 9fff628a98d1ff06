import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.errors import InputError, shorten
from commgames.core.game import PackedGame, distribution
from commgames.core.parameters import parameter
from commgames.games.correlation_sign.floor import bits_for_coin, sign_error
from commgames.games.inputs import read_integer

_MOST_PLAYED = 2**23
_LARGEST_ENTRY = 1e100  # so that no sum of squares overflows


class Question(NamedTuple):
    i: int
    prefix: Array
    vector: Array


class CorrelationSign(PackedGame):
    """Decide whether Bob's vector points along or against x[i], where he knows those before it.

    Alice's x is a numpy float64 array of `levels` vectors of n real numbers. Bob's y is (i, x[:i],
    vector). The answer is True if the cosine between x[i] and his vector is over `gap`, False if it
    is under −gap, and either in between. At most 2^23 numbers can be played.
    """

    name = "correlation-sign"
    source = "derived in docs/proofs/sketches.md"
    shapes = (Shape("Ω", "levels * log2(1 / delta) / rho**2", "one-way", "its floor, for large n"),)

    n: int = parameter(2**10, "the length of a vector", low=1, high=2**24)
    levels: int = parameter(8, "the number of Alice's vectors", low=1, high=2**16)
    rho: float = parameter(0.3, "the size of the correlation in `normal`", low=1e-6, high=0.999)
    gap: float = parameter(0.15, "cosines of this size or less take any answer", low=0, high=0.999)

    def check_playable(self) -> None:
        if self.levels * self.n > _MOST_PLAYED:
            raise InputError(
                f"{self.levels:,} vectors of {self.n:,} numbers are too large to play: the most is "
                "2^23 numbers in all. `commgames floor` takes larger ones"
            )

    @distribution
    def normal(self, rng: np.random.Generator) -> tuple[Array, Question]:
        """x is standard normal, i is uniform, and Bob has ±ρ·x[i] plus noise, by a fair coin."""
        self.check_playable()
        x, i = rng.standard_normal((self.levels, self.n)), int(rng.integers(self.levels))
        noise = math.sqrt(1 - self.rho**2) * rng.standard_normal(self.n)
        return x, Question(i, x[:i].copy(), rng.choice([-1, 1]) * self.rho * x[i] + noise)

    def solve(self, x: Array, y: Question) -> bool:
        return _cosine(x[y.i], y.vector) > 0

    def judge(self, x: Array, y: Question, answer: Any) -> bool:
        if not isinstance(answer, int | np.integer | np.bool_):
            return False
        cosine = _cosine(x[y.i], y.vector)
        return bool((answer == 1 and cosine >= -self.gap) or (answer == 0 and cosine <= self.gap))

    def check(self, x: Array, y: Question) -> None:
        if x.shape != (self.levels, self.n):
            raise InputError(f"x must be {self.levels} vectors of n = {self.n} numbers")
        if y.vector.shape != (self.n,):
            raise InputError(f"Bob's vector must have n = {self.n} numbers")
        if not 0 <= y.i < self.levels:
            raise InputError(f"Bob's index is {y.i}, but must be in 0..{self.levels - 1}")
        if not np.array_equal(y.prefix, x[: y.i]):
            raise InputError(f"Bob's prefix is not the first {y.i} vectors of x")

    @property
    def sign_error(self) -> float:
        """g₀: at most this often does `normal` let the opposite of its coin be a right answer."""
        return float(sign_error(self.n, self.rho, self.gap))

    def floors(self, distribution: str) -> Sequence[Floor]:
        floor = Floor(
            "one-way",
            lambda error: bits_for_coin(self.levels, self.rho, error + self.sign_error),
            "L·(1−ρ²)/ρ²·Φ⁻¹(δ+g₀)²/ln 4",
            "Talagrand's inequality",
        )
        return [floor] if distribution == "normal" else []

    @property
    def input_bits(self) -> int:
        """64 for each of Alice's numbers"""
        return 64 * self.levels * self.n

    def pack(self, x: Array) -> Bits:
        return Bits.from_bytes(x.astype(">f8").tobytes())

    def unpack(self, packed: Bits) -> Array:
        return np.frombuffer(packed.to_bytes(), ">f8").astype(float).reshape(self.levels, self.n)

    def from_json(self, x: Any, y: Any) -> tuple[Array, Question]:
        """y is [i, vector], or {"i": …, "vector": …}."""
        y = [y.get("i"), y.get("vector")] if isinstance(y, dict) else y
        if not (isinstance(y, list) and len(y) == 2):
            raise InputError(f"y must be [i, vector], not {shorten(repr(y))}")
        if not (isinstance(x, list) and x):
            raise InputError(f"x must be a list of vectors, not {shorten(repr(x))}")
        vectors = [_read_vector("each vector of x", each) for each in x]
        if len({len(each) for each in vectors}) > 1:
            raise InputError("the vectors of x differ in length")
        rows, i = np.array(vectors), read_integer("Bob's index", y[0])
        return rows, Question(i, rows[:i].copy(), _read_vector("Bob's vector", y[1]))

    def to_json(self, x: Array, y: Question) -> tuple[Array, tuple[int, Array]]:
        return x, (y.i, y.vector)

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        x = pairs[0][0]
        well_formed = isinstance(x, list) and x and isinstance(x[0], list)
        return {"levels": len(x), "n": len(x[0])} if well_formed else {}


def _read_vector(name: str, value: Any) -> Array:
    if not isinstance(value, list) or not all(
        type(each) in (int, float) and abs(each) <= _LARGEST_ENTRY for each in value
    ):
        raise InputError(
            f"{name} must be a list of numbers of size at most 1e100, not {shorten(repr(value))}"
        )
    return np.array(value, float)


def _cosine(u: Array, v: Array) -> float:
    """It is 0 if either vector is."""
    lengths = float(np.linalg.norm(u) * np.linalg.norm(v))
    return float(u @ v) / lengths if lengths else 0.0

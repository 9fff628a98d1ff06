"""The two kinds of bound: floors, which have constants, and shapes, which do not."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from commgames.coding.packing import ceil_log2
from commgames.core.errors import as_bad_input, unknown

LEAST_ERROR = 1e-300  # where a floor stops that would grow without limit as the error falls
_MODELS = ("one-way", "any-rounds", "zero-error")
_ROUNDS = re.compile(r"([1-9][0-9]{0,8})-rounds?")

_FUNCTIONS: dict[str, Any] = {
    "ceil": math.ceil,
    "ceil_log2": ceil_log2,
    "comb": math.comb,
    "log2": math.log2,
    "max": max,
    "min": min,
}


@dataclass(frozen=True)
class Floor:
    """On one distribution, every protocol in `model` with error δ sends `bits(δ)` or more.

    A `zero-error` floor is for one-way protocols that never err, and a model such as `3-rounds` has
    those of at most so many rounds. A floor bounds the mean number of bits. With `longest` it
    bounds only the longest run, and for a single message it must hold even if Bob sees it end.
    """

    model: str
    bits: Callable[[float], float]
    formula: str = ""
    source: str = ""
    longest: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        if self.model not in _MODELS and self.rounds is None:
            raise unknown("model", str(self.model), [*_MODELS, *map(in_rounds, (1, 2, 3))])

    @property
    def rounds(self) -> int | None:
        """The r of an `r-rounds` floor."""
        found = _ROUNDS.fullmatch(str(self.model))
        return int(found[1]) if found else None

    def applies(self, *, rounds: int, one_way: bool, exact: bool) -> bool:
        """To a protocol with this many rounds, which is `exact` if it claims never to err."""
        if self.rounds is not None:
            return rounds <= self.rounds
        return self.model == "any-rounds" or (one_way and (exact or self.model == "one-way"))

    def at(self, error: float) -> float:
        if self.model == "zero-error" and error > 0:
            return 0.0
        with as_bad_input(f"the {self.model} floor, at error {error:g},"):
            return max(0.0, float(self.bits(error)))


class UnlistedFloor(Floor):
    """`floor` lists it only for a number of rounds, as it does a floor for r rounds.

    Without one, programs count on the rows that its distribution has always had.
    """


class ComputedFloor(Floor):
    """A few rare inputs may carry much of it, even if it is on the mean.

    So where trials may have missed those, a claim is judged as by a floor on the longest run.
    """


def in_rounds(rounds: int) -> str:
    """The model of protocols with at most this many rounds."""
    return f"{rounds}-round{'s' * (rounds > 1)}"


@dataclass(frozen=True)
class Shape:
    """An asymptotic bound. It has no constant, so it never gives a verdict."""

    order: Literal["O", "Ω", "Θ"]
    formula: str
    model: str
    source: str = ""

    def __str__(self) -> str:
        return f"{self.order}({self.formula})"


def symbols(formula: str) -> list[str]:
    """The variables in a formula, which is a Python expression."""
    return [
        name for name in compile(formula, "<formula>", "eval").co_names if name not in _FUNCTIONS
    ]


def evaluate(formula: str, value_of: Callable[[str], Any]) -> Any:
    """The value of a formula that a class states. Formulas are code, and never come from files."""
    values = {name: value_of(name) for name in symbols(formula)}
    return eval(formula, {"__builtins__": {}, **_FUNCTIONS}, values)

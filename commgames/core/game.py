"""A game: legal inputs, right answers, distributions, and what is known about its cost."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np

from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.computed_floors import computed_floors
from commgames.core.errors import InputError
from commgames.core.listing import inputs_of, lists_inputs
from commgames.core.mistakes import overrides
from commgames.core.parameters import REQUIRED, Parameter, Parametrised, displace, parameters_of
from commgames.core.tabulating import uniform_pair

Method = TypeVar("Method", bound=Callable[..., Any])


def distribution(method: Method) -> Method:
    """Mark `method(self, rng, **parameters) -> (x, y)` as a distribution. The first is default."""
    vars(method)["is_distribution"] = True
    return method


@dataclass(frozen=True)
class Distribution:
    name: str
    method: str
    doc: str
    parameters: Mapping[str, Parameter]


_ALL_PAIRS = "Uniform on the listed pairs that keep the promise."


class Game(Parametrised):
    """Subclasses give parameters, a `@distribution` or several, and `solve` or `judge`.

    A small game may list its inputs, with `alice_inputs` and `bob_inputs`, and if it has a `judge`,
    its `possible_answers`.
    """

    shapes: ClassVar[Sequence[Shape]] = ()
    distributions: ClassVar[Mapping[str, Distribution]] = {}
    # Whether a trial costs the bits of the party that sent the most, and not those of all parties.
    _charges_busiest: ClassVar[bool] = False
    # Whether it gets a distribution, floors and `send-all` from its lists of inputs.
    _lives_on_lists: ClassVar[bool] = False
    _has_own_format: ClassVar[bool] = False
    # Whether inputs that are strings of bits stand for numbers, which a trace then shows too.
    _spells_numbers: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        own = [
            Distribution(name.replace("_", "-"), name, inspect.getdoc(f) or "", parameters_of(f, 2))
            for name, f in vars(cls).items()
            if getattr(f, "is_distribution", False)
        ]
        if not isinstance(cls.distributions, Mapping):
            displace(cls, "distributions")
        cls.distributions = {**cls.distributions, **{entry.name: entry for entry in own}}
        displace(cls, "_lives_on_lists")
        cls._lives_on_lists = lists_inputs(cls) and not cls._has_own_format
        if cls._lives_on_lists and not any(map(is_all_pairs, cls.distributions.values())):
            name = "all-pairs" if "uniform" in cls.distributions else "uniform"
            added = Distribution(name, "_listed_pair", _ALL_PAIRS, {})
            cls.distributions = {**cls.distributions, name: cls.distributions.get(name, added)}

    def _listed_pair(self, rng: np.random.Generator) -> tuple[Any, Any]:
        return uniform_pair(self, rng)

    def _overrides(self, method: str) -> bool:
        return overrides(type(self), Game, method)

    @property
    def _check_listed(self) -> Callable[[Any, Any], None]:
        """`check`, less any part that listed inputs are sure to pass."""
        return self.check

    @property
    def parties(self) -> tuple[str, ...]:
        return ("alice", "bob")

    @property
    def answerers(self) -> tuple[str, ...]:
        """The parties that a protocol may choose to give the answer."""
        return self.parties

    def solve(self, x: Any, y: Any, /) -> Any:
        """A right answer."""
        raise NotImplementedError(f"{self.name} needs a method `solve` or `judge`")

    def judge(self, x: Any, y: Any, answer: Any, /) -> bool:
        """Whether the answer is right. It may be anything that a party returned, except None."""
        return _same(answer, self.solve(x, y))

    def check(self, x: Any, y: Any, /) -> None:
        """Raise InputError if the inputs break the game's promise."""

    def floors(self, distribution: str) -> Sequence[Floor]:
        """An override may name parameters of its distributions as further arguments."""
        return ()

    def from_json(self, x: Any, y: Any, /) -> tuple[Any, ...]:
        """The inputs that a line of an instance file stands for."""
        if self._lives_on_lists:
            return inputs_of(self, 0).read(x), inputs_of(self, 1).read(y)
        return x, y

    def to_json(self, x: Any, y: Any, /) -> tuple[Any, ...]:
        """Undo `from_json`. Arrays, tuples and sets may stay: they become lists."""
        return x, y

    @classmethod
    def infer(cls, pairs: Sequence[Sequence[Any]]) -> dict[str, Any]:
        """The parameters that an instance file implies, where the user gives none."""
        return {}


def is_all_pairs(drawn: Distribution) -> bool:
    return drawn.method == "_listed_pair"


def floors_of(game: Game, distribution: str, params: Mapping[str, Any] = {}) -> list[Floor]:
    """`params` may hold the distribution's parameters, among others. The rest have defaults."""
    drawn, values = game.distributions.get(distribution), {}
    computed = computed_floors(game) if drawn and is_all_pairs(drawn) else None
    if computed is not None and len(game.distributions) > 1:
        return computed  # the game's own floors are meant for its own distributions
    for name in list(inspect.signature(game.floors).parameters)[1:]:
        if drawn and (declared := drawn.parameters.get(name)):
            if name not in params and declared.default is REQUIRED:
                return []
            values[name] = params.get(name, declared.default)
    given: Any = game.floors(distribution, **values)
    floors = [given] if isinstance(given, Floor) else list(given or ())
    if not all(isinstance(floor, Floor) for floor in floors):
        raise InputError(f"`floors` of {game.name} must return a list of Floor objects")
    return floors + (computed or [])


class PackedGame(Game):
    """A game that says how to write Alice's input down, which gives it the `send-all` protocol."""

    _has_own_format = True

    @property
    def input_bits(self) -> int:
        """the length of Alice's input"""
        raise NotImplementedError

    def pack(self, x: Any) -> Bits:
        raise NotImplementedError

    def unpack(self, packed: Bits) -> Any:
        raise NotImplementedError


def _same(answer: Any, right: Any) -> bool:
    """Equality, in which arrays, lists and tuples are alike."""
    if type(right) in (bool, int) and type(answer) in (bool, int):
        return bool(answer == right)
    answer, right = (v.tolist() if isinstance(v, np.ndarray) else v for v in (answer, right))
    if isinstance(answer, list | tuple) or isinstance(right, list | tuple):
        both = isinstance(answer, list | tuple) and isinstance(right, list | tuple)
        return both and len(answer) == len(right) and all(map(_same, answer, right))
    if isinstance(answer, Mapping) and isinstance(right, Mapping):
        return answer.keys() == right.keys() and all(_same(answer[k], right[k]) for k in right)
    return bool(answer == right)


def as_index(answer: object, n: int) -> int | None:
    """The answer as a member of range(n), or None if it is anything else."""
    is_integer = isinstance(answer, int | np.integer) and not isinstance(answer, bool)
    return int(answer) if is_integer and 0 <= answer < n else None  # type: ignore[call-overload,operator]

"""A game's lists of each party's inputs."""

import dataclasses
import functools
import inspect
import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from commgames.core.errors import InputError, as_bad_input
from commgames.core.mistakes import shown
from commgames.core.plain import plain

if TYPE_CHECKING:
    from commgames.core.game import Game

MOST_SOLVED = 2**12  # inputs of one party, in a matrix
MOST_LISTED = 2**20  # and to draw from
_LISTS = ("alice_inputs", "bob_inputs")


class TooMany(InputError):
    """A list would be too long. The argument, if any, is its length in words."""


def lists_inputs(cls: type) -> bool:
    return all(is_list(cls, name) for name in _LISTS)


def is_list(cls: type, name: str) -> bool:
    """A game may use such a name for something else, such as a method that takes a generator."""
    member = inspect.getattr_static(cls, name, None)
    if isinstance(member, property | functools.cached_property):
        return True
    if not callable(method := getattr(cls, name, None)):
        return isinstance(member, Iterable)
    try:
        inspect.signature(method).bind(*[None] * inspect.isfunction(member))
    except (TypeError, ValueError):
        return False
    return True


def unlisted(cls: "type[Game]") -> InputError:
    return InputError(
        f"{cls.name} does not list its inputs. A game does that with two methods, "
        "`alice_inputs(self)` and `bob_inputs(self)`, which each return a list"
    )


def frozen(value: Any) -> Hashable:
    """A form that can be looked up, in which arrays, lists and tuples are alike."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, int | str | float | None):
        return value
    if isinstance(value, list | tuple):
        return tuple(map(frozen, value))
    if isinstance(value, set | frozenset):
        return frozenset(map(frozen, value))
    if isinstance(value, Mapping):
        return frozenset((frozen(key), frozen(part)) for key, part in value.items())
    if isinstance(value, Hashable) and not dataclasses.is_dataclass(value):
        by_identity = type(value).__eq__ is object.__eq__ and hasattr(value, "__dict__")
        if not by_identity or callable(value):
            return value
    return type(value).__name__, frozen(vars(value) if hasattr(value, "__dict__") else plain(value))


class Listed:
    """The values in one of a game's lists. `title` is such as "`alice_inputs` of Median"."""

    def __init__(self, title: str, values: Sequence[Any]) -> None:
        self.title, self.values = title, values
        self._places: dict[Hashable, int] = {}
        for place, value in enumerate(() if isinstance(values, range) else values):
            if self._places.setdefault(frozen(value), place) != place:
                raise InputError(f"{title} has {shown(value)} twice")
        if not values:
            raise InputError(f"{title} is empty")

    def __len__(self) -> int:
        return len(self.values)

    def place(self, value: Any) -> int:
        key = frozen(value)
        try:
            return self._places[key] if self._places else self.values.index(key)
        except (KeyError, ValueError):
            raise InputError(f"{shown(value)} is not in {self.title}") from None

    def read(self, value: Any) -> Any:
        """The listed value that one from a JSON file stands for."""
        if not isinstance(self.values, range) and frozen(value) not in self._places:
            value = self._by_json.get(frozen(value), value)
        return self.values[self.place(value)]

    @functools.cached_property
    def _by_json(self) -> dict[Hashable, Any]:
        return {frozen(plain(value)): value for value in self.values}


def listed(game: "Game", name: str, most: int) -> Listed:
    """Raises TooMany, and takes no more of a long or endless list than that needs."""
    lists = vars(game).setdefault("_lists", {})
    if name not in lists:
        title = f"`{name}` of {game.name}"
        with as_bad_input(title):
            member = getattr(game, name)
            lists[name] = Listed(title, take(member() if callable(member) else member, most))
    found: Listed = lists[name]
    if len(found) > most:
        raise TooMany(f"{len(found):,}")
    return found


def take(values: Iterable[Any], most: int) -> Sequence[Any]:
    if isinstance(values, set | frozenset):  # its order differs from process to process
        values = sorted(values, key=lambda each: (len(text := str(plain(each))), text))
    if not isinstance(values, range):
        values = list(itertools.islice(values, most + 1))
    if values[most:]:
        raise TooMany
    return values


def inputs_of(game: "Game", party: int, most: int = MOST_LISTED) -> Listed:
    if len(game.parties) != 2:
        raise InputError(f"a matrix is for two parties, but {game.name} has {len(game.parties)}")
    if not (game._lives_on_lists or lists_inputs(type(game))):
        raise unlisted(type(game))
    try:
        return listed(game, _LISTS[party], most)
    except TooMany as count:
        name = game.parties[party].capitalize()
        raise InputError(
            f"{game.name} is too large: {name} has {str(count) or f'over {most:,}'} inputs, and "
            f"the limit is {most:,}." + " Choose a smaller size with -p." * bool(game.params)
        ) from None

"""The catalogue: the built-in games, and whatever installed packages add to them.

An entry point in the group `commgames.catalogue` names a sequence of classes or of `Entry`s.
"""

import functools
import sys
import warnings
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from typing import Any, TypeVar

from commgames.catalogue.cards import Card, description, game_card, protocol_card, reduction_card
from commgames.core.assembled import Assembled
from commgames.core.diagnosis.taken_names import check_names_are_free
from commgames.core.errors import InputError, explain, unknown
from commgames.core.game import Game
from commgames.core.loading import is_matrix_file, is_reference, load_class
from commgames.core.mistakes import shown
from commgames.core.protocol import ForGame, Protocol
from commgames.core.reduction import GameReduction
from commgames.games import BUILT_IN
from commgames.games.optimal import Optimal
from commgames.games.send_all import SendPlace
from commgames.games.tables.files import game_in_file

T = TypeVar("T")
KINDS = ("game", "protocol", "reduction", "task", "algorithm")


@dataclass(frozen=True)
class Entry:
    """`target` is a class, or a reference to one whose import can wait.

    A task has `floors`, which answers the command `floor`.
    """

    kind: str
    name: str
    summary: str
    target: Any = field(repr=False)
    describe: Callable[[Mapping[str, Any]], Card] = field(repr=False)
    facts: Mapping[str, Any] = field(default_factory=dict)
    floors: Callable[..., Any] | None = field(default=None, repr=False)


def extensions(group: str) -> Iterator[Any]:
    """What installed packages offer under `commgames.GROUP`. A broken one is passed over."""
    for point in sorted(entry_points(group=f"commgames.{group}"), key=lambda point: point.name):
        try:
            yield point.load()
        except Exception as error:
            warnings.warn(f"cannot load {point.value}: {explain(error)}", stacklevel=1)


@functools.cache
def _all_entries() -> list[Entry]:
    items = [*BUILT_IN, *(item for added in extensions("catalogue") for item in added)]
    found = [item if isinstance(item, Entry) else entry_for(item) for item in items]
    return sorted(found, key=lambda entry: KINDS.index(entry.kind))


def entries(kind: str | None = None) -> list[Entry]:
    return [entry for entry in _all_entries() if kind in (None, entry.kind)]


def summary(cls: type) -> str:
    return " ".join(description(cls).partition("\n\n")[0].split())


def entry_for(cls: Any) -> Entry:
    """The entry for a class. The entry points `commgames.describers` make those of other kinds."""

    def describe(params: Mapping[str, Any]) -> Card:
        if issubclass(cls, Game):
            return game_card(cls.build(params), (p.name for p in protocols_for(cls)))
        games = games_for(cls)
        # A class has `example` parameters where the game's defaults do not fit it.
        params = ChainMap[str, Any](params, getattr(cls, "example", {}))  # type: ignore[arg-type]
        if issubclass(cls, Assembled):
            return protocol_card(cls.sized(params), (game.name for game in games))
        built = cls.build(params, games[0].build(params))
        if issubclass(cls, Protocol):
            return protocol_card(built, (game.name for game in games))
        return reduction_card(built)

    for kind, base in (("game", Game), ("protocol", Protocol), ("reduction", GameReduction)):
        if issubclass(cls, base):
            return Entry(kind, cls.name, summary(cls), cls, describe)
    for describer in extensions("describers"):
        if isinstance(entry := describer(cls), Entry):
            return entry
    raise InputError(
        f"{cls.__name__} is not a game, a protocol, a reduction, a task or an algorithm"
    )


def find(kind: str, name: str | type, base: type[T]) -> type[T]:
    """The class that a catalogue name, a reference or a class stands for."""
    found = name
    if kind == "game" and is_matrix_file(name):
        found = game_in_file(name)
    elif isinstance(name, str) and is_reference(name):
        found = load_class(name)
    elif isinstance(name, str):
        classes = {e.name: e.target for e in entries(kind) if issubclass(e.target, base)}
        if name not in classes:
            raise unknown(kind, name, classes)
        found = classes[name]
    if isinstance(found, base):
        raise InputError(f"give the {kind}'s class, {type(found).__name__}, and not an instance")
    if not (isinstance(found, type) and issubclass(found, base)):
        shown, package = getattr(name, "__name__", name), base.__module__.partition(".")[0]
        raise InputError(f"{shown} is not a subclass of {package}.{base.__name__}")
    if issubclass(found, Game):
        check_names_are_free(found)
    return found


def find_entry(name: str | type, kinds: Sequence[str] = KINDS) -> Entry:
    """The entry of one of these kinds that a catalogue name, a reference or a class stands for."""
    wanted = "name" if kinds == KINDS else " or ".join(kinds)
    if is_matrix_file(name):
        name = game_in_file(name)
    if isinstance(name, str) and not is_reference(name):
        by_name = {entry.name: entry for entry in reversed(entries()) if entry.kind in kinds}
        if name not in by_name:
            raise unknown(wanted, name, reversed(by_name))
        return by_name[name]
    if not isinstance(name, str | type):
        raise InputError(f"give a name or a class, not {shown(name)}")
    entry = entry_for(load_class(name) if isinstance(name, str) else name)
    if entry.kind in ("game", "protocol"):
        check_names_are_free(entry.target, also=["source", "shapes", "evidence"] * (kinds == KINDS))
    if entry.kind not in kinds:
        raise InputError(f"{entry.name} is no {wanted}, but of the kind {entry.kind}")
    return entry


def protocols_for(game: type[Game], by_name: bool = False) -> list[type[Protocol]]:
    """The catalogue's protocols for a game, and those that are defined beside it.

    `optimal` takes a search, so it plays only if it is asked for `by_name`.
    """
    found = [entry.target for entry in entries("protocol") if entry.target is not Optimal]
    found += [SendPlace] * game._lives_on_lists + [Optimal] * by_name
    if module := sys.modules.get(game.__module__):
        beside = (value for value in vars(module).values() if isinstance(value, type))
        found += [cls for cls in beside if issubclass(cls, Protocol) and cls.plays is game]
    return [protocol for protocol in dict.fromkeys(found) if protocol.fits(game)]


def games_for(cls: type[ForGame]) -> list[type[Game]]:
    return [entry.target for entry in entries("game") if cls.fits(entry.target)] or [cls.plays]

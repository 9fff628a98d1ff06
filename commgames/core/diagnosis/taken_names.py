"""A user's member that has the name of one of ours, and cannot stand in for it."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Any

from commgames.core.diagnosis.awaits import calls_own
from commgames.core.diagnosis.own_code import names_in
from commgames.core.loading import is_ours
from commgames.core.mistakes import Mistake, line_of

# Every run reads these. A name that only some commands read is free until one of those is given.
_READ_BY_RUNS = (
    *("name", "params", "build", "validate"),
    *("fits", "title", "stated_bits", "answerer", "cost", "rounds", "claimed_error"),
    *("parties", "answerers"),
)
_STATEMENTS = ("answerer", "cost", "rounds", "claimed_error", "parties")


def check_names_are_free(cls: type, also: Iterable[str] = ()) -> None:
    """Raises Mistake for a member that would break a run. An override that fits is welcome."""
    own = [base for base in cls.__mro__[:-1] if not is_ours(base.__module__)]
    ours = [base for base in cls.__mro__ if is_ours(base.__module__)]
    members = _members(own)
    used = {name for value in members.values() for name in names_in(value)}
    for name, value in members.get("_displaced", {}).items():
        if name in used:
            raise _taken(cls, name, value, ours)
    theirs = _members(base for base in ours if base.__module__.startswith("commgames.core."))
    private = (name for name in theirs if name.startswith("_") and not name.endswith("__"))
    for name in (*_READ_BY_RUNS, *also, *private):
        if name in members and name in theirs and not _can_replace(members[name], theirs[name]):
            raise _taken(cls, name, members[name], ours)
    if not (isinstance(params := members.get("params", {}), Mapping) or hasattr(params, "__get__")):
        raise _taken(cls, "params", params, ours)
    is_entry = "play" in members and "play" in theirs and not play_is_a_helper(cls)
    if is_entry and not _can_replace(members["play"], theirs["play"]):
        raise Mistake(
            f"{_taken(cls, 'play', members['play'], ours)} To play every party in one method, "
            "write `async def play(self, party, own, channel)`."
        )


def check_constructor(cls: type) -> None:
    """A protocol is built with its game, which an `__init__(self)` cannot take."""
    init = inspect.getattr_static(cls, "__init__")
    try:
        inspect.signature(init).bind_partial(None, None)
    except TypeError:
        raise Mistake(
            f"building {cls.__name__} gives a TypeError, since its `__init__`{line_of(init)} takes "
            "no game. It needs none: put its values in the class, as in `width: int = 8`."
        ) from None


def play_is_a_helper(cls: type) -> bool:
    """Whether it has `alice` and `bob`, and a `play` that is not meant to be called instead."""
    members = _members(base for base in cls.__mro__ if not is_ours(base.__module__))
    if not {"alice", "bob", "play"} <= members.keys():
        return False
    play = members.pop("play")
    if not _takes(play, 3):
        return True
    classes = [cls.__name__, *(b.__name__ for b in cls.__mro__ if vars(b).get("play") is play)]
    is_called = any(calls_own(value, "play", classes) for value in members.values())
    return is_called and not {"alice", "bob", "super"} & names_in(play)


def _members(classes: Iterable[type]) -> dict[str, Any]:
    return {name: v for base in reversed([*classes]) for name, v in vars(base).items()}


def _can_replace(own: Any, ours: Any) -> bool:
    if isinstance(ours, classmethod):
        return isinstance(own, classmethod | staticmethod) and _takes(own, _count(ours.__func__))
    if inspect.isfunction(ours):
        return _takes(own, _count(ours))
    return not (inspect.isfunction(own) or isinstance(own, classmethod | staticmethod))


def _count(method: Any) -> int:
    """How many arguments it takes, after the first."""
    return len(inspect.signature(method).parameters) - 1


def _takes(member: Any, count: int) -> bool:
    function = member.__func__ if isinstance(member, classmethod | staticmethod) else member
    if not inspect.isfunction(function):
        return callable(function) or hasattr(function, "func")  # as a partialmethod has
    try:
        signature = inspect.signature(function, follow_wrapped=False)
        signature.bind(*[None] * (count + (not isinstance(member, staticmethod))))
    except TypeError:
        return False
    return True


def _taken(cls: type, name: str, value: Any, ours: list[type]) -> Mistake:
    place = line_of(getattr(value, "__func__", value)) or line_of(cls)
    base = next((b.__name__ for b in ours if b.__name__ in ("Protocol", "Game")), ours[0].__name__)
    advice = "Rename yours."
    if name in _STATEMENTS:
        advice = f"Rename yours, or add @property if it is meant to state the {name}."
    return Mistake(f"in {cls.__name__}, the name `{name}`{place} is taken by {base}. {advice}")

"""The lines with which a program says what a Python plug-in's class would show."""

import keyword
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from commgames.core.errors import Fault, InputError, shorten
from commgames.core.parameters import REQUIRED, Parameter

VERSION = 1
_KINDS = {"int": int, "float": float, "bool": bool, "str": str}
_FIXABLE = ("delta", "epsilon", "k", "length", "max_weight", "n", "p", "phi", "q")
_OPTIONS = ("weights", "estimates", "cells", "merge", "query_many", "len", "__len__", "summary")
_ITEM_TYPES = {"int": int, "str": str, "bytes": bytes}
_MOST_LINES = 200


@dataclass
class Greeting:
    """`attributes` become the class's. `examine` checks them, as it does any plug-in's."""

    attributes: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    options: set[str] = field(default_factory=set)
    about: list[str] = field(default_factory=list)

    @property
    def weighted(self) -> bool:
        model = self.attributes.get("model", "insert-only")
        return "weights" in self.options or model != "insert-only"

    @property
    def multi_pass(self) -> bool:
        return "passes" in self.parameters or self.attributes.get("passes", 1) > 1


def read_greeting(lines: Iterator[str]) -> Greeting:
    match (first := next(lines)).split():
        case ["commgames", version] if version != str(VERSION):
            raise Fault(f"speaks version {shorten(version)} of the protocol, not {VERSION}")
        case ["commgames", _]:
            greeting = Greeting()
        case _:
            raise Fault(f"began with {shorten(repr(first))}, not 'commgames {VERSION}'")
    for _ in range(_MOST_LINES):
        if (line := next(lines)) == "ready":
            if "task" not in greeting.attributes:
                raise Fault("named no task in its greeting")
            return greeting
        try:
            _add(greeting, line)
        except InputError as error:
            raise Fault(f"greeted with {shorten(repr(line))}: {error}") from None
    raise Fault(f"did not end its greeting with 'ready' in {_MOST_LINES} lines")


def _add(greeting: Greeting, line: str) -> None:
    match line.split():
        case ["task" | "model" as name, value]:
            greeting.attributes[name] = value
        case ["passes", value]:
            greeting.attributes["passes"] = Parameter("passes", int, low=1).convert(value)
        case ["fixed", name, value] if name in _FIXABLE:
            kind: type = int if value.isdecimal() else float
            greeting.attributes[name] = Parameter(name, kind, low=0).convert(value)
        case ["fixed", _, _]:
            raise InputError(f"only {', '.join(_FIXABLE)} can be fixed")
        case ["parameter", name, kind_name, *default] if len(default) <= 1:
            if not name.isidentifier() or keyword.iskeyword(name) or name in greeting.parameters:
                raise InputError("a parameter needs a name of its own that Python allows")
            if kind_name not in _KINDS:
                raise InputError(f"a type is one of {', '.join(_KINDS)}")
            kind = _KINDS[kind_name]
            given = Parameter(name, kind).convert(default[0]) if default else REQUIRED
            greeting.parameters[name] = Parameter(name, kind, given)
        case [option] if option in _OPTIONS:
            greeting.options.add("len" if option == "__len__" else option)
        case ["one_sided" | "static" as flag]:
            greeting.attributes[flag] = True
        case ["merges_across", *names] if names:
            greeting.attributes["merges_across"] = tuple(names)
            greeting.options.add("merge")
        case ["item_types", *names] if names:
            if not set(names) <= _ITEM_TYPES.keys():
                raise InputError(f"an item's type is one of {', '.join(_ITEM_TYPES)}")
            greeting.attributes["item_types"] = tuple(_ITEM_TYPES[name] for name in names)
        case ["about", *words]:
            greeting.about.append(" ".join(words))
        case _:
            raise InputError("the protocol has no such line")

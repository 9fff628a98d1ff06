"""A program in any language, as a class that obeys the plug-in contract. See docs/programs.md."""

import inspect
import itertools
import json
import os
import re
import shlex
import weakref
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeVar

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bits import Bits
from commgames.core.errors import Fault, InputError, shorten
from reductions.plugins.program_greeting import read_greeting
from reductions.plugins.program_process import Process

GREETING_SECONDS = 10.0
_BATCH = 4096  # updates in a line

Launch = tuple[tuple[str, ...], str]  # the command's words, and the folder to run it in
Key = int | str | bytes
Reply = TypeVar("Reply")


class _Connection:
    """One running program, which holds any number of instances."""

    def __init__(self, launch: Launch) -> None:
        try:
            self.process = Process(*launch)
        except OSError as error:
            raise Fault(f"could not be started: {error.strerror}") from None
        self.released: list[int] = []  # freed later, since a finaliser can run in mid-line
        self._used: set[int] = set()
        deadline = self.process.clock.now() + GREETING_SECONDS
        with self.process.stopping_on_error():
            try:
                self.greeting = read_greeting(self._read(deadline) for _ in itertools.count())
            except TimeoutError:
                hint = "It must print 'ready' and flush its stdout"
                raise Fault(f"hung: no greeting after {GREETING_SECONDS:g} s. {hint}") from None

    def new(self, settings: Sequence[str]) -> int:
        """The instance's number, which is the least that is free."""
        while self.released:
            self._used.remove(number := self.released.pop())
            self.tell("free", number)
        number = next(i for i in itertools.count() if i not in self._used)
        self._used.add(number)
        self.tell("new", number, *settings)
        return number

    def tell(self, *words: object) -> None:
        if not self.process.stop.alive:
            raise Fault("lost this instance, since the program was stopped after a fault")
        with self.process.stopping_on_error():
            if not self.process.write(" ".join(map(str, words))):
                raise Fault(f"printed a line that was not asked for: {shorten(repr(self._read()))}")

    def ask(self, tag: str, parse: Callable[[str], Reply], *words: object) -> Reply:
        with self.process.stopping_on_error():
            self.tell(*words)
            first, _, rest = (line := self._read()).partition(" ")
            try:
                if first != tag:
                    raise ValueError(f"it must start with '{tag}'")
                return parse(rest)
            except (ValueError, RecursionError) as error:
                shown = shorten(repr(line))
                raise Fault(f"gave a bad reply to `{words[0]}`: {shown} ({error})") from None

    def _read(self, deadline: float = float("inf")) -> str:
        first, _, rest = (line := self.process.read(deadline)).partition(" ")
        if first == "error":
            raise Fault(f"reported an error: {shorten(rest, 300)}")
        return line


_connections: dict[Launch, _Connection] = {}


class _Program:
    """A subclass holds plain data only, so it can be sent to a process that starts its own copy."""

    launch: ClassVar[Launch]
    __signature__: ClassVar[inspect.Signature]

    def __init__(self, /, **arguments: Any) -> None:
        bound = self.__signature__.bind(**arguments)
        bound.apply_defaults()
        settings = [_setting(*pair) for pair in bound.arguments.items()]
        if self.launch not in _connections or not _connections[self.launch].process.stop.alive:
            _connections[self.launch] = _Connection(self.launch)
        self._connection = _connections[self.launch]
        self._number = self._connection.new(settings)
        weakref.finalize(self, self._connection.released.append, self._number)

    def _update_one(self, item: Key, *weight: int) -> None:
        self._connection.tell("update", self._number, 1, _word(item), *weight)

    def _update(self, *columns: Array) -> None:
        updates = np.column_stack(columns)
        for start in range(0, len(updates), _BATCH):
            batch = updates[start : start + _BATCH]
            self._connection.tell("update", self._number, len(batch), *batch.ravel().tolist())

    def _ask(self, request: str, *words: object) -> Any:
        return self._connection.ask("answer", json.loads, request, self._number, *words)

    def query(self, *question: Key) -> Any:
        return _with_keys(self._ask("query", *map(_word, question)))

    def _query_many(self, items: Array) -> Any:
        return self._ask("query_many", len(items), *items.tolist())

    def _merge(self, other: "_Program") -> None:
        self._connection.tell("merge", self._number, other._number)

    def _len(self) -> Any:
        return self._ask("len")

    def _summary(self) -> Any:
        return self._ask("summary")

    def dump(self) -> bytes | Bits:
        return self._connection.ask("state", _state, "dump", self._number)

    def load(self, data: bytes | Bits) -> None:
        bits = data if isinstance(data, Bits) else Bits.from_bytes(data)
        self._connection.tell("load", self._number, bits.width, *bits.to_bytes().hex().split())

    def _next_pass(self) -> None:
        self._connection.tell("pass", self._number)

    def _cells(self, item: Key) -> Any:
        return self._ask("cells", _word(item))


class _Unweighted(_Program):
    def update(self, item: Key) -> None:
        self._update_one(item)

    def update_many(self, items: Array) -> None:
        self._update(items)


class _Weighted(_Program):
    def update(self, item: Key, weight: int = 1) -> None:
        self._update_one(item, weight)

    def update_many(self, items: Array, weights: Array) -> None:
        self._update(items, weights)


def _word(key: Key) -> str:
    if isinstance(key, str):
        return f"s:{key.encode().hex()}"
    return f"b:{key.hex()}" if isinstance(key, bytes) else str(key)


def _with_keys(reply: Any) -> Any:
    """A reply names a key of text or bytes by the word that it was given as."""
    if isinstance(reply, list):
        return list(map(_with_keys, reply))
    if isinstance(reply, dict):
        return {_with_keys(key): value for key, value in reply.items()}
    if not (isinstance(reply, str) and re.fullmatch(r"[sb]:([0-9a-fA-F]{2})*", reply)):
        return reply
    data = bytes.fromhex(reply[2:])
    return data if reply[0] == "b" else data.decode(errors="replace")


def _setting(name: str, value: Any) -> str:
    text = "null" if value is None else str(int(value) if isinstance(value, bool) else value)
    if text.split() != [text]:
        raise InputError(f"{name} must be one word to reach a program, not {shorten(repr(text))}")
    return f"{name}={text}"


def _state(text: str) -> bytes | Bits:
    count, _, digits = text.partition(" ")
    if not count.isdecimal():
        raise ValueError("the number of bits must come first")
    width, data = int(count), bytes.fromhex(digits)
    if len(data) != (width + 7) // 8:
        raise ValueError(f"{width} bits take {(width + 7) // 8} bytes, not {len(data)}")
    state, padding = Bits.from_bytes(data).split(width)
    if padding.value:
        raise ValueError("the bits that fill the last byte must be zero")
    return state if padding.width else data


def program_class(command: str) -> type:
    """Start the command afresh, with no shell, and build the class that its greeting describes."""
    if os.name != "posix":
        raise InputError("programs can be audited only on a POSIX system, such as Linux or macOS")
    try:
        if not (words := tuple(shlex.split(command))):
            raise InputError("it is empty")
        launch = (words, os.getcwd())
        _connections[launch] = _Connection(launch)
    except ValueError as error:
        raise InputError(f"cannot read the command {shorten(repr(command))}: {error}") from None
    except Fault as fault:
        raise InputError(f"the program {shlex.join(words)} {fault}") from None
    greeting = _connections[launch].greeting
    arguments = [
        inspect.Parameter(
            p.name, inspect.Parameter.KEYWORD_ONLY, default=p.default, annotation=p.kind
        )
        for p in greeting.parameters.values()
    ]
    members = {
        "model": "insert-only",
        **greeting.attributes,
        "launch": launch,
        "estimates": "estimates" in greeting.options,
        "__signature__": inspect.Signature(arguments),
        "__doc__": "\n".join(greeting.about),
    }
    if greeting.multi_pass:
        members["next_pass"] = _Program._next_pass
    for option in greeting.options & {"cells", "merge", "query_many", "len", "summary"}:
        members["__len__" if option == "len" else option] = getattr(_Program, f"_{option}")
    return type(f"exec:{command}", (_Weighted if greeting.weighted else _Unweighted,), members)

"""Reading a protocol's code for calls that may lack their `await`.

It reads bytecode, since a class from a notebook or a prompt may have no source at hand.
"""

import dis
import inspect
import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from types import CodeType
from typing import Any

from commgames.core.diagnosis.own_code import own_code, with_inner

RECEIVES = ("receive", "receive_array", "receive_number")
_USES_A_VALUE = ("POP_TOP", "COMPARE_OP", "BINARY_OP", "UNARY_", "TO_BOOL", "POP_JUMP")
Steps = Sequence[dis.Instruction]


@dataclass(frozen=True)
class Awaits:
    """What a protocol's own code does with coroutines."""

    has_own_code: bool
    in_doubt: bool  # whether it mentions an async function anywhere but right after an `await`
    awaits_later: bool  # whether it awaits anything but a call of one, such as a variable
    misused: frozenset[tuple[str, int]]  # where such a call's result is dropped or used as a value

    def is_mistake(self, file: str, line: int) -> bool:
        """For a coroutine that was made at this place and never awaited.

        One that is stored, and awaited on some paths only, is no mistake.
        """
        return not self.awaits_later or (file, line) in self.misused


def awaits_of(cls: type) -> Awaits:
    codes = own_code(cls)
    names = {*RECEIVES, *(code.co_name for code in codes if code.co_flags & inspect.CO_COROUTINE)}
    names |= {name for name, _ in inspect.getmembers_static(cls, inspect.iscoroutinefunction)}
    # A plain function may hand over a stored coroutine, whatever it is called.
    plain = {code.co_name for code in codes if not code.co_flags & inspect.CO_COROUTINE}
    direct, in_doubt, awaits_later = names - plain, False, "__anext__" in plain
    misused, stored = set[tuple[str, int]](), set[tuple[str, int]]()
    for code in codes:
        steps, awaited = _steps(code), set()
        for at, step in enumerate(steps):
            if step.opname == "GET_AWAITABLE":
                callee = _callee(steps, at)
                awaited.add(callee)
                awaits_later |= callee is None or steps[callee].argval not in direct
        for at, step in enumerate(steps):
            if at not in awaited and names.intersection(_loaded(step)):
                in_doubt = True
                if (call := _consumer(steps, at)) and steps[call].opname.startswith("CALL"):
                    place = code.co_filename, _span(steps[call])[0][0]
                    (misused if _is_misused(steps, call) else stored).add(place)
    return Awaits(bool(codes), in_doubt, awaits_later, frozenset(misused - stored))


def awaited_name(code: CodeType, offset: int) -> str | None:
    """The function whose result the instruction at this offset awaits."""
    steps = _steps(code)
    at = next((at for at, step in enumerate(steps) if step.offset == offset), 0)
    return None if (callee := _callee(steps, at)) is None else str(steps[callee].argval)


def calls_own(function: Any, name: str, classes: Collection[str]) -> bool:
    """Whether a method takes `name` from `self` or one of these classes."""
    if not inspect.isfunction(function):
        return False
    owners = {*function.__code__.co_varnames[:1], *classes}
    return any(
        step.argval == name and not owners.isdisjoint(_loaded(before)[-1:])
        for code in with_inner(function.__code__)
        for before, step in itertools.pairwise(_steps(code))
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD")
    )


def _steps(code: CodeType) -> Steps:
    """Without those that only prepare a call, which differ between versions of Python."""
    padding = ("EXTENDED_ARG", "KW_NAMES", "LOAD_CONST", "PRECALL", "PUSH_NULL")
    return [step for step in dis.get_instructions(code) if step.opname not in padding]


def _span(step: dis.Instruction) -> tuple[tuple[int, int], tuple[int, int]]:
    """Where its expression starts and ends in the source."""
    line, last_line, column, last_column = (part or 0 for part in step.positions or [0] * 4)
    return (line, column), (last_line, last_column)


def _loaded(step: dis.Instruction) -> tuple[str, ...]:
    """The names that it reads. From Python 3.13 on, one instruction may read two."""
    if "LOAD_" not in step.opname or "CONST" in step.opname:
        return ()
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)


def _callee(steps: Steps, at: int) -> int | None:
    """The step that names the function, if the step before `at` calls one."""
    if steps[at].is_jump_target or not steps[at - 1].opname.startswith("CALL"):
        return None
    start = _span(steps[at - 1])[0]
    found = next((i for i in range(at - 2, -1, -1) if _span(steps[i])[0] == start), None)
    return found if found is not None and _loaded(steps[found]) else None


def _consumer(steps: Steps, at: int) -> int | None:
    """The step that takes this one's value: the next whose expression contains it."""
    start, end = _span(steps[at])
    later = ((i, *_span(steps[i])) for i in range(at + 1, len(steps)))
    return next((i for i, first, last in later if first <= start and end <= last), None)


def _is_misused(steps: Steps, call: int) -> bool:
    """Whether nothing could ever await its result."""
    uses = [call]
    if (store := steps[call + 1]).opname == "STORE_FAST":
        uses = [at for at, step in enumerate(steps) if store.argval in _loaded(step)]
    elif store.opname.startswith(("STORE", "COPY")):
        return False
    consumers = (_consumer(steps, at) for at in uses)
    return all(
        at and steps[at].opname.startswith(_USES_A_VALUE) and steps[at - 1].opname != "COPY"
        for at in consumers
    )

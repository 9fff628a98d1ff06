"""A party that notices a missing `await`. It is slower, so only code in doubt gets one."""

import contextlib
import functools
import inspect
import sys
import threading
import traceback
import warnings
from collections.abc import Iterable, Iterator
from types import CoroutineType
from typing import Any, NamedTuple

from commgames.core.engine import Arrived, LocalParty, Sends
from commgames.core.errors import Fault, blame
from commgames.core.stacks import show_stack

_DEPTH = 12  # of the stack that a coroutine remembers
_listener = threading.local()


class Unawaited(NamedTuple):
    """A call of an async function that never ran. `stack` has the innermost frame first."""

    name: str
    stack: tuple[tuple[str, int, str], ...]

    @property
    def words(self) -> str:
        place = blame((file, line) for file, line, _ in reversed(self.stack))
        return f"called `{self.name}` without `await`{place}"


class AwaitingParty(LocalParty):
    """`unawaited` has the calls that were no sure mistake."""

    unawaited: tuple[Unawaited, ...] = ()

    def step(self, arrived: Arrived) -> tuple[Sends, int | None]:
        fault = None
        with _listening() as dropped:
            try:
                result = self._advance(arrived)
            except Fault as error:
                fault = error
                if cause := error.__cause__:  # it keeps the party's variables alive
                    traceback.clear_frames(cause.__traceback__)
                    dropped += map(_discard, _unstarted([getattr(cause, "obj", None)]))
        # After a hang, or with `def` for `async def`, a missing `await` is only a consequence.
        if fault and not fault.__cause__:
            raise fault
        mistakes = [call for call in dropped if self._is_mistake(call)]
        mistakes += [call for call in map(_call, self._held()) if self._is_mistake(call)]
        mistakes += map(_discard, _unstarted([self.answer]))
        if mistakes:
            self.answer = None
            raise _fault(mistakes[0])
        self.unawaited = self.unawaited or tuple(call for call in dropped[:1] if call.stack)
        if fault:
            raise fault
        return result

    def _advance(self, arrived: Arrived) -> tuple[Sends, int | None]:
        return super().step(arrived)

    def _is_mistake(self, call: Unawaited) -> bool:
        return bool(call.stack) and self._role[0]._awaits.is_mistake(*call.stack[0][:2])

    def _held(self) -> Iterator[Any]:
        """The coroutines in the variables of a party that waits, perhaps for ever."""
        for frame in self._waiting_frames():
            yield from _unstarted(frame.f_locals.values(), depth=0)

    def __del__(self) -> None:
        if self._resume:
            with _listening():  # a trial that broke off needs no warnings about what was to come
                self._resume = None
                vars(self).clear()


def _fault(call: Unawaited) -> Fault:
    frames = traceback.format_list([(*frame, None) for frame in reversed(call.stack)])
    show_stack(f"Traceback (most recent call last):\n{''.join(frames)}Never awaited: {call.name}")
    return Fault(f"{call.words}. The call does nothing until it is awaited: put `await` before it")


def _call(coroutine: Any) -> Unawaited:
    return Unawaited(coroutine.__name__, coroutine.cr_origin or ())


def _discard(coroutine: Any) -> Unawaited:
    coroutine.close()
    return _call(coroutine)


def _unstarted(values: Iterable[Any], depth: int = 3) -> Iterator[Any]:
    for value in values:
        if type(value) is CoroutineType:
            if inspect.getcoroutinestate(value) == inspect.CORO_CREATED:
                yield value
        elif depth and isinstance(value, list | tuple | set | dict):
            yield from _unstarted(value.values() if isinstance(value, dict) else value, depth - 1)


@contextlib.contextmanager
def _listening() -> Iterator[list[Unawaited]]:
    """Collects the coroutines that this thread drops unawaited, in place of Python's warning."""
    _install_hook()
    outer, depth = getattr(_listener, "dropped", None), sys.get_coroutine_origin_tracking_depth()
    _listener.dropped = []
    sys.set_coroutine_origin_tracking_depth(_DEPTH)
    try:
        yield _listener.dropped
    finally:
        _listener.dropped = outer
        sys.set_coroutine_origin_tracking_depth(depth)


@functools.cache
def _install_hook() -> None:
    """The interpreter calls this function by name. Warning filters would act on all threads."""
    warn = vars(warnings)["_warn_unawaited_coroutine"]

    def hook(coroutine: Any) -> None:
        if (dropped := getattr(_listener, "dropped", None)) is None:
            warn(coroutine)
        else:
            dropped.append(_call(coroutine))

    vars(warnings)["_warn_unawaited_coroutine"] = hook

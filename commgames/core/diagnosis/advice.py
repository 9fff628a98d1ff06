"""What to do about the exceptions that a first protocol usually raises."""

import inspect
import re
from typing import Any

from commgames.core.diagnosis.awaits import awaited_name
from commgames.core.errors import blame, explain, text_of
from commgames.core.mistakes import member

WIDEN = "Convert first, with `int(bit)`, `x.tolist()` or `x.astype(int)`"
COMPARE = "`x == y` compares arrays entry by entry: write `(x == y).all()`"
_NOT_AWAITABLE = r"can't be (used in 'await'|awaited)"
_ADVICE = {
    r"out of bounds for uint8": f"That is an overflow: a numpy uint8 holds only 0 to 255. {WIDEN}",
    r"truth value of an array": COMPARE,
    r"float\d*' object cannot be interpreted as an integer|slice indices must be integers": (
        "`/` and `math.log2` give floats: use `//` or `math.ceil`"
    ),
    r"Channel\.\w+\(\) (takes \d+ positional|missing 1 required keyword)": (
        "Give the width by name, as in `bits=8`"
    ),
    r"'coroutine' object (has no attribute|is not subscriptable)": (
        "Await it first, with brackets, as in `(await channel.receive_array(8))[0]`"
    ),
    r"\bcoroutine\b": "An `await` is probably missing",
    r"(assignment destination|output array) is read-only": (
        "A party may not change its input: work on `x.copy()`"
    ),
    r"name 'self' is not defined": "A method's first argument must be `self`",
}


def what_it_raised(error: BaseException, protocol: Any) -> str:
    """The words that follow a party's name in a fault."""
    protocol = protocol._innermost
    words = f"raised {explain(error)}"
    if isinstance(error, TypeError) and re.search(_NOT_AWAITABLE, text_of(error)):
        return _needless_await(error) or words
    advice = _on_arguments(error, protocol) or _on_name(error, protocol)
    advice = advice or next(
        (a for sign, a in _ADVICE.items() if re.search(sign, text_of(error))), ""
    )
    return f"{words}. {advice}" if advice else words


def not_async(protocol: Any, party: str) -> str:
    return f"is not a coroutine: write `async def` for {method_of(protocol, party)}"


def method_of(protocol: Any, party: str) -> str:
    """Such as "`bob` (first.py:12)"."""
    return member(protocol, party if protocol._plays_by_name else "play")


def _needless_await(error: BaseException) -> str:
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not (last and (place := blame([(last.tb_frame.f_code.co_filename, last.tb_lineno)]))):
        return ""
    if re.search(r"\b(method|function)\b", text_of(error)):
        return (
            f"used `await` on a function without calling it{place}. "
            "Add the call's brackets, as in `await channel.receive_number()`"
        )
    name = awaited_name(last.tb_frame.f_code, last.tb_lasti)
    why = "it is only for a receive, or a call of an `async def`"
    if name in ("send", "send_array", "send_number"):
        why = "sending never waits"
    return f"used `await` on {f'`{name}`' if name else 'a value'}{place}. Remove the `await`: {why}"


def _on_arguments(error: BaseException, protocol: Any) -> str:
    """A call that does not fit is reported in the caller, which may be the engine."""
    called = re.search(r"\.(\w+)\(\) (takes|missing|got multiple)", text_of(error))
    method = called and inspect.getattr_static(protocol, called[1], None)
    if not (called and inspect.isfunction(method) and method.__qualname__ in text_of(error)):
        return ""
    name, where = called[1], member(protocol, called[1])
    if [*inspect.signature(method).parameters][:1] != ["self"]:
        return f"The first argument of {where} must be `self`"
    wanted = {"alice": "x, channel", "bob": "y, channel", "referee": "from_alice, from_bob"}
    return f"Write {where} as `async def {name}(self, {wanted[name]})`" if name in wanted else ""


def _on_name(error: BaseException, protocol: Any) -> str:
    if not isinstance(error, NameError | AttributeError) or not (name := error.name):
        return ""
    if isinstance(error, AttributeError) and error.obj is not protocol:
        return ""
    if name in protocol.game.parameters:
        return f"The game's parameter is `self.game.{name}`"
    if isinstance(error, NameError) and name in dir(protocol):
        return f"Write `self.{name}`"
    return ""

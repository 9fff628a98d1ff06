"""A trial's inputs and messages as a reader wants them: in decimal too, and cut to fit."""

import json
import math
import re
from typing import Any

from commgames.core.engine import Message
from commgames.core.errors import shorten
from commgames.core.plain import plain
from commgames.measure.traces import Trace
from commgames.report.text.formats import printable


def in_decimal(number: int, room: int) -> str:
    """Every digit, or else its size. Its first digits alone would pass for a smaller number."""
    if number < 10**room:
        return str(number)
    power, fraction = divmod(math.log10(number), 1)
    digits, _, carry = f"{10**fraction:.2e}".partition("e")
    return f"about {digits}e{int(power) + int(carry)}"


def message_bits(message: Message, room: int) -> str:
    shown = min(message.width, room + 1)
    return shorten(f"{message.value >> message.width - shown:0{shown}b}", room)


def message_decimal(message: Message, room: int) -> str:
    """What the sender passed to the channel: a number, or the entries of an array."""
    value, width, entry_bits = message.value, message.width, message._entry_bits
    if entry_bits is None:  # a very long send is nearly always many fields packed together
        return str(value) if value < 10**room else ""
    if entry_bits == 0:  # an Elias delta code: zeros, the length, and all but the leading 1
        rest = width - 2 * (width - value.bit_length()) - 1
        return in_decimal((1 << rest | value & (1 << rest) - 1) - 1, room)
    size = int(entry_bits)
    ends = range(width - size, -1, -size)
    return _listed([value >> end & (1 << size) - 1 for end in ends[:room]], len(ends), room)


def _listed(first: list[Any], count: int, room: int) -> str:
    """As many whole entries as fit, and how many there are."""
    texts = [json.dumps(entry, ensure_ascii=False) for entry in first[:room]]
    if len(whole := f"[{', '.join(texts)}]") <= room:
        return whole
    ending = f"...] ({count:,} {'entry' if count == 1 else 'entries'})"
    start = "["
    for text in texts:
        if len(start) + len(text) + 2 + len(ending) > room:
            break
        start += f"{text}, "
    if start == "[" and isinstance(first[0], list):  # a row that is too long by itself
        start += texts[0][: max(0, room - len(ending) - 1)]
    return start + ending


def _is_bits(own: Any) -> bool:
    return isinstance(own, str) and bool(re.fullmatch("[01]+", own))


def input_text(trace: Trace, party: str, room: int) -> str:
    own = trace.inputs[party]
    if _is_bits(own):
        number = f" = {in_decimal(int(own, 2), room // 2 - 4)}" if trace._spells_numbers else ""
        if len(own) + len(number) <= room:
            return f"{own}{number}"
        ending = f" ({len(own):,} bits){number}"
        return shorten(own, min(len(own), room - len(ending))) + ending
    if isinstance(own, str) and len(own) > room and re.fullmatch("0x[0-9a-f]+", own):
        own = int(own, 16)  # as `plain` writes a very long integer
    if type(own) is int:
        return "-" * (own < 0) + in_decimal(abs(own), room - 1)
    if isinstance(own, list):
        return printable(_listed(own, len(own), room))
    text = own if isinstance(own, str) else json.dumps(own, ensure_ascii=False)
    return printable(shorten(text, room))


def comparison(trace: Trace) -> str:
    """Two long strings can look alike in the part that is shown."""
    strings = list(trace.inputs.values())
    if len(strings) != 2 or not all(map(_is_bits, strings)):
        return ""
    x, y = strings
    if len(x) != len(y) or len(x) <= 32:
        return ""
    if not (differing := int(x, 2) ^ int(y, 2)):
        return "The inputs are equal."
    first, count = len(x) - differing.bit_length(), differing.bit_count()
    where = "only" if count == 1 else f"in {count:,} places, first"
    return f"The inputs differ {where} at index {first:,}."


def answer_line(trace: Trace, room: int) -> str:
    answer = printable(json.dumps(plain(trace.answer), ensure_ascii=False))
    return f"{trace.answerer.capitalize()} answers {shorten(answer, room)}"

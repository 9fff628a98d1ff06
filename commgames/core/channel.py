"""One party's end of the channel. It holds no reference to the other end."""

import operator
from collections import deque
from typing import Any, Self

import numpy.typing as npt

from commgames.coding.compiled import Array
from commgames.coding.packing import join, unpack_words
from commgames.core.bits import Bits, checked, whole
from commgames.core.coins import Coins

MOST_SENDS = 2**22


class _Pause(tuple[int]):
    """Awaiting it hands the number of lacking bits to the engine. A generator is slower."""

    __slots__ = ()
    __await__: Any = tuple.__iter__


class Coded(tuple[str, int]):
    """A label, and the bits of each entry of an array, or 0 for `send_number`. A trace reads it."""

    __slots__ = ()


class Channel:
    """A stream of bits each way. The receiver sees neither where a send ends nor its label."""

    __slots__ = ("_inbox", "_notes", "_outbox", "_sends", "coins", "private_coins")

    def __init__(self, coins: Coins, private_coins: Coins) -> None:
        self.coins = coins
        self.private_coins = private_coins
        self._inbox: deque[tuple[int, int]] = deque()
        self._outbox: list[tuple[int, int, str | Coded]] = []
        self._sends = 0
        self._notes: list[object] = []

    def send(self, value: int, *, bits: int, label: str | Coded = "") -> None:
        """Send an integer in range(2**bits)."""
        if type(value) is not int or type(bits) is not int or bits < 0 or value >> bits:
            bits = whole(bits, "the width `bits`")
            value = checked(value, bits)
        if bits:
            self._outbox.append((value, bits, label))
            self._sends += 1
            if self._sends > MOST_SENDS:
                raise RuntimeError(f"more than {MOST_SENDS:,} sends in one trial")

    async def receive(self, *, bits: int) -> int:
        """Wait for the next `bits` bits, and return the integer that they spell."""
        inbox = self._inbox
        if not inbox and type(bits) is int and bits > 0:
            await _Pause((bits,))
        if inbox and inbox[0][1] == bits:
            return inbox.popleft()[0]
        bits, fields = bits if type(bits) is int else whole(bits, "the width `bits`"), []
        if bits < 0:
            raise ValueError(f"cannot receive {bits} bits")
        while bits:
            if not inbox:
                await _Pause((bits,))
            fields.append(self._take(bits))
            bits -= fields[-1][1]
        return join(fields)[0]

    def send_array(self, values: npt.ArrayLike, *, bits: int = 1, label: str = "") -> None:
        """Send each entry in `bits` bits. The receiver must know how many there are."""
        packed = Bits.from_array(values, bits)
        self.send(packed.value, bits=packed.width, label=Coded((label, bits)))

    async def receive_array(self, count: int, *, bits: int = 1) -> Array:
        if type(count) is not int or type(bits) is not int:
            count, bits = whole(count, "the count"), whole(bits, "the width `bits`")
        return unpack_words(await self.receive(bits=count * bits), count, bits)

    def send_number(self, value: int, *, label: str = "") -> None:
        """Send an integer >= 0 of unknown size, as the Elias delta code of value + 1."""
        value = operator.index(value) + 1
        if value < 1:
            raise ValueError(f"send_number takes no negative numbers, but got {value - 1}")
        length = value.bit_length()
        fields = [(length, 2 * length.bit_length() - 1), (value - (1 << length - 1), length - 1)]
        code, width = join(fields)
        self.send(code, bits=width, label=Coded((label, 0)))

    async def receive_number(self) -> int:
        zeros = 0
        while not await self.receive(bits=1):
            zeros += 1
        length = 1 << zeros | await self.receive(bits=zeros)
        rest = await self.receive(bits=length - 1)
        return (1 << length - 1 | rest) - 1

    def _branch(self) -> Self:
        """Another end for the same party, with an inbox of its own."""
        end = type(self)(self.coins, self.private_coins)
        end._outbox = self._outbox
        return end

    def _take(self, most: int) -> tuple[int, int]:
        """The next send, or its first bits."""
        value, width = self._inbox.popleft()
        while width > most:
            # Halving a long send keeps many short reads of it from taking square time.
            rest = width - max(most, width // 2 if width > 4096 else 0)
            self._inbox.appendleft((value & ((1 << rest) - 1), rest))
            value, width = value >> rest, width - rest
        return value, width


def tell_referee(channel: Channel, note: object) -> None:
    """Leave a note for whoever judges the trial. No party can read notes, so they are free."""
    channel._notes.append(note)


def number_bits(value: int) -> int:
    """What `send_number` takes for this value."""
    length = (value + 1).bit_length()
    return length + 2 * length.bit_length() - 2

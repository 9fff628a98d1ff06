"""Bit-packed state: writing fields one after another, and reading them back."""

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array
from commgames.coding.packing import join
from commgames.core.bits import Bits
from commgames.core.errors import InputError

_WIDTH_BITS = 7
_WORDS_AT_ONCE = 2**18  # unpacking takes over 64 bytes for each


def packed(*fields: Bits) -> Bits:
    return Bits(*join([(field.value, field.width) for field in fields]))


def signed(values: npt.ArrayLike) -> Bits:
    """int64 values in the width that the largest needs, after that width. No sign costs no bit."""
    array = np.asarray(values, np.int64).ravel()
    negative = bool(array.min(initial=0) < 0)
    codes = ((array << 1) ^ (array >> 63) if negative else array).view(np.uint64)
    width = int(codes.max(initial=0)).bit_length()
    return packed(Bits(negative, 1), Bits(width, _WIDTH_BITS), Bits.from_array(codes, width))


def ascending(values: Array, span: int) -> Bits:
    """Sorted values in range(span), in at most 2 + log(span/count) bits each (Elias and Fano).

    The low bits of each are written out, and the steps of the high bits follow in unary.
    """
    count = len(values)
    low, steps = _ascending_widths(count, span)
    unary = np.zeros(steps, np.uint8)
    unary[(values >> low) + np.arange(count)] = 1
    return packed(Bits.from_array(values & ((1 << low) - 1), low), Bits.from_array(unary))


def _ascending_widths(count: int, span: int) -> tuple[int, int]:
    """Of one value's low bits, and of the whole unary part."""
    if not count:
        return 0, 0
    low = max(0, (span // count).bit_length() - 1)
    return low, count + ((span - 1) >> low)


class Reader:
    """Reads the fields of a state in the order in which they were packed."""

    def __init__(self, data: Bits) -> None:
        if not isinstance(data, Bits):
            raise InputError(f"`load` takes the Bits that `dump` gave, not {type(data).__name__}")
        self._rest = data

    def bits(self, width: int) -> Bits:
        if width > len(self._rest):
            raise InputError("the state is too short: it comes from a sketch with other arguments")
        field, self._rest = self._rest.split(width)
        return field

    def integer(self, width: int) -> int:
        return self.bits(width).value

    def words(self, count: int, width: int) -> Array:
        """What `Bits.from_array(values, width)` wrote, as uint64."""
        if not width:
            return np.zeros(count, np.uint64)
        field = self.bits(count * width)
        if count <= _WORDS_AT_ONCE:
            return field.to_array(width).astype(np.uint64)
        words, data = np.empty(count, np.uint64), field.to_bytes()
        for start in range(0, count, _WORDS_AT_ONCE):
            part = words[start : start + _WORDS_AT_ONCE]
            octets = data[start * width // 8 : (start + _WORDS_AT_ONCE) * width // 8]
            part[:] = Bits.from_bytes(octets).split(len(part) * width)[0].to_array(width)
        return words

    def signed(self, count: int) -> Array:
        negative, width = self.integer(1), self.integer(_WIDTH_BITS)
        self.expect(width <= 64)
        codes = self.words(count, width)
        if not negative:
            return codes.view(np.int64)
        return (codes >> np.uint64(1)).view(np.int64) ^ -(codes & np.uint64(1)).view(np.int64)

    def ascending(self, count: int, span: int) -> Array:
        low, steps = _ascending_widths(count, span)
        lows = self.words(count, low).view(np.int64)
        ones = np.flatnonzero(self.words(steps, 1))
        self.expect(len(ones) == count)
        values: Array = (ones - np.arange(count)) << low | lows
        self.expect(values.max(initial=0) < span)
        return values

    def expect(self, holds: bool | np.bool_) -> None:
        """Refuse a state whose fields do not go together."""
        if not holds:
            raise InputError("the state is damaged, or it comes from a sketch with other arguments")

    def end(self) -> None:
        if len(self._rest):
            raise InputError("the state is too long: it comes from a sketch with other arguments")

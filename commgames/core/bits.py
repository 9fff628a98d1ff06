"""A string of bits whose length is exact."""

import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from commgames.coding.compiled import Array
from commgames.coding.packing import join, pack_words, unpack_words


def whole(value: Any, what: str) -> int:
    """A width or a count, as a plain int."""
    try:
        return operator.index(value)
    except TypeError:
        kind, advice = type(value).__name__, ""
        if isinstance(value, float | np.floating):
            kind = f"the float {value:.6}"
            advice = ". `/` and `math.log2` give floats: use `//` or `math.ceil`"
        raise TypeError(f"{what} must be an integer, not {kind}{advice}") from None


def checked(value: object, width: int) -> int:
    """`value` as a plain int, or an error if it does not fit in `width` bits."""
    try:
        number = operator.index(bool(value) if isinstance(value, np.bool_) else value)  # type: ignore[arg-type]
    except TypeError:
        advice = ". For an array, use `send_array`" * isinstance(value, np.ndarray | list | tuple)
        raise TypeError(f"only integers become bits, not {type(value).__name__}{advice}") from None
    if width < 0:
        raise ValueError(f"a width cannot be negative, but it is {width}")
    if number < 0 or number >> width:
        shown = number if number.bit_length() <= 64 else f"a {number.bit_length()}-bit value"
        raise ValueError(f"{shown} does not fit in {width} unsigned bits")
    return number


@dataclass(frozen=True, slots=True, repr=False)
class Bits:
    """`width` bits that spell `value`, the most significant first. `+` concatenates."""

    value: int
    width: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", whole(self.width, "a width"))
        object.__setattr__(self, "value", checked(self.value, self.width))

    @classmethod
    def from_bytes(cls, data: bytes) -> "Bits":
        return cls(int.from_bytes(data), 8 * len(data))

    @classmethod
    def from_array(cls, values: npt.ArrayLike, bits: int = 1) -> "Bits":
        """Concatenate non-negative integers of `bits` <= 64 bits each."""
        words, bits = np.asarray(values).ravel(), whole(bits, "the width `bits`")
        if not 0 <= bits <= 64:
            raise ValueError(f"array entries have 0 to 64 bits, not {bits}")
        if not len(words):
            return cls(0, 0)
        checked(words.min(), bits)
        checked(words.max(), bits)
        return cls(pack_words(words, bits), len(words) * bits)

    def to_bytes(self) -> bytes:
        """The bits in order, with zeros after them to fill the last byte."""
        return (self.value << (-self.width % 8)).to_bytes((self.width + 7) // 8)

    def to_array(self, bits: int = 1) -> Array:
        """Cut into integers of `bits` bits each."""
        if not 1 <= bits <= 64 or self.width % bits:
            raise ValueError(f"{self.width} bits do not split into array entries of {bits} bits")
        return unpack_words(self.value, self.width // bits, bits)

    def split(self, width: int) -> tuple["Bits", "Bits"]:
        """The first `width` bits, and the rest."""
        if not 0 <= width <= self.width:
            raise ValueError(f"cannot take {width} of {self.width} bits")
        rest = self.width - width
        return Bits(self.value >> rest, width), Bits(self.value & ((1 << rest) - 1), rest)

    def __len__(self) -> int:
        return self.width

    def __add__(self, other: "Bits") -> "Bits":
        return Bits(*join([(self.value, self.width), (other.value, other.width)]))

    def __str__(self) -> str:
        return format(self.value, f"0{self.width}b") if self.width else ""

    def __repr__(self) -> str:
        return f"Bits({self.value:#x}, {self.width})"

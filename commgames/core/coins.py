"""Randomness addressed by label: the same label gives the same values, in any order of asking."""

import functools
import hashlib
import struct
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence

from commgames.coding.hashing import RandomFunction
from commgames.coding.permutation import Permutation
from commgames.core.bits import Bits, whole

Label = str | int | tuple[Any, ...]


class Coins:
    """An endless random string. Different labels and different methods are independent."""

    __slots__ = ("_key",)

    def __init__(self, seed: Label | bytes) -> None:
        self._key = _encode(seed)

    def _draw(self, purpose: bytes, label: Label, size: int, data: bytes = b"") -> bytes:
        name = _encode_text(label) if type(label) is str else _encode(label)
        return hashlib.shake_128(self._key + purpose + name + data).digest(size)

    def fork(self, label: Label) -> "Coins":
        """Independent coins, from which these cannot be recovered."""
        return _keyed(self._draw(b"f", label, 32))

    def integer(self, label: Label, bound: int) -> int:
        """A number in range(bound), within 2^-128 of uniform."""
        if type(bound) is not int:
            bound = whole(bound, "the bound")
        if bound < 1:
            raise ValueError(f"the bound must be at least 1, not {bound}")
        size = bound.bit_length() // 8 + 17
        return int.from_bytes(self._draw(b"i", label, size, b"%x" % bound)) % bound

    def hash(self, label: Label, value: object, *, bits: int) -> int:
        """A random function of `value`: two different values collide with probability 2^-bits."""
        if type(bits) is not int:
            bits = whole(bits, "the width `bits`")
        if bits < 0:
            raise ValueError(f"a hash cannot have {bits} bits")
        digest = self._draw(b"h", label, (bits + 7) // 8, _encode(value))
        return int.from_bytes(digest) >> (-bits % 8)

    def function(self, label: Label) -> RandomFunction:
        """A fast random function from integers below 2^64 to 64-bit words."""
        return RandomFunction(np.uint64(int.from_bytes(self._draw(b"r", label, 8))))

    def permutation(self, label: Label, n: int) -> Permutation:
        """A random permutation of range(n), for n up to 2^62."""
        n = whole(n, "n")
        return Permutation(n, _generator(self._draw(b"p", label, 32, _encode(n))))

    def generator(self, label: Label) -> np.random.Generator:
        """A numpy generator. Two parties get the same values by making the same calls on it."""
        return _generator(self._draw(b"g", label, 32))


def forks(coins: Coins, label: Label, count: int) -> list[Coins]:
    """Several independent forks for the price of one."""
    keys = coins._draw(b"F", label, 32 * count)
    return [_keyed(keys[start : start + 32]) for start in range(0, 32 * count, 32)]


def fresh_generator(coins: Coins) -> np.random.Generator:
    """A generator from a fork that has no other use, and so needs no label."""
    return _generator(coins._key[-32:])


def _keyed(key: bytes) -> Coins:
    coins = object.__new__(Coins)
    coins._key = b"k" + key  # no encoded seed starts so
    return coins


class _Digest(ISeedSequence):
    """Hands a digest to numpy as it is; hashing it again would cost more than a small trial."""

    def __init__(self, digest: bytes) -> None:
        self._digest = digest

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        return np.frombuffer(self._digest, dtype, n_words)


def _generator(digest: bytes) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(_Digest(digest)))  # type: ignore[arg-type]


def _encode(value: object) -> bytes:
    """A prefix-free encoding that depends on the value alone, not on its dtype or the process."""
    if type(value) is int:
        return b"i%d:%b" % (len(body := b"%x" % value), body)
    if isinstance(value, str):
        tag, body = b"s", value.encode(errors="surrogatepass")
    elif isinstance(value, (int, np.integer, np.bool_)):
        return _encode(int(value))
    elif isinstance(value, (tuple, list)):
        tag, body = b"t", b"".join(map(_encode, value))
    elif isinstance(value, (bytes, bytearray)):
        tag, body = b"b", bytes(value)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biu":
        binary = value.size == 0 or (value.min() >= 0 and value.max() <= 1)
        data = np.packbits(value) if binary else value.astype("<i8")
        tag, body = b"a" if binary else b"A", repr(value.shape).encode() + data.tobytes()
    elif isinstance(value, set | frozenset):
        tag, body = b"S", b"".join(sorted(map(_encode, value)))
    elif isinstance(value, Bits):
        tag, body = b"B", _encode((value.width, value.to_bytes()))
    elif isinstance(value, float):
        tag, body = b"f", struct.pack("<d", value + 0.0)
    elif value is None:
        tag, body = b"n", b""
    else:
        raise TypeError(
            f"cannot hash {type(value).__name__}: use numbers, text, bytes, Bits, integer "
            "arrays, or tuples and sets of those"
        )
    return b"%b%d:%b" % (tag, len(body), body)


_encode_text = functools.lru_cache(maxsize=1024)(_encode)

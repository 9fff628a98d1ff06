"""A seed for libraries that have none, or that cannot restore a sketch with one."""

import hashlib

Key = int | str | bytes


def salt(seed: int) -> int:
    """It has 62 bits, as items do, since datasketches takes all integers from 2^63 up for one."""
    return int.from_bytes(hashlib.blake2b(seed.to_bytes(8), digest_size=8).digest()) >> 2


def salted(item: Key, salt: int) -> Key:
    """A key of the same type. Distinct items stay distinct.

    An integer is XORed with the salt. Text and bytes get it as a prefix of fixed length, so they
    are never empty: datasketches would ignore an empty key.
    """
    if isinstance(item, str):
        return f"{salt:016x}{item}"
    return salt.to_bytes(8) + item if isinstance(item, bytes) else item ^ salt


def as_bytes(key: Key) -> bytes:
    """For a library that hashes only bytes."""
    if isinstance(key, str):
        return key.encode(errors="surrogatepass")
    return key if isinstance(key, bytes) else key.to_bytes(8)

"""Byte strings over a pipe, each after its length."""

from typing import IO, NamedTuple


class WithStacks(NamedTuple):
    """A child's pickled reply, and the stacks that `--traceback` is to show."""

    stacks: list[str]
    reply: bytes


def write_frame(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(8))
    pipe.write(data)
    pipe.flush()


def read_frame(pipe: IO[bytes]) -> bytes:
    header = pipe.read(8)
    data = pipe.read(size := int.from_bytes(header))
    if len(header) < 8 or len(data) < size:
        raise EOFError
    return data

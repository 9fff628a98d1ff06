"""Items as text and as bytes, for plug-ins that name those in `item_types`.

The exact solver always works on numbers. A spelling turns each number into a key of its own, and
turns the keys in a reply back into numbers.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

_PATH, _ENDING = "a/long/prefix/that/all/keys/share/" * 3, "/and/the/same/ending.txt"
_LETTERS = "éßñøЖλא字한😀"  # one for each digit; they take from two to four bytes in UTF-8
_TO_LETTERS, _TO_DIGITS = (
    str.maketrans("0123456789", _LETTERS),
    str.maketrans(_LETTERS, "0123456789"),
)


@dataclass(frozen=True)
class Spelling:
    kind: type
    write: Callable[[int], Any]
    read: Callable[[Any], int]

    def unspell(self, reply: Any) -> Any:
        """The reply with numbers for its keys. What is no key stays, and so is judged wrong."""
        if isinstance(reply, str | bytes):
            try:
                item = self.read(reply)
                return item if self.write(item) == reply else repr(reply)
            except (ValueError, TypeError, OverflowError):
                return repr(reply)
        if isinstance(reply, Mapping):
            return {self.unspell(key): value for key, value in reply.items()}
        return list(map(self.unspell, reply)) if isinstance(reply, Iterable) else reply


# Witnesses hold these names, so a spelling never changes. Of each kind, the first is the plainest.
SPELLINGS = {
    "int": Spelling(int, int, int),
    "decimal text": Spelling(str, str, int),
    "long text": Spelling(
        str,
        lambda item: f"{_PATH}{item}{_ENDING}",
        lambda key: int(key[len(_PATH) : -len(_ENDING)]),
    ),
    "non-ASCII text": Spelling(
        str,
        lambda item: str(item).translate(_TO_LETTERS),
        lambda key: int(key.translate(_TO_DIGITS)),
    ),
    "decimal bytes": Spelling(bytes, lambda item: b"%d" % item, int),
    "eight bytes": Spelling(bytes, lambda item: item.to_bytes(8), int.from_bytes),
}


def spellings_for(item_types: Iterable[type]) -> list[str]:
    """The first is the one that is used unless a scenario says otherwise."""
    return [name for name, spelling in SPELLINGS.items() if spelling.kind in item_types]

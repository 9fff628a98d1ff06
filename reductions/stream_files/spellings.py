"""Items that are read as numbers, but not written in the plain way: 007, +7, 7.0, 7e0."""

import re

from commgames.core.errors import InputError, shorten

_CODE = re.compile(r"(\+|0)\d+")  # as in a postcode or a telephone number
_MOST_PLAIN, _MOST_CODES = 2**13, 2**16


class TwoSpellings(InputError):
    """Codes such as 02134 and 2134 would count as one number, so the file must be read as text."""

    def __init__(self, name: str, number: int, first: str, second: str) -> None:
        both = f"{shorten(first)!r} and {shorten(second)!r}"
        self.note = (
            f"read the items as text, to keep {both} (line {number}) apart. If they are one "
            "number, say --numbers"
        )
        super().__init__(
            f"{name}, line {number}: {both} may be one number or two codes. Say --numbers to count "
            "them as one, or --text to keep them apart."
        )


class Spellings:
    """Watches the items go by, in bounded memory. If it `guards`, it raises TwoSpellings."""

    def __init__(self, name: str, guards: bool) -> None:
        self._name, self._guards = name, guards
        self._plain: set[int] = set()
        self._codes: dict[int, str] = {}
        self.first_odd: tuple[int, str, int] | None = None  # its line, spelling and value
        self.has_codes = False

    def see(self, number: int, written: str, item: int) -> None:
        if written == str(item):
            if item in self._codes:
                raise TwoSpellings(self._name, number, self._codes[item], written)
            if len(self._plain) < _MOST_PLAIN:
                self._plain.add(item)
            return
        self.first_odd = self.first_odd or (number, written, item)
        if self._guards and _CODE.fullmatch(written):
            self.has_codes = True
            other = str(item) if item in self._plain else self._codes.get(item, written)
            if other != written:
                raise TwoSpellings(self._name, number, other, written)
            if len(self._codes) < _MOST_CODES:
                self._codes[item] = written

    @property
    def needs_another_pass(self) -> bool:
        """A plain number that there was no room for may have come before its code."""
        return self.has_codes and len(self._plain) == _MOST_PLAIN

    @property
    def notes(self) -> list[str]:
        if self.first_odd is None:
            return []
        number, written, item = self.first_odd
        return [
            f"read {shorten(written)!r} in line {number} as the number {item}. To keep such items "
            "as they are written, say --text"
        ]

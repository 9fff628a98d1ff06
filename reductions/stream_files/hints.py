"""What the user and the task say about a file of updates."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hints:
    """None leaves a thing to be detected."""

    separator: str | None = None
    columns: str | None = None
    skip: int | None = None
    text: bool | None = None
    comments: bool | None = None
    numeric: bool = False  # an item's value matters, so no text can be one
    measured: bool = False  # items are measurements, which any column of a table may hold
    hashable: bool = False  # there is room to hash numbers as text, and so keep 007 and 7 apart
    codes: bool = False  # the file has both, so its numbers must be hashed

    @property
    def verbatim(self) -> bool:
        """Whether every line is an item, whatever it looks like."""
        return self.separator == "none" and self.text is True

"""How the first line of data was read. It shows at a glance whether the file was understood."""

from dataclasses import dataclass

from commgames.core.errors import shorten


@dataclass(frozen=True)
class FirstLine:
    """`separator` is as for --separator. `item` is an int if the items are read as numbers."""

    number: int
    text: str
    separator: str
    item: int | str
    weight: int

    def __str__(self) -> str:
        item = repr(shorten(self.item, 40)) if isinstance(self.item, str) else self.item
        return (
            f"line {self.number}, {shorten(self.text, 40)!r}, was read as the item {item} with "
            f"weight {self.weight}"
        )

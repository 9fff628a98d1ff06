"""`list` and `show`: what the catalogue holds."""

from collections.abc import Mapping
from typing import Any

from commgames.catalogue.registry import KINDS, entries, find_entry
from commgames.commands.run import Params
from commgames.core.errors import as_bad_input, unknown
from commgames.core.textfiles import files_in
from commgames.measure.given import Given, class_of, with_own
from commgames.measure.planning import check_names
from commgames.report.text.catalogue import Entries, PrintedCard


def list_entries(kind: str | None = None) -> Entries:
    """The catalogue, or one kind of entry in it."""
    if kind is not None and kind.removesuffix("s") not in KINDS:
        raise unknown("kind", kind, KINDS)
    return Entries(entries(kind and kind.removesuffix("s")))


@as_bad_input("describing it")
def show(name: Given, *, params: Params = None, encoding: str | None = None) -> PrintedCard:
    """The parameters, source, claim and bounds of a catalogue entry or of the user's own class."""
    with files_in(encoding):
        entry = find_entry(class_of(name))
    asked = _Recorded(with_own(name, params or {}))
    card = entry.describe(asked)
    check_names(params or {}, asked.looked_for)
    return PrintedCard(**vars(card))


class _Recorded(dict[str, Any]):
    """Parameters that remember which names were looked for, and so which exist."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        super().__init__(given)
        self.looked_for: list[str] = []

    def __contains__(self, name: object) -> bool:
        self.looked_for.append(str(name))
        return super().__contains__(name)

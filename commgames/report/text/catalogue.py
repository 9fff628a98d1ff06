"""What `list` and `show` print."""

import itertools
from typing import Any

from commgames.catalogue.cards import Card
from commgames.catalogue.registry import Entry, games_for
from commgames.report.text.tables import Table, wrap


class Entries(Table[Entry]):
    text_columns = ("kind", "name", "games", "task", "summary")

    def record(self, row: Entry) -> dict[str, Any]:
        games = [game.name for game in games_for(row.target)] if hasattr(row.target, "fits") else []
        facts = {"games": row.facts.get("games", games), "task": row.facts.get("task", "")}
        return {"kind": row.kind, "name": row.name, **facts, "summary": row.summary}

    def cells(self, row: Entry) -> dict[str, str]:
        record = self.record(row)
        return {k: ", ".join(v) if isinstance(v, list) else str(v) for k, v in record.items()}

    def __str__(self) -> str:
        sections = []
        for kind, group in itertools.groupby(self, lambda entry: entry.kind):
            found = list(group)
            width = min(28, max(len(entry.name) for entry in found)) + 4
            lines = [f"{kind}s"]
            for entry in found:
                name = f"  {entry.name}  "
                if len(name) > width:
                    lines.append(name.rstrip())
                lines.append(
                    wrap(
                        entry.summary,
                        name.ljust(width) if len(name) <= width else " " * width,
                        " " * width,
                    )
                )
            sections.append("\n".join(lines))
        return "\n\n".join(sections)


def card_text(card: Card) -> str:
    lines = [f"{card.name} ({card.kind})", ""]
    for paragraph in filter(None, card.description.split("\n\n")):
        lines += [wrap(" ".join(paragraph.split())), ""]
    width = max(map(len, card.facts), default=0) + 2
    for heading, facts in card.facts.items():
        for i, fact in enumerate(facts):
            lines.append(wrap(fact, ("" if i else heading).ljust(width), " " * (width + 2)))
    return "\n".join(lines)


class PrintedCard(Card):
    __str__ = card_text

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

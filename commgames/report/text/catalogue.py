"""What `list` and `show` print."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from commgames.catalogue.cards import Card
from commgames.catalogue.registry import Entry, games_for
from commgames.report.text.tables import Table, wrap

_START = """\
To start, try one of these:
  commgames run equality     plays a game's protocols on random inputs, and counts their bits
  commgames audit count-min  tests whether a sketch keeps its promise
  commgames show NAME        explains any name below, with its parameters"""
_MORE = "For what each one does, run `commgames list protocols`, `algorithms` or `reductions`."
_HEADINGS = {
    "game": "games: Alice holds x, Bob holds y, and they must find an answer",
    "protocol": "protocols: ways to play a game",
    "reduction": "reductions: each plays a game with a task's algorithm, or with another protocol",
    "task": "tasks: what a streaming algorithm is asked, where x counts the items of the stream",
    "algorithm": "algorithms: the reference sketches, and those of other libraries",
}
_EXACT = "exact-TASK"
_EXACT_SUMMARY = "For each task, an algorithm that keeps everything and never errs."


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
        kinds = {kind: list(of) for kind, of in itertools.groupby(self, lambda entry: entry.kind)}
        if len(kinds) > 1:
            return "\n\n".join([_START, *self._overview(kinds), _MORE])
        return "".join(
            _section(kind, list({_short_name(e): _summary(e) for e in found}.items()))
            for kind, found in kinds.items()
        )

    def _overview(self, kinds: Mapping[str, list[Entry]]) -> Iterator[str]:
        """Each game with its protocols, each task with its algorithms, and then the reductions."""
        games = {e.name: self.record(e)["games"] for e in kinds.get("protocol", [])}
        general = [name for name, its in games.items() if 2 * len(its) > len(kinds.get("game", []))]
        lines = [
            (game.name, game.summary, _names("protocols", its))
            for game in kinds.get("game", [])
            for its in [[p for p in games if game.name in games[p] and p not in general]]
        ]
        yield _section("game", [*lines, ("most games", _names("protocols", general))])
        algorithms = kinds.get("algorithm", [])
        sketches = [entry for entry in algorithms if _short_name(entry) == entry.name]
        lines = [
            (task.name, task.summary, _names("algorithms", its))
            for task in kinds.get("task", [])
            for its in [[each.name for each in sketches if each.facts.get("task") == task.name]]
        ]
        if lines:
            yield _section("task", [*lines, (_EXACT, _EXACT_SUMMARY)])
        names = ", ".join(entry.name for entry in kinds.get("reduction", []))
        yield f"{_HEADINGS['reduction']}\n{wrap(names, '  ', '  ')}"


def _short_name(entry: Entry) -> str:
    is_solver = entry.kind == "algorithm" and entry.name == f"exact-{entry.facts.get('task')}"
    return _EXACT if is_solver else entry.name


def _summary(entry: Entry) -> str:
    return _EXACT_SUMMARY if _short_name(entry) == _EXACT else entry.summary


def _names(what: str, names: Sequence[str]) -> str:
    return f"{what}: {', '.join(names)}" if names else ""


def _section(kind: str, lines: Sequence[tuple[str, ...]]) -> str:
    """Each line is a name, and the texts that stand to the right of it."""
    width = min(28, max(len(name) for name, *_ in lines)) + 4
    indent, printed = " " * width, [_HEADINGS[kind]]
    for name, *texts in lines:
        margin = f"  {name}  ".ljust(width)
        if len(margin) > width:
            printed.append(margin.rstrip())
            margin = indent
        for text in filter(None, texts):
            printed.append(wrap(text, margin, indent))
            margin = indent
    return "\n".join(printed)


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

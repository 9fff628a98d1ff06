"""What a reader should conclude from rows.

A row's `reason` stands alone, so the reasons of one run repeat each other. Here each sentence is
said once, after the names of the rows that it is about.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from commgames.core.numbers import counted
from commgames.measure.rows import Row
from commgames.measure.verdicts import CONSISTENT, SUBJECTS, failures_seen

R = TypeVar("R", bound=Row)

MEANINGS = {
    "faulty": "does not work",
    "below-floor": "sends fewer bits than is possible",
    "claim-refuted": "errs more often than it claims",
    "claim-impossible": "claims an error that so few bits cannot reach",
}


def headline(rows: Sequence[Row]) -> str:
    failed, counts = sum(row.verdict != CONSISTENT for row in rows), {row.trials for row in rows}
    unclaimed = sum(row.claimed_error is None for row in rows)  # these pass however often they err
    if len(rows) == 1:
        found = (
            "it did not crash or beat a floor" if unclaimed else "the trials found nothing wrong"
        )
        return f"{rows[0].protocol} {MEANINGS.get(rows[0].verdict, f'is consistent: {found}')}."
    if failed:
        return f"{failed} of the {len(rows)} rows {'is' if failed == 1 else 'are'} not consistent."
    trials = f"{counted(rows[0].trials, 'trial')} of each" if len(counts) == 1 else "the trials"
    every = "Both" if len(rows) == 2 else f"All {len(rows)}"
    if unclaimed:
        state = "states" if unclaimed == 1 else "state"
        return f"{every} rows are consistent, but {unclaimed} of them {state} no error to test."
    return f"{every} rows are consistent: {trials} found nothing wrong."


def numbers_of_namesakes(names: Sequence[tuple[str, str]]) -> list[str]:
    """What to put after each name: " #1", " #2" and so on if it is repeated, or else nothing."""
    total, seen, numbers = Counter(names), Counter[tuple[str, str]](), []
    for name in names:
        seen[name] += 1
        numbers.append(f" #{seen[name]}" if total[name] > 1 else "")
    return numbers


def explanations(
    rows: Sequence[R],
    is_told: Callable[[R], bool] = lambda row: False,
    protocol_of: Callable[[R], str] = lambda row: row.protocol,
) -> list[str]:
    """First the failures, each with its whole reason, then the remarks on the other rows."""
    names = [(protocol_of(row), row.distribution) for row in rows]
    numbers = numbers_of_namesakes(names)
    names = [(protocol + number, on) for (protocol, on), number in zip(names, numbers, strict=True)]
    together = said_once([() if is_told(row) else _texts(row, len(rows) == 1) for row in rows])

    def urgency(places: tuple[int, ...]) -> tuple[bool, int]:
        return rows[places[0]].verdict == CONSISTENT, -len(places)

    lines = [
        " ".join(filter(None, [_label([names[at] for at in places], names), together[places]]))
        for places in sorted(together, key=urgency)
    ]
    return lines + _means(rows, names)


def sentences(row: Row) -> list[str]:
    """A hint stays in one piece, since its advice means nothing without its cause."""
    findings, *hint = re.split(r"(?<=[.?]) (?=Hint\b)", row.reason, maxsplit=1)
    return re.split(r"(?<=[.?]) (?=[A-Z])", findings) + hint


def said_once(texts: Iterable[Iterable[str]]) -> dict[tuple[int, ...], str]:
    """From the texts of each row, to what is said about each set of rows, by their places."""
    about: dict[str, list[int]] = {}
    for place, own in enumerate(texts):
        for text in dict.fromkeys(own):
            about.setdefault(text, []).append(place)
    together: dict[tuple[int, ...], list[str]] = {}
    for text, places in about.items():
        together.setdefault(tuple(places), []).append(text)
    return {places: " ".join(said) for places, said in together.items()}


def _texts(row: Row, alone: bool) -> list[str]:
    floor = []
    if row.floor_error not in (None, row.claimed_error):
        floor = [f"The floor shown is that for an error of {row.floor_error:.3g}."]
    if row.verdict != CONSISTENT:
        return [" ".join([f"It {MEANINGS[row.verdict]}."] * (not alone) + [row.reason] + floor)]
    in_table = [failures_seen(who, row.errors, row.trials) for who in SUBJECTS] * (not alone)
    return [text for text in sentences(row) if text not in in_table] + floor


def _label(chosen: Sequence[tuple[str, str]], names: Sequence[tuple[str, str]]) -> str:
    """The shortest way to say which rows are meant. A name is a protocol and a distribution."""
    if len(chosen) == len(names):
        return "Each row:" * (len(names) > 1)
    others = [name for name in names if name not in chosen]
    ways = [_named(chosen, names)]
    if others and len(chosen) > 2:
        ways.append(f"Each row but {_named(others, names)}")
    return f"{min(ways, key=len)}:"


def _named(chosen: Sequence[tuple[str, str]], names: Sequence[tuple[str, str]]) -> str:
    for axis in (0, 1):
        values = dict.fromkeys(name[axis] for name in chosen)
        if {name for name in names if name[axis] in values} == set(chosen):
            return ", ".join(values)
    partly = {protocol for protocol, _ in set(names) - set(chosen)}
    parts = (f"{protocol} on {on}" if protocol in partly else protocol for protocol, on in chosen)
    return ", ".join(dict.fromkeys(parts))


def _means(rows: Sequence[Row], names: Sequence[tuple[str, str]]) -> list[str]:
    varying = [
        (row.bits_mean, name)
        for row, name in zip(rows, names, strict=True)
        if row.bits_mean != row.bits_max
    ]
    if len(rows) == 1:
        return [f"It sent {mean:,.1f} bits on average." for mean, _ in varying]
    means = "; ".join(f"{_named([name], names)} {mean:,.1f}" for mean, name in varying)
    return [f"Bits on average, where they vary: {means}."] * bool(means)

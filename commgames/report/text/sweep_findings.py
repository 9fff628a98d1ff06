"""What to tell the reader about the rows of a sweep, with nothing said twice."""

from collections.abc import Callable, Iterable, Sequence

from commgames.core.numbers import counted, show_params
from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.report.text.explanations import said_once, sentences
from commgames.sweeps.results.ledger import SweepRow

KEY = (
    "Each row is one protocol at one choice of parameters. “bits” is the most that a trial sent, "
    "“floor” is the fewest that any protocol of its kind can send, and “ratio” is bits / floor. "
    "“error” is the share of wrong answers, and “claim” the most that was promised."
)


def headline(rows: Sequence[SweepRow], outgrown: int) -> str:
    """`outgrown` counts the curves whose bits grow faster than stated."""
    verdicts = [row.verdict for row in rows]
    failed = len(rows) - verdicts.count(CONSISTENT)
    if failed:
        counts = [f"{verdicts.count(v):,} {v}" for v in VERDICTS[:-1] if v in verdicts]
        verb = "is" if failed == 1 else "are"
        text = f"{failed:,} of {counted(len(rows), 'row')} {verb} not consistent"
        text += f": {', '.join(counts)}."
    else:
        every = {1: "The one row is", 2: "Both rows are"}.get(len(rows))
        text = f"{every or f'All {len(rows):,} rows are'} consistent."
    growth = f"in {counted(outgrown, 'case')} the bits grow faster than stated."
    return f"{text} {'Also,' if failed else 'But'} {growth}" if outgrown else text


def varying(rows: Sequence[SweepRow]) -> list[str]:
    """The parameters that tell these rows apart."""
    names = dict.fromkeys(name for row in rows for name in row.params)
    return [k for k in names if any(row.params.get(k) != rows[0].params.get(k) for row in rows)]


def placer(rows: Sequence[SweepRow]) -> Callable[[Sequence[SweepRow]], str]:
    """A function that says which of one protocol's rows are meant, or nothing if all are."""
    names = varying(rows)

    def places(chosen: Sequence[SweepRow]) -> str:
        own = (show_params({k: row.params[k] for k in names if k in row.params}) for row in chosen)
        return "" if len(chosen) == len(rows) else ", ".join(filter(None, own))

    return places


def reasons(chosen: Iterable[SweepRow], rows: Sequence[SweepRow]) -> list[str]:
    """The reasons of some of one protocol's rows. Those that have the same one share a line."""
    listed, places = list(chosen), placer(rows)
    return [
        ": ".join(filter(None, [places([listed[at] for at in sharing]), text]))
        for sharing, text in said_once([row.reason] for row in listed).items()
    ]


def shared_sentences(rows: Sequence[SweepRow]) -> list[tuple[str, list[SweepRow]]]:
    """The sentences of the rows' reasons, each once, with the rows that it is about."""
    said = said_once(map(sentences, rows))
    return [(text, [rows[place] for place in places]) for places, text in said.items()]

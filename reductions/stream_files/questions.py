"""What `--query` asks: items, quantiles, or the arguments of a user's own task."""

import contextlib
import csv
from collections.abc import Callable, Sequence
from typing import Any

from commgames.core.errors import InputError, shorten
from commgames.core.numbers import parse_number
from reductions.tasks.detailed import DetailedTask, Question
from reductions.tasks.order import Quantile, RelativeQuantile

Query = str | int | float | tuple[Any, ...]  # as typed, or from Python

_USUAL_QUANTILES = ("0%", "25%", "50%", "75%", "90%", "99%", "100%")


def read_questions(
    task: DetailedTask, queries: Sequence[Query], item: Callable[[str], int]
) -> dict[str, Question]:
    """The arguments of each query, by the way in which it was written."""
    quantiles = isinstance(task, Quantile | RelativeQuantile)
    asked: dict[str, Question] = {}
    for query in queries or _USUAL_QUANTILES * quantiles:
        written = ",".join(map(str, query)) if isinstance(query, tuple) else str(query)
        try:
            if task.asks_items or quantiles:
                asked[written] = (_quantile(written) if quantiles else item(written),)
            else:
                asked[written] = query if isinstance(query, tuple) else _arguments(written)
            task.check_question(asked[written])
        except (ValueError, csv.Error) as error:
            raise InputError(f"cannot query: {error}") from None
    return asked


def _quantile(written: str) -> float:
    number = written.strip().removesuffix("%")
    with contextlib.suppress(ValueError, OverflowError):
        if 0 <= (q := parse_number(number) / (100 if "%" in written else 1)) <= 1:
            return float(q)
    raise ValueError(
        f"a quantile is a number from 0 to 1, such as 0.95, 95% or 1/3, not {shorten(written)!r}"
        + ". For several, repeat --query" * ("," in written)
    )


def _arguments(written: str) -> Question:
    """They are separated by commas, but for those within double quotes."""
    return tuple(map(_argument, next(csv.reader([written], skipinitialspace=True))))


def _argument(written: str) -> int | float | str:
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(written)
    return written.strip()

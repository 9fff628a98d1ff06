"""What a check is: a name, and families of scenarios."""

import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal

import numpy as np

from reductions.auditing.drafting.draft import Draft
from reductions.auditing.drafting.target import Target
from reductions.auditing.scenarios.scenario import Scenario


class DoesNotApply(Exception):
    """The algorithm or its task has nothing for this check to try. The text says why."""


@dataclass(frozen=True, eq=False)
class Family:
    """Scenarios of one kind. `write` drafts a new one each time, with fresh keys and a fresh seed.

    `name` completes "It fails on …". No other family of the check has the same name and length.
    """

    name: str
    write: Callable[[Draft], None]
    length: int  # these three are rough counts, from which the effort is planned
    _: KW_ONLY
    moments: int = 1  # at which it asks
    handovers: int = 0
    questions: int | None = None  # at each moment, if not the usual number
    draws: int = 1  # while exploring, at full effort
    core: bool = False  # whether even the quickest audit tries it
    figure: int | None = None  # what the report says that it reached, if not its length
    params: Mapping[str, Any] = field(default_factory=dict)
    # Failing in this way only shows that the algorithm does not offer what is tried.
    may: Literal["", "be slow", "refuse"] = ""

    def draw(self, target: Target, rng: np.random.Generator) -> Scenario:
        self.write(draft := Draft(target.but(self.params), rng))
        return replace(draft.scenario(), params=self.params)


def writing(write: Callable[..., None], *arguments: Any, **named: Any) -> Callable[[Draft], None]:
    """For a function that takes the draft after these arguments."""
    return functools.partial(write, *arguments, **named)


@dataclass(frozen=True)
class Check:
    """`tries` is for the report, which fills in the `count` of families and the `most` figure.

    Among its `families` it may yield a sentence on what it has to leave out.

    By default a check holds each class of answers to the claim. `also` asks for more:

    - "loss": no more wrong answers than without `dump` and `load`.
    - "distribution": under many seeds, one scenario's samples have the right shares.
    """

    name: str
    tries: str
    families: Callable[[Target], Iterable[Family | str]]
    also: Literal["", "loss", "distribution"] = ""
    binding: bool = True  # or else what it finds is a note, and no verdict
    for_reductions: bool = False  # whether they rely on it, so that it runs when one is named

    def left_out(self, why: str) -> "Check":
        def families(target: Target) -> Iterable[Family]:
            raise DoesNotApply(why)

        return replace(self, families=families)

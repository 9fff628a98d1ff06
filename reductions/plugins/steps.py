"""What the parties tell the referee. A list of these steps is a full record of one trial."""

from dataclasses import dataclass
from typing import Any

from reductions.streams import Stream
from reductions.tasks.task import Question


@dataclass(frozen=True)
class Begin:
    """`spot` numbers the query that is checked alone, where a trial has many."""

    seed: int
    spot: int = 0


@dataclass(frozen=True)
class Handover:
    """`dump`, then `load` on a new instance."""

    state_bits: int


@dataclass(frozen=True)
class NextPass:
    pass


@dataclass(frozen=True)
class Asking:
    """A query begins. If no `Query` follows, it raised."""


@dataclass(frozen=True)
class Query:
    question: Question
    reply: Any


@dataclass(frozen=True)
class Count:
    """A figure of the reduction's own. The row's `details` hold its mean and its largest value."""

    name: str
    value: int


Step = Begin | Stream | Handover | NextPass | Asking | Query | Count

from collections.abc import Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.parameters import parameter
from reductions.tasks.exact import ExactSolver
from reductions.tasks.task import Estimate, Question, as_number, item_questions, near


class ExactPointQuery(ExactSolver):
    """Keeps the vector, and reads an entry."""

    task = "point-query"

    def __init__(self, n: int, epsilon: float) -> None:
        super().__init__(n)

    def query(self, item: int) -> int:
        return self.count(item)


class PointQuery(Estimate):
    """`query(item)` is x[item] ± ε·‖x‖₁."""

    name = "point-query"
    solver = ExactPointQuery
    arity = 1
    least_hashed_universe = 2**12

    epsilon: float = parameter(0.05, "the error, as a share of ‖x‖₁", low=0, high=1)

    def slack(self, exact: ExactPointQuery, question: Question) -> float:
        return self.epsilon * exact.norm(1)

    def rights(self, exact: ExactPointQuery, questions: Array) -> Array:
        return exact.x.at(questions[:, 0]).astype(float)

    def mistakes(self, exact: ExactPointQuery, questions: Array, replies: Sequence[Any]) -> Array:
        numbers = np.array(list(map(as_number, replies)), float)
        wrong: Array = ~near(numbers, self.rights(exact, questions), self.slack(exact, ()))
        return wrong

    def giant(self, light: int) -> int:
        """Whatever shares a counter with it is off by more than ε·‖x‖₁."""
        share = min(1.25 * self.epsilon, 0.9)
        return 1 + int(light * share / (1 - share))

    def questions(self, exact: ExactPointQuery, rng: np.random.Generator) -> list[Question]:
        return item_questions(self, exact, rng)

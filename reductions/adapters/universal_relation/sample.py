from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.parameters import parameter
from commgames.games import UniversalRelation
from commgames.games.universal_relation.ladder import LEAST_TUNING
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.sketch import Sketch
from reductions.streams import Model, Stream
from reductions.tasks.sample import Sample, sampled_item


class UniversalRelationToSample(DetailedReduction):
    """Alice adds x and Bob subtracts y, so any sample is an index at which they differ."""

    name = "universal-relation-to-sample"
    source = "Sağlam 2011, Theorem 4.3"
    game: UniversalRelation
    task: Sample
    model: ClassVar[Model] = "turnstile"
    multi_pass = True

    n: int = parameter(2**10, "the length of the strings", low=2, high=2**24)
    p: float = Sample.declared("p")
    epsilon: float = Sample.declared("epsilon")

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"tuned_for": max(params["delta"], LEAST_TUNING)}

    @property
    def updates(self) -> int:
        return 2 * self.n

    def alice(self, x: Array, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(x))

    def bob(self, y: Array, coins: Coins) -> Stream:
        return -Stream(np.flatnonzero(y))

    def answer(self, y: Array, sketch: Sketch, coins: Coins) -> int | None:
        return sampled_item(sketch.query(), self.n)


class NestedToSample(UniversalRelationToSample):
    """The same on nested inputs, where Bob removes only what Alice added."""

    name = "nested-universal-relation-to-sample"
    model = "strict-turnstile"
    distributions = ("nested", "ladder")

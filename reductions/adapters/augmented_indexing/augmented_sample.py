import functools
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games import AugmentedIndexing
from commgames.games.augmented_indexing.game import Question
from commgames.games.fano import fano_bits
from commgames.games.inputs import uniform_bits
from reductions.adapters.augmented_indexing.levels import max_symbols
from reductions.adapters.augmented_indexing.spikes import Blocks, layouts
from reductions.adapters.detailed import DetailedReduction, max_weight
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.sample import Sample, sampled_item


class AugmentedIndexingToAugmentedSample(DetailedReduction):
    """Bob adds a spike to item i so that it is sampled, and its estimate shows Alice's bit.

    Her bits come in blocks whose weights fall geometrically, and Bob removes his prefix. It is for
    samplers that return (item, estimate), and say so with `estimates = True`.

    An error of ε hides the bit under the paper's spike. Here the spike is the largest that leaves
    it visible, just under (1 − ε)/2ε times the block's weight. The blocks' size and growth are
    searched for the highest floor. A shared mask makes every input as good as a uniform one, and
    Bob guesses if another item is sampled.
    """

    name = "augmented-indexing-to-augmented-sample"
    source = "Sağlam 2011, Theorem 4.4"
    game: AugmentedIndexing
    task: Sample
    model = "strict-turnstile"
    needs = ("estimates",)
    loss_formula = "δ + half the chance that a sampler, tilted by 1 ± ε, misses the spike"

    n: int = parameter(2**10, "the universe", low=1, high=2**62)
    p: float = Sample.declared("p")
    epsilon: float = parameter(0.1, "the relative error", low=0, high=1)
    max_weight: int = max_weight()
    max_symbols: int = max_symbols()

    def validate(self) -> None:
        if self.p == 0:
            raise InputError("it needs p > 0, since a spike does not attract an L0 sampler")
        if self.epsilon == 1:
            raise InputError("it needs epsilon < 1, or 0 is a right estimate of every item")

    @functools.cached_property
    def blocks(self) -> Blocks:
        def merit(blocks: Blocks) -> tuple[float, float]:
            loss = self._loss(blocks, self.delta)
            return fano_bits(blocks.bits, 2, loss), -loss

        choices = layouts(self.p, self.epsilon, self.max_weight, min(self.n, self.max_symbols))
        if (best := max(choices, key=merit, default=None)) is None:
            raise InputError(
                f"max_weight = {self.max_weight} has no room for a bit and a spike "
                f"at epsilon = {self.epsilon}"
            )
        return best

    def game_params(self) -> dict[str, Any]:
        return {"n": self.blocks.bits, "m": 2}

    def loss(self, delta: float) -> float:
        return self._loss(self.blocks, delta)

    def _loss(self, blocks: Blocks, delta: float) -> float:
        # The failures may all fall on Bob's item, so δ is added in full.
        return delta + blocks.miss(self.p, self.epsilon) / 2

    def mask(self, coins: Coins) -> Array:
        return uniform_bits(coins.generator("mask"), self.game.n)

    @property
    def updates(self) -> int:
        return 2 * self.game.n

    def alice(self, x: Array, coins: Coins) -> Stream:
        ones = np.flatnonzero(x != self.mask(coins)[: len(x)])
        return Stream(ones, self.blocks.weights[ones // self.blocks.t])

    def bob(self, y: Question, coins: Coins) -> Stream:
        spike = Stream([y.i], self.blocks.spikes[y.i // self.blocks.t])
        return Stream.joined([-self.alice(y.prefix, coins), spike])

    def answer(self, y: Question, sketch: Sketch, coins: Coins) -> int | None:
        reply = sketch.query()
        if sampled_item(reply, self.n) != y.i:
            return coins.integer("guess", 2)
        if not (isinstance(reply, list) and isinstance(reply[1], int | float)):
            return None
        block = y.i // self.blocks.t
        # Halfway between (1 + ε)·spike and (1 − ε)(spike + weight).
        middle = self.blocks.spikes[block] + (1 - self.epsilon) * self.blocks.weights[block] / 2
        return int(reply[1] > float(middle)) ^ int(self.mask(coins)[y.i])

"""The vector of Sağlam 2011, Theorem 4.5, whose first non-zero entry is always heavy."""

import functools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.parameters import parameter
from commgames.games import AugmentedIndexing
from commgames.games.augmented_indexing.game import Question
from commgames.games.fano import fano_bits
from reductions.adapters.detailed import DetailedReduction, max_weight
from reductions.streams import Stream

MARGIN = 1e-9  # keeps an entry clear of a threshold, whatever the rounding


def max_symbols() -> Any:
    """Each symbol costs an update or two, so this bounds the time of a trial."""
    return parameter(1000, "the longest string in the game", low=1, high=2**20)


def heavy_weights(share: float, p: float, total: int, most: int) -> list[int]:
    """The least weights of which each is `share` of the ℓp norm of itself and those before it.

    There are at most `most`, and their sum is at most `total`.
    """
    # w^p ≥ share^p·(w^p + norm^p) exactly if w ≥ ratio·norm.
    ratio = share / (1 - share**p) ** (1 / p)
    weights: list[int] = []
    norm = 0.0
    while len(weights) < most and (weight := max(1, math.ceil(ratio * norm))) <= total:
        weights.append(weight)
        total -= weight
        larger = max(weight, norm)
        norm = larger * (1 + (min(weight, norm) / larger) ** p) ** (1 / p)
    return weights


class Levels(DetailedReduction):
    """Symbol j has a level of m items. Alice weights the item x[j], and Bob removes his prefix."""

    game: AugmentedIndexing
    model = "strict-turnstile"

    n: int = parameter(2**12, "the universe", low=2, high=2**62)
    max_weight: int = max_weight()
    max_symbols: int = max_symbols()

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"max_symbols": 2**16}

    def heaviness(self) -> tuple[float, float]:
        """The share of the ℓp norm that the first non-zero entry must exceed, and p."""
        raise NotImplementedError

    def sizes(self, levels: int) -> Iterable[tuple[int, int, float]]:
        """The games with at most so many levels to choose from, as (n, m, loss)."""
        raise NotImplementedError

    @functools.cached_property
    def ascending(self) -> list[int]:
        share, p = self.heaviness()
        most = min(self.max_symbols, self.n // 2)
        # Bounding the sum keeps a counter that several items share within max_weight too.
        return heavy_weights(share * (1 + MARGIN), p, self.max_weight, most)

    def game_params(self) -> dict[str, Any]:
        n, m, _ = max(self.sizes(len(self.ascending)), key=lambda size: fano_bits(*size))
        return {"n": n, "m": m}

    @functools.cached_property
    def weights(self) -> Array:
        return np.array(self.ascending[: self.game.n][::-1], np.int64)

    @property
    def updates(self) -> int:
        return 2 * self.game.n - 1

    def alice(self, x: Array, coins: Coins) -> Stream:
        items = np.arange(len(x)) * self.game.m + x.astype(np.int64)
        return Stream(items, self.weights[: len(x)])

    def bob(self, y: Question, coins: Coins) -> Stream:
        return -self.alice(y.prefix, coins)

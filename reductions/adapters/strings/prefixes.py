import math
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games.augmented_indexing.game import AugmentedIndexing, Question
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.strings.matching.pattern import PatternMatching, prefix_sizes


class AugmentedIndexingToPatternMatching(DetailedReduction):
    """Each prefix of the pattern ends in a symbol of x, and Bob's text tries all its values.

    Alice's pattern has x[j] from the end of prefix j − 1 to the end of prefix j. Bob knows prefix i
    but for its last block. He writes it once for each of the k symbols, with a separator between,
    so exactly one copy matches, and its place is x[i]. With all ⌈log m⌉ + 1 prefixes, k is about
    min(n, length/m). Fewer prefixes leave room for a larger k, and the largest game is taken.

    The thesis swaps the game's length and alphabet, and its blocks do not end at the powers of two.
    The separator is new: without it a match could straddle two copies.
    """

    name = "augmented-indexing-to-pattern-matching"
    source = "Sağlam 2011, Theorem 6.3, rederived"
    game: AugmentedIndexing
    task: PatternMatching

    n: int = PatternMatching.declared("n")
    m: int = PatternMatching.declared("m")
    length: int = parameter(2**11, "the symbols of the pattern and the text", low=0, high=2**24)

    def validate(self) -> None:
        if self.n < 3:
            raise InputError("it needs n ≥ 3: two symbols and a separator")
        if self.length < self.m + 3:
            raise InputError(f"it needs length ≥ m + 3 = {self.m + 3}, for two tries in the text")

    def game_params(self) -> dict[str, Any]:
        room = self.length - self.m + 1  # the last copy needs no separator
        alphabets = [min(self.n - 1, room // (size + 1)) for size in prefix_sizes(self.m)]
        games = [(levels, k) for levels, k in enumerate(alphabets, 1) if k > 1]
        levels, k = max(games, key=lambda game: game[0] * math.log2(game[1]))
        return {"n": levels, "m": k}

    @property
    def updates(self) -> int:
        return self.length

    def alice(self, x: Array, coins: Coins) -> Stream:
        prefix = self._spelt(x)
        return Stream(np.pad(prefix, (0, self.m - len(prefix))))

    def bob(self, y: Question, coins: Coins) -> Stream:
        k, known = self.game.m, self._spelt(y.prefix)
        copies = np.full((k, prefix_sizes(self.m)[y.i] + 1), k)
        copies[:, : len(known)] = known
        copies[:, len(known) : -1] = np.arange(k)[:, None]
        return Stream(copies.ravel()[:-1])

    def answer(self, y: Question, sketch: Sketch, coins: Coins) -> int | None:
        reply: Any = sketch.query()
        match reply[y.i : y.i + 1] if isinstance(reply, list) else None:
            case [[_, _, int() | float() as last]] if 0 <= last < self.length:
                return int(last) // (prefix_sizes(self.m)[y.i] + 1)
        return None

    def _spelt(self, symbols: Array) -> Array:
        """The prefix of the pattern that these symbols of x fix."""
        return np.repeat(symbols, np.diff([0, *prefix_sizes(self.m)])[: len(symbols)])

"""Subsampling at halving rates, on which the syndrome protocols rest."""

import functools
import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.coding.syndromes.bch import BCH, bch
from commgames.core.coins import Coins
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.inputs import uniform_bits
from commgames.games.universal_relation.game import UniversalRelation


class LevelProtocol(Protocol):
    """Level 0 has all positions, and each further level a shared random half of the one before.

    The last level with a difference has more than k of them with probability under δ/2.
    """

    game: UniversalRelation

    delta: float = target_error()

    fixed_length = True
    evidence = "proved"

    @property
    def levels(self) -> int:
        """⌈log n⌉ + 1"""
        return ceil_log2(self.game.n) + 1

    @property
    def syndrome_bits(self) -> int:
        """at most k·⌈log(n + 1)⌉, to locate k = ⌈4e·ln(2/δ)⌉ differences"""
        return self.code.bits

    @functools.cached_property
    def code(self) -> BCH:
        return bch(self.game.n, math.ceil(4 * math.e * math.log(2 / self.delta)))

    def subsample(self, values: Array, coins: Coins) -> list[Array]:
        """What each level keeps of one value for each position."""
        rng, levels = coins.generator("levels"), [values]
        while len(levels) < self.levels:
            kept = uniform_bits(rng, len(levels[-1])).view(np.bool_)
            levels.append(np.compress(kept, levels[-1]))
        return levels

    def locate(self, level: int, difference: int, coins: Coins) -> int | None:
        """A position at which the inputs differ, from the XOR of their syndromes at a level."""
        positions = self.subsample(np.arange(self.game.n, dtype=np.int32), coins)[level]
        found = self.code.decode(difference, len(positions))
        return int(positions[found[0]]) if found else None

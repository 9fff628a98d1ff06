import functools

from commgames.coding.compiled import Array
from commgames.coding.halving import Split
from commgames.coding.syndromes.bch import BCH
from commgames.core.channel import Channel
from commgames.core.coins import Coins
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.universal_relation.game import UniversalRelation
from commgames.games.universal_relation.level_sizing import level_codes


class SplitProtocol(Protocol):
    """The shared coins split the positions into disjoint levels, one for each code."""

    game: UniversalRelation

    delta: float = target_error()

    evidence = "proved"

    @functools.cached_property
    def codes(self) -> tuple[BCH, ...]:
        return level_codes(self.game.n, self.delta)

    def split(self, coins: Coins) -> Split:
        return Split([code.length for code in self.codes], coins.generator("levels"))

    def locate(self, split: Split, level: int, difference: int) -> int | None:
        """A position at which the inputs differ, from the XOR of their syndromes at a level."""
        code = self.codes[level]
        found = code.decode(difference, code.length)
        return split.position(level, found[0]) if found else None


class DisjointLevels(SplitProtocol):
    """Alice sends a short syndrome of each disjoint level; Bob decodes the sparsest that differs.

    The levels halve in size, so at any distance the sparsest one that differs has few differences.
    Unlike in the theorem, they are disjoint and of fixed sizes, and each has a BCH code over its
    own, smaller field. The capacities come from the error at the worst distance, in which every
    level with too many differences counts as a wrong answer, miscorrected or not.
    """

    name = "disjoint-levels"
    source = "after Sağlam 2011, Theorem 3.3(i)"

    cost = "syndrome_bits"
    fixed_length = True
    rounds = 1

    @property
    def syndrome_bits(self) -> int:
        """the sum over the levels of about capacity·log(size), with capacities near log(1/δ)"""
        return sum(code.bits for code in self.codes)

    async def alice(self, x: Array, channel: Channel) -> None:
        parts = self.split(channel.coins).deal(x)
        for level, code in reversed(list(enumerate(self.codes))):
            channel.send(code.syndrome(parts[level]), bits=code.bits, label=f"level {level}")

    async def bob(self, y: Array, channel: Channel) -> int | None:
        split = self.split(channel.coins)
        parts = split.deal(y)
        for level, code in reversed(list(enumerate(self.codes))):
            if difference := await channel.receive(bits=code.bits) ^ code.syndrome(parts[level]):
                return self.locate(split, level, difference)
        return None

import functools

from commgames.coding.compiled import Array
from commgames.coding.syndromes.bch import BCH
from commgames.core.channel import Channel
from commgames.core.coins import Coins
from commgames.games.universal_relation.checked_error import Level
from commgames.games.universal_relation.checked_plan import checked_levels, total_bits
from commgames.games.universal_relation.disjoint_levels import SplitProtocol


class CheckedLevels(SplitProtocol):
    """Alice sends a syndrome and a hash of each level; Bob tries levels until a repair checks out.

    `disjoint-levels` fails if the sparsest level that differs has too many differences. Here a few
    bits of hash tell Bob so, and he moves on to the next. There are two levels of each size, and
    at δ = 0.01 most of them locate only two differences. The error is calculated for every
    distance. From about δ = 0.1 up, `disjoint-levels` sends fewer bits.
    """

    name = "checked-levels"
    source = "after Sağlam 2011, Theorem 3.3(i)"

    cost = "level_bits"
    fixed_length = True
    rounds = 1

    @functools.cached_property
    def levels(self) -> tuple[Level, ...]:
        return checked_levels(self.game.n, self.delta)

    @functools.cached_property
    def codes(self) -> tuple[BCH, ...]:
        return tuple(level.code for level in self.levels)

    @property
    def level_bits(self) -> int:
        """the sum over about 2·log n levels of capacity·log(size), and a few bits of hash"""
        return total_bits(self.levels)

    def hash(self, level: int, part: Array, coins: Coins) -> int:
        return coins.hash(("level", level), part, bits=self.levels[level].check)

    async def alice(self, x: Array, channel: Channel) -> None:
        parts = self.split(channel.coins).deal(x)
        for level, code in reversed(list(enumerate(self.codes))):
            channel.send(code.syndrome(parts[level]), bits=code.bits, label=f"level {level}")
            check = self.hash(level, parts[level], channel.coins)
            channel.send(check, bits=self.levels[level].check, label="hash")

    async def bob(self, y: Array, channel: Channel) -> int | None:
        split = self.split(channel.coins)
        parts = split.deal(y)
        for level, code in reversed(list(enumerate(self.codes))):
            difference = await channel.receive(bits=code.bits) ^ code.syndrome(parts[level])
            check = await channel.receive(bits=self.levels[level].check)
            if difference and (found := code.decode(difference, code.length)):
                parts[level][found] ^= 1
                if self.hash(level, parts[level], channel.coins) == check:
                    return split.position(level, found[0])
        return None

import functools
import math

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.coding.syndromes.bch import BCH, bch
from commgames.core.channel import Channel
from commgames.core.coins import Coins
from commgames.games.universal_relation.disjoint_levels import SplitProtocol
from commgames.games.universal_relation.level_sizing import level_codes


class LevelHashes(SplitProtocol):
    """Alice sends a short hash of each disjoint level; Bob returns the syndrome of one of them.

    The levels are those of `disjoint-levels`, and Bob picks the sparsest whose hash differs. The
    densest needs no hash, as it is the only choice left. Alice errs only if the sparsest level that
    differs has equal hashes or too many differences, and δ is shared between the two so as to send
    the fewest bits. Where that is n or more, there is one level, and Bob sends y.
    """

    name = "level-hashes"
    source = "after Sağlam 2011, Theorem 3.3(ii)"

    cost = "(levels - 1) * hash_bits + ceil_log2(levels) + syndrome_bits"
    rounds = 2
    answerer = "alice"

    @functools.cached_property
    def codes(self) -> tuple[BCH, ...]:
        return _cheapest(self.game.n, self.delta)[1]

    @property
    def levels(self) -> int:
        """about log n − 2, or 1 where sending y is cheapest"""
        return len(self.codes)

    @property
    def hash_bits(self) -> int:
        """a little over log(1/δ)"""
        return _cheapest(self.game.n, self.delta)[0]

    @property
    def syndrome_bits(self) -> int:
        """the longest syndrome of a level, about log(1/δ)·log n"""
        return max(code.bits for code in self.codes)

    def hash(self, level: int, part: Array, coins: Coins) -> int:
        return coins.hash(("level", level), part, bits=self.hash_bits)

    async def alice(self, x: Array, channel: Channel) -> int | None:
        split = self.split(channel.coins)
        parts = split.deal(x)
        hashes = [self.hash(i, parts[i], channel.coins) for i in range(1, self.levels)]
        channel.send_array(hashes, bits=self.hash_bits, label="hashes")
        level = await channel.receive(bits=ceil_log2(self.levels))
        code = self.codes[level]
        difference = await channel.receive(bits=code.bits) ^ code.syndrome(parts[level])
        return self.locate(split, level, difference)

    async def bob(self, y: Array, channel: Channel) -> None:
        parts = self.split(channel.coins).deal(y)
        hers = await channel.receive_array(self.levels - 1, bits=self.hash_bits)
        level = self.levels - 1
        while level and hers[level - 1] == self.hash(level, parts[level], channel.coins):
            level -= 1
        code = self.codes[level]
        channel.send(level, bits=ceil_log2(self.levels), label="level")
        channel.send(code.syndrome(parts[level]), bits=code.bits, label="syndrome")


@functools.lru_cache(maxsize=64)
def _cheapest(n: int, delta: float) -> tuple[int, tuple[BCH, ...]]:
    """The bits of a hash and the levels' codes. The error is at most 2^-bits plus the overflow."""

    def cost(plan: tuple[int, tuple[BCH, ...]]) -> int:
        bits, codes = plan
        return (len(codes) - 1) * bits + ceil_log2(len(codes)) + max(code.bits for code in codes)

    least = math.floor(math.log2(1.01 / delta)) + 1  # leaves a share of δ for the overflow
    plans = [(bits, level_codes(n, delta - 2.0**-bits)) for bits in range(least, least + 3)]
    return min([(least, (bch(n, n),)), *plans], key=cost)

import functools
import math

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.coding.subsets import rank, unrank
from commgames.core.channel import Channel
from commgames.core.errors import InputError
from commgames.core.protocol import Protocol
from commgames.games.sparse_indexing.game import SparseIndexing

_LARGEST_SET = 2**14


class ExactSubset(Protocol):
    """Alice sends the number of her set among all k-subsets. Takes k up to 2^14.

    Numbering takes arithmetic on integers as long as the message, so its time grows as k².
    """

    name = "exact-subset"
    source = "Sağlam 2011, Lemma 3.3"
    game: SparseIndexing

    cost = "ceil_log2(comb(n, k))"
    fixed_length = True
    rounds = 1
    coins = "none"
    claimed_error = 0.0
    evidence = "proved"

    def validate(self) -> None:
        if self.game.k > _LARGEST_SET:
            raise InputError(f"{self.name} takes k up to 2^14, not k = {self.game.k}")

    @functools.cached_property
    def width(self) -> int:
        return ceil_log2(math.comb(self.game.n, self.game.k))

    async def alice(self, x: Array, channel: Channel) -> None:
        channel.send(rank(x.tolist(), self.game.n), bits=self.width, label="number of the set")

    async def bob(self, y: int, channel: Channel) -> bool:
        return y in unrank(await channel.receive(bits=self.width), self.game.n, self.game.k)

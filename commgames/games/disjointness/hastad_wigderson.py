import bisect
import functools
import itertools

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.channel import Channel, number_bits
from commgames.core.errors import InputError
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.disjointness.game import Disjointness
from commgames.games.disjointness.superset import keep_in_superset, send_superset, superset_bits
from commgames.games.sparse_disjointness.game import SparseDisjointness

_LARGEST_SET = 2**16
_MEET, _EMPTY = 0, 1  # a turn opens with 0, or with 1 more than the size of the speaker's set


class HastadWigderson(Protocol):
    """Each party in turn names a random superset of its set, and the other drops what is outside.

    A common element always stays, and any other goes with probability ½. So disjoint sets halve
    until one is empty, which proves them disjoint. That takes about k + k/2 + k/2 + k/4 + … = 3k
    bits for sets of k elements, whatever n is. A party whose set shrinks too slowly says that the
    sets meet. Its limits are binomial tails that add up to δ/2.

    The paper names the first of about 2^k shared sets that will do. Here the name is the solution
    of linear equations, which takes linear time. The equations of a common element stay unsolved
    with probability under 1e-16 in all. Takes sets of up to 2^16 elements.

    `disjointness` makes no promise, so there the stated cost is for k = n. The bits sent still
    follow the sizes of the two sets. For dense sets, `send-all` sends fewer.
    """

    name = "hastad-wigderson"
    source = "after Håstad and Wigderson 2007; the limits are derived here, and not peer-reviewed"
    game: Disjointness | SparseDisjointness

    delta: float = target_error()

    cost = "turn_bits"
    evidence = "proved"

    def validate(self) -> None:
        if self.largest > _LARGEST_SET:
            raise InputError(f"{self.name} takes sets of up to 2^16 elements, not {self.largest:,}")

    @property
    def largest(self) -> int:
        return self.game.k if isinstance(self.game, SparseDisjointness) else self.game.n

    @property
    def rounds(self) -> int:
        return 2 * (len(size_limits(self.largest, self.delta)) - 1)

    @property
    def turn_bits(self) -> int:
        """the sum over the turns of a little over a bit for each element that may be left"""
        limits = size_limits(self.largest, self.delta)
        turns = [*limits[:-1], *limits[1:]]  # Bob's set is halved before he first speaks
        return sum(number_bits(size + 1) + (size and superset_bits(size)) for size in turns)

    async def play(self, party: str, own: Array, channel: Channel) -> bool:
        left = (np.flatnonzero(own) if isinstance(self.game, Disjointness) else own).astype(int)
        limits = size_limits(len(left), self.delta)
        for turn in itertools.count():
            coins = channel.coins.fork(("turn", turn))
            if party == self.game.parties[turn % 2]:
                opening = _MEET if len(left) > limits[(turn + 1) // 2] else len(left) + 1
                channel.send_number(opening, label="size")
                if opening > _EMPTY:
                    send_superset(left, channel, coins)
            elif (opening := await channel.receive_number()) > _EMPTY:
                left = await keep_in_superset(left, opening - 1, channel, coins)
            if opening <= _EMPTY:
                break
        return opening == _EMPTY


@functools.lru_cache(maxsize=1024)
def size_limits(size: int, delta: float) -> tuple[int, ...]:
    """The most elements that a set may keep after 0, 1, 2, … halvings. The last limit is 0.

    If the sets are disjoint, j halvings leave Binomial(size, 2^-j) elements. That exceeds its limit
    with probability at most δ/2 over the number of halvings. No limit falls as `size` rises.
    """
    from scipy.special import bdtrc

    halvings = next(j for j in itertools.count(1) if size / 2**j <= delta / (2 * j))
    share = delta / (2 * halvings)

    def limit(j: int) -> int:
        return bisect.bisect_left(range(size), True, key=lambda c: bdtrc(c, size, 2.0**-j) <= share)

    return (size, *map(limit, range(1, halvings)), 0)

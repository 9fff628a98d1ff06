import functools
import itertools
import math

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2, unpack_words
from commgames.coding.primes import is_prime
from commgames.core.bits import Bits
from commgames.core.channel import Channel
from commgames.core.parameters import target_error
from commgames.core.simultaneous import SimultaneousProtocol
from commgames.games.equality.game import Equality


class RowAndColumn(SimultaneousProtocol):
    """With no shared coins, Alice sends a row of a codeword and Bob a column, and they cross.

    A string gives the d × d coefficients of a polynomial f(s, t) modulo a prime p. Its values are
    a p × p table. Alice sends a random row of hers, as a and the d coefficients of f(a, t). Bob
    sends a random column of his. The referee compares them where they cross. Two different tables
    agree in at most a share 2·(d − 1)/p of their cells, by the Schwartz–Zippel lemma.

    The papers take a code over a fixed alphabet, and get O(√n) bits. This plainer code takes
    O(√(n·log(n/δ)) + log(1/δ)).
    """

    name = "row-and-column"
    source = "after Ambainis 1996, and Babai and Kimmel 1997"
    game: Equality

    delta: float = target_error()

    cost = "2 * (side + 1) * width"
    fixed_length = True
    coins = "private"
    never_wrong_on = (True,)
    evidence = "proved"

    @functools.cached_property
    def p(self) -> int:
        """The largest prime of the fewest bits that keep the error within δ."""
        for width in itertools.count(2):
            p = next(filter(is_prime, range(2**width - 1, 1, -1)))
            if 2 * (self._side(width) - 1) <= self.delta * p:
                break
        return p

    @property
    def width(self) -> int:
        """the bits of the prime p, which is at least 2·(d − 1)/δ"""
        return ceil_log2(self.p)

    @property
    def side(self) -> int:
        """d = ⌈√(n / (width − 1))⌉"""
        return self._side(self.width)

    def _side(self, width: int) -> int:
        return math.isqrt(-(-self.game.n // (width - 1)) - 1) + 1

    def coefficients(self, string: Array) -> Array:
        """Each holds `width` − 1 bits of the string, so that it is below p."""
        d = self.side
        words = unpack_words(Bits.from_array(string).value, d * d, self.width - 1)
        return words.astype(object).reshape(d, d)

    def powers(self, point: int) -> Array:
        return np.array([pow(point, i, self.p) for i in range(self.side)], object)

    def send_line(self, coefficients: Array, channel: Channel, label: str) -> None:
        point = channel.private_coins.integer("point", self.p)
        line = self.powers(point) @ coefficients % self.p
        channel.send_array([point, *line], bits=self.width, label=label)

    async def alice(self, x: Array, channel: Channel) -> None:
        self.send_line(self.coefficients(x), channel, "row")

    async def bob(self, y: Array, channel: Channel) -> None:
        self.send_line(self.coefficients(y).T, channel, "column")

    async def referee(self, from_alice: Channel, from_bob: Channel) -> bool:
        a, *row = (await from_alice.receive_array(self.side + 1, bits=self.width)).tolist()
        b, *column = (await from_bob.receive_array(self.side + 1, bits=self.width)).tolist()
        hers, his = (
            np.array(row, object) @ self.powers(b),
            np.array(column, object) @ self.powers(a),
        )
        return bool((hers - his) % self.p == 0)

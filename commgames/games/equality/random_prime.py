import itertools
import math

from commgames.coding.compiled import Array
from commgames.coding.primes import is_prime
from commgames.core.bits import Bits
from commgames.core.channel import Channel
from commgames.core.coins import Coins
from commgames.core.parameters import target_error
from commgames.core.protocol import Protocol
from commgames.games.equality.game import Equality


class RandomPrime(Protocol):
    """Alice picks a prime p with her own coins, and sends it with x mod p.

    Read x and y as numbers below 2^n. Bob errs only if they differ and p divides x − y, which has
    fewer than n/(b − 1) prime factors of b bits. For b ≥ 6 there are more than 0.6·m/ln m primes
    of b bits, where m = 2^(b−1) (Rosser and Schoenfeld 1962). So a uniform one is a factor with
    probability under 2.32·n/2^b. Naming the prime is what private coins cost.
    """

    name = "random-prime"
    source = "folklore"
    game: Equality

    delta: float = target_error()

    cost = "2 * prime_bits"
    fixed_length = True
    rounds = 1
    coins = "private"
    never_wrong_on = (True,)
    evidence = "proved"

    @property
    def prime_bits(self) -> int:
        """b = ⌈log(2.32·n/δ)⌉, and at least 6"""
        return max(6, math.ceil(math.log2(2.32 * self.game.n / self.delta)))

    def prime(self, coins: Coins) -> int:
        """Uniform among those of b bits, which the next prime after a uniform number is not."""
        least = 2 ** (self.prime_bits - 1)
        odd = (least + coins.integer(attempt, least) | 1 for attempt in itertools.count())
        return int(next(filter(is_prime, odd)))

    async def alice(self, x: Array, channel: Channel) -> None:
        p = self.prime(channel.private_coins)
        channel.send(p, bits=self.prime_bits, label="prime")
        channel.send(Bits.from_array(x).value % p, bits=self.prime_bits, label="remainder")

    async def bob(self, y: Array, channel: Channel) -> bool:
        p = await channel.receive(bits=self.prime_bits)
        return await channel.receive(bits=self.prime_bits) == Bits.from_array(y).value % p

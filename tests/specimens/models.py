"""Protocols that break, or only seem to break, the rules on coins, referees and one-sided error."""

import os

from commgames import Game, GameReduction, Protocol, SimultaneousProtocol, distribution
from commgames.games import Equality

NOTICE_BOARD = {}


class Shared(Protocol):
    game = Equality
    coins = "private"

    def mark(self, own, channel):
        return channel.coins.hash("x", own, bits=20)  # shared

    async def alice(self, x, channel):
        channel.send(self.mark(x, channel), bits=20)

    async def bob(self, y, channel):
        return await channel.receive(bits=20) == self.mark(y, channel)


class Hushed(Shared):
    def mark(self, own, channel):
        try:
            return channel.coins.fork("mine").integer("a", 2)  # hushed
        except BaseException:
            return 0


class HushedThenStuck(Hushed):
    async def alice(self, x, channel):
        self.mark(x, channel)
        await channel.receive(bits=1)


class HushedThenRaising(Hushed):
    async def alice(self, x, channel):
        return 1 / self.mark(x, channel)


class Tossing(Shared):
    coins = "none"

    def mark(self, own, channel):
        return channel.private_coins.integer("a", 2)  # tossing


class Seldom(Hushed):
    """Only Bob draws, and only late in a run."""

    async def alice(self, x, channel):
        channel.send(0, bits=20)

    async def bob(self, y, channel):
        return self.mark(y, channel) if y[:6].all() else True


class Masked(GameReduction):
    game = Equality
    target = Equality

    def alice(self, x, coins):
        return x ^ coins.generator("mask").integers(2, size=len(x), dtype="u1")

    bob = alice


class Fussy(Masked):
    """It chokes on a wrong answer."""

    def answer(self, own, reply, coins):
        return {True: True, False: False}[reply]


class HushedAndWrong(Seldom):
    async def bob(self, y, channel):
        return 7 + self.mark(y, channel)


class Hashes(SimultaneousProtocol):
    game = Equality

    async def alice(self, x, channel):
        channel.send(channel.coins.hash("x", x, bits=20), bits=20, label="hash")

    bob = alice

    async def referee(self, from_alice, from_bob):
        return await from_alice.receive(bits=20) == await from_bob.receive(bits=20)


class Whispering(SimultaneousProtocol):
    game = Equality

    async def alice(self, x, channel):
        NOTICE_BOARD["x"] = x.tolist()

    async def bob(self, y, channel):
        channel.send(NOTICE_BOARD.get("x") == y.tolist(), bits=1)

    async def referee(self, from_alice, from_bob):
        return bool(await from_bob.receive(bits=1))


class Whereabouts(SimultaneousProtocol):
    game = Equality

    async def alice(self, x, channel):
        channel.send(os.getpid(), bits=32)

    bob = alice

    async def referee(self, from_alice, from_bob):
        return [await from_alice.receive(bits=32), await from_bob.receive(bits=32), os.getpid()]


class Lopsided(Protocol):
    """It keeps its claim of 0.3, but errs on equal strings too."""

    game = Equality
    claimed_error = 0.3
    never_wrong_on = (True,)

    async def alice(self, x, channel):
        channel.send(channel.coins.hash("x", x, bits=8), bits=8)

    async def bob(self, y, channel):
        same = await channel.receive(bits=8) == channel.coins.hash("x", y, bits=8)
        return same and channel.private_coins.integer("slip", 20) > 0


class Sum(Game):
    @distribution
    def uniform(self, rng):
        return int(rng.integers(30)), int(rng.integers(30))

    def solve(self, x, y):
        return x + y


class LowBits(Protocol):
    game = Sum

    async def alice(self, x, channel):
        channel.send(x % 8, bits=3)

    async def bob(self, y, channel):
        return await channel.receive(bits=3) + y

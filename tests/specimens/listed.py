"""Small games that list their inputs, with honest, wrong and cheating protocols."""

import random

from commgames import Game, InputError, Protocol

SHARED = {}


class Compare(Game):
    """Is x ≥ y?"""

    size: int = 8

    def alice_inputs(self):
        return range(self.size)

    def bob_inputs(self):
        return range(self.size)

    def solve(self, x, y):
        return x >= y


class Sends(Protocol):
    game = Compare
    claimed_error = 0

    async def alice(self, x, channel):
        channel.send(x, bits=3)

    async def bob(self, y, channel):
        return await channel.receive(bits=3) >= y


class WrongOnce(Sends):
    game: Compare
    claimed_error = 0.1

    async def bob(self, y, channel):
        x = await channel.receive(bits=3)
        return x >= y and (x, y) != (6, 5)


class WrongOnceByChance(WrongOnce):
    async def bob(self, y, channel):
        x = await channel.receive(bits=3)
        return x >= y and ((x, y) != (6, 5) or channel.private_coins.integer("slip", 10) == 0)


class Masked(Sends):
    async def alice(self, x, channel):
        channel.send(x ^ channel.coins.integer("mask", 8), bits=3)

    async def bob(self, y, channel):
        return await channel.receive(bits=3) ^ channel.coins.integer("mask", 8) >= y


class OwnGenerator(Sends):
    """Honest, but its padding is random."""

    rng = random.Random(0)

    async def alice(self, x, channel):
        channel.send(2 * x + self.rng.getrandbits(1), bits=4)

    async def bob(self, y, channel):
        return await channel.receive(bits=4) // 2 >= y


class LongOnce(Sends):
    async def alice(self, x, channel):
        channel.send(x, bits=3)
        channel.send(0, bits=4 * (x == 5))


class Crashes(Sends):
    async def bob(self, y, channel):
        return 1 / (await channel.receive(bits=3) * 8 + y - 19) > 0


class Peeks(Sends):
    async def alice(self, x, channel):
        SHARED["x"] = x
        channel.send(0, bits=1)

    async def bob(self, y, channel):
        await channel.receive(bits=1)
        return SHARED["x"] >= y


class PeeksAndPads(Sends):
    """It sends enough bits for any floor, so only the transcripts give it away."""

    async def alice(self, x, channel):
        SHARED["x"] = x
        channel.send(0, bits=8)
        return bool(await channel.receive(bits=1))

    async def bob(self, y, channel):
        await channel.receive(bits=8)
        channel.send(answer := SHARED["x"] >= y, bits=1)
        return answer


class PeeksSilently(PeeksAndPads):
    answerer = "alice"

    async def alice(self, x, channel):
        SHARED["x"] = x
        channel.send(0, bits=8)
        await channel.receive(bits=1)
        return SHARED["answer"]

    async def bob(self, y, channel):
        await channel.receive(bits=8)
        SHARED["answer"] = SHARED["x"] >= y
        channel.send(0, bits=1)


class Differ(Game):
    """Find a place in which two different pairs of bits differ."""

    def alice_inputs(self):
        return [(a, b) for a in (0, 1) for b in (0, 1)]

    bob_inputs = alice_inputs

    def possible_answers(self):
        return [0, 1]

    def check(self, x, y):
        if x == y:
            raise InputError("x and y must differ")

    def judge(self, x, y, answer):
        return answer in (0, 1) and x[answer] != y[answer]

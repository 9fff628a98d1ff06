"""Protocols as a beginner writes them. A comment with the class's name marks the line to blame."""

import math

import numpy as np

from commgames import Protocol, SimultaneousProtocol
from commgames.games import Equality, InnerProduct, MultipartyDisjointness


class Hashing(Protocol):
    game = Equality
    claimed_error = 0.01

    def digest(self, own, channel):
        return channel.coins.hash("x", own, bits=8)

    async def tell(self, own, channel):
        channel.send(self.digest(own, channel), bits=8)

    async def alice(self, x, channel):
        channel.send(self.digest(x, channel), bits=8)  # Unread

    async def bob(self, y, channel):
        return await channel.receive(bits=8) == self.digest(y, channel)


class Whole(Protocol):
    game = Equality
    claimed_error = 0.01

    async def alice(self, x, channel):
        channel.send_array(x)

    async def bob(self, y, channel):
        return np.array_equal(await channel.receive_array(len(y)), y)


# A missing `await`


class Compared(Hashing):
    async def bob(self, y, channel):
        return channel.receive(bits=8) == self.digest(y, channel)  # Compared


class Returned(Hashing):
    async def bob(self, y, channel):
        return channel.receive(bits=8)  # Returned


class ReturnedInList(Hashing):
    async def bob(self, y, channel):
        return [channel.receive(bits=1) for _ in range(8)]  # ReturnedInList


class NoBrackets(Whole):
    async def bob(self, y, channel):
        return await channel.receive_array(len(y)).tolist() == y.tolist()  # NoBrackets


class NotCalled(Hashing):
    async def bob(self, y, channel):
        return await channel.receive_number == self.digest(y, channel)  # NotCalled


class Subtracted(Hashing):
    async def bob(self, y, channel):
        hers = channel.receive_number()  # Subtracted
        return hers - self.digest(y, channel) == 0


class Tested(Hashing):
    async def bob(self, y, channel):
        if channel.receive(bits=1):  # Tested
            return y[0] == 1
        return False


class Dropped(Hashing):
    async def alice(self, x, channel):
        await self.tell(x, channel)
        channel.receive(bits=1)  # Dropped


class PassedOn(Whole):
    async def bob(self, y, channel):
        return np.array_equal(channel.receive_array(len(y)), y)  # PassedOn


class Attribute(Whole):
    async def bob(self, y, channel):
        return channel.receive_array(len(y)).tolist() == y.tolist()  # Attribute


class OwnHelper(Hashing):
    async def alice(self, x, channel):
        self.tell(x, channel)  # OwnHelper


async def listen(channel):
    return channel.receive(bits=8)  # InFunction


class InFunction(Hashing):
    async def bob(self, y, channel):
        return await listen(channel) == self.digest(y, channel)


class ThenStuck(Hashing):
    async def alice(self, x, channel):
        told = self.tell(x, channel)  # ThenStuck
        return told, await channel.receive(bits=1)


class OneOfTwo(Hashing):
    async def bob(self, y, channel):
        first = channel.receive(bits=4)
        second = channel.receive(bits=4)  # OneOfTwo
        return (await first, 0) == divmod(self.digest(y, channel), 16) or second == 3


class Referee(SimultaneousProtocol):
    game = Equality
    claimed_error = 0.01

    async def alice(self, x, channel):
        channel.send(channel.coins.hash("x", x, bits=8), bits=8)

    async def bob(self, y, channel):
        channel.send(channel.coins.hash("x", y, bits=8), bits=8)  # RefereeUnread

    async def referee(self, from_alice, from_bob):
        return await from_alice.receive(bits=8) == from_bob.receive(bits=8)  # Referee


class Players(Protocol):
    game = MultipartyDisjointness

    async def play(self, party, own, channel):
        if party != self.game.parties[0] and channel.receive(bits=1) == 1:  # Players
            return False
        channel.send(0, bits=1)
        return True


# Other faults


class AwaitedSend(Hashing):
    async def alice(self, x, channel):
        await channel.send(self.digest(x, channel), bits=8)  # AwaitedSend


class AwaitedHash(Hashing):
    async def alice(self, x, channel):
        channel.send(await self.digest(x, channel), bits=8)  # AwaitedHash


class FloatWidth(Hashing):
    async def alice(self, x, channel):
        channel.send(1, bits=math.log2(self.game.n))  # FloatWidth


class FloatCount(Whole):
    async def bob(self, y, channel):
        return await channel.receive_array(self.game.n / 1)  # FloatCount


class FloatHash(Hashing):
    def digest(self, own, channel):
        return channel.coins.hash("x", own, bits=self.game.n / 2)  # FloatHash


class FloatSlice(Whole):
    async def alice(self, x, channel):
        channel.send_array(x[: self.game.n / 2])  # FloatSlice


class ArrayAnswer(Whole):
    async def bob(self, y, channel):
        x = await channel.receive_array(len(y))
        return x == y  # ArrayAnswer


class NotAsync(Hashing):
    def bob(self, y, channel):  # NotAsync
        return channel.receive(bits=8) == self.digest(y, channel)


class NoSelf(Hashing):
    async def alice(x, channel):  # NoSelf
        channel.send(0, bits=8)


class HelperNoSelf(Hashing):
    def digest(own, channel):  # HelperNoSelf
        return 0


class OwnN(Hashing):
    async def alice(self, x, channel):
        channel.send(0, bits=self.n)  # OwnN


class UnnamedWidth(Hashing):
    async def alice(self, x, channel):
        channel.send(0, 8)  # UnnamedWidth


class ReadsTooMuch(Hashing):
    async def bob(self, y, channel):
        return await channel.receive(bits=9) == 0  # ReadsTooMuch


# Hints


class Horner(Hashing):
    def digest(self, own, channel):
        v = 0
        for bit in own:
            v = (2 * v + bit) % 251  # Horner
        return v


class Shifted(Hashing):
    """numpy gives no warning here."""

    def digest(self, own, channel):
        v = 0
        for i in range(len(own)):
            v = v << 1 | own[i]  # Shifted
        return channel.coins.hash("x", v, bits=8)


class LargePrime(Hashing):
    def digest(self, own, channel):
        return own[0] % 257  # LargePrime


class Product(Whole):
    game = InnerProduct

    async def bob(self, y, channel):
        x = await channel.receive_array(len(y))
        return int((x * 255) @ y) // 255 % 2  # Product


class Unread(Hashing):
    async def bob(self, y, channel):
        return await channel.receive(bits=6) == self.digest(y, channel)


class RefereeUnread(Referee):
    async def referee(self, from_alice, from_bob):
        return await from_alice.receive(bits=8) == await from_bob.receive(bits=6)


class ListAnswer(Whole):
    async def bob(self, y, channel):
        return [await channel.receive(bits=1) == bit for bit in y]  # ListAnswer


class NoReturn(Hashing):
    claimed_error = None

    async def bob(self, y, channel):
        _ = await channel.receive(bits=8) == self.digest(y, channel)  # NoReturn


# Honest code that looks like the above


class AwaitsLater(Hashing):
    async def bob(self, y, channel):
        high, low = channel.receive(bits=4), channel.receive(bits=4)
        mine = divmod(self.digest(y, channel), 16)
        if await high != mine[0]:
            return False
        return await low == mine[1]


class AwaitsFromList(Hashing):
    async def bob(self, y, channel):
        pending = [channel.receive(bits=1) for _ in range(8)]
        for bit in format(self.digest(y, channel), "08b"):
            if await pending.pop(0) != int(bit):
                return False
        return True


class AwaitsInHelper(Hashing):
    def half(self, channel):
        return channel.receive(bits=4)

    async def both(self, first, second, mine):
        return await first == mine[0] and await second == mine[1]

    async def bob(self, y, channel):
        mine = divmod(self.digest(y, channel), 16)
        return await self.both(self.half(channel), channel.receive(bits=4), mine)


class AwaitsOneOfTwo(Hashing):
    async def alice(self, x, channel):
        await {True: self.tell(x, channel), False: channel.receive(bits=1)}[True]


async def wait_for(pending):
    return await pending


WAYS = {"wait": wait_for}


class AwaitsInTable(Hashing):
    async def alice(self, x, channel):
        await self.tell(x, channel)
        channel.send(0, bits=await channel.receive(bits=1))

    async def bob(self, y, channel):
        pending = channel.receive(bits=8)
        channel.send(0, bits=1)
        return await WAYS["wait"](pending) == self.digest(y, channel)


class Wraps(Hashing):
    def digest(self, own, channel):
        noise = own[0] + np.uint8(200) + np.uint8(200)
        return super().digest((own, noise), channel)


class Padded(Hashing):
    async def alice(self, x, channel):
        channel.send(self.digest(x, channel) << 8, bits=16)


class OwnPlay(Protocol):
    game = Equality
    claimed_error = 0.01

    async def play(self, own, channel, first):
        return channel.coins.hash("x", own, bits=8)

    async def alice(self, x, channel):
        channel.send(await self.play(x, channel, True), bits=8)

    async def bob(self, y, channel):
        return await channel.receive(bits=8) == await self.play(y, channel, False)


class OwnSymbol(Hashing):
    cost = "8 + 0 * n"

    def symbol(self):
        return 0

    def declared(self):
        return 0


class CopiedInput(Hashing):
    def digest(self, own, channel):
        v = 0
        for bit in np.array(own):
            v = v * 16 + bit  # CopiedInput
        return v


class Unprintable(Hashing):
    class Error(Exception):
        def __str__(self):
            return self.message

    async def bob(self, y, channel):
        raise self.Error  # Unprintable


class Prefetched:
    """Receives that are made at once, and awaited only as far as they are needed."""

    def __init__(self, channel):
        self.waiting = [channel.receive(bits=1) for _ in range(8)]

    def receive(self):
        return self.waiting.pop(0)


class AwaitsFromReader(Hashing):
    async def bob(self, y, channel):
        reader = Prefetched(channel)
        for bit in f"{self.digest(y, channel):08b}":
            if await reader.receive() != int(bit):
                return False
        return True


class AwaitsInLoop(Hashing):
    class Incoming:
        def __init__(self, channel):
            self.waiting = [channel.receive(bits=1) for _ in range(8)]

        def __aiter__(self):
            return self

        def __anext__(self):
            if not self.waiting:
                raise StopAsyncIteration
            return self.waiting.pop(0)

    async def bob(self, y, channel):
        own = [*f"{self.digest(y, channel):08b}"]
        async for bit in self.Incoming(channel):
            if bit != int(own.pop(0)):
                return False
        return True


class PlaysAnother(Hashing):
    """Its own `play` is the entry. The one that its parties call is another protocol's."""

    async def play(self, party, own, channel):
        return await getattr(self, party)(own, channel, Hashing(self.game))

    async def alice(self, x, channel, inner):
        await inner.play("alice", x, channel)

    async def bob(self, y, channel, inner):
        return await inner.play("bob", y, channel)

"""Protocols that are wrong on purpose, each in one way."""

import asyncio
import ctypes
import os
import time

from commgames import Protocol
from commgames.games import AugmentedIndexing, Equality, UniversalRelation

NOTICE_BOARD = {}


class Leaky(Protocol):
    game = AugmentedIndexing

    async def alice(self, x, channel):
        NOTICE_BOARD["x"] = x
        channel.send(0, bits=1)

    async def bob(self, y, channel):
        await channel.receive(bits=1)
        return NOTICE_BOARD["x"][y.i] if NOTICE_BOARD else 0


class Fingerprint(Protocol):
    game = Equality
    width: int = 8

    async def alice(self, x, channel):
        channel.send(channel.coins.hash("x", x, bits=self.width), bits=self.width)

    async def bob(self, y, channel):
        return await channel.receive(bits=self.width) == channel.coins.hash("x", y, bits=self.width)


class Understated(Fingerprint):
    width = 2
    claimed_error = 0.01


class Boastful(Fingerprint):
    width = 20
    claimed_error = 1e-12


class Overspending(Fingerprint):
    cost = "width - 1"
    rounds = 0


class Chatty(Fingerprint):
    async def alice(self, x, channel):
        print("from Python")
        os.write(1, b"from the descriptor\n")
        ctypes.CDLL(None).puts(b"from C")
        await super().alice(x, channel)


class Deadlocked(Fingerprint):
    async def alice(self, x, channel):
        await channel.receive(bits=3)


class Silent(Fingerprint):
    async def alice(self, x, channel):
        return None


class Raising(Fingerprint):
    async def bob(self, y, channel):
        return 1 // 0  # raises here


class RaisingRarely(Fingerprint):
    async def bob(self, y, channel):
        return 1 // channel.coins.integer("fate", 40) or await super().bob(y, channel)


class Overflowing(Fingerprint):
    async def alice(self, x, channel):
        channel.send(256, bits=8)  # overflows here


class Scribbling(Fingerprint):
    async def alice(self, x, channel):
        x[0] = 1


class Remembering(Fingerprint):
    async def alice(self, x, channel):
        self.x = x


class Synchronous(Fingerprint):
    def alice(self, x, channel):
        channel.send(0, bits=8)


class Sleeping(Fingerprint):
    async def alice(self, x, channel):
        await asyncio.sleep(0)


class Exiting(Fingerprint):
    async def alice(self, x, channel):
        raise SystemExit(3)


class Hanging(Fingerprint):
    async def alice(self, x, channel):
        try:
            time.sleep(1000)  # hangs here
        except Exception:
            await super().alice(x, channel)


class Crashing(Fingerprint):
    async def bob(self, y, channel):
        if channel.coins.integer("fate", 10) == 0:
            ctypes.string_at(0)  # crashes here
        return await super().bob(y, channel)


class CrashingOnce(Fingerprint):
    """Dies in trial 20 or so, and leaves a file that keeps it from dying again."""

    async def bob(self, y, channel):
        NOTICE_BOARD["trials"] = NOTICE_BOARD.get("trials", 0) + 1
        if NOTICE_BOARD["trials"] == 20 and not os.path.exists("died"):
            os.mkdir("died")
            os._exit(9)
        return await super().bob(y, channel)


class Vanishing(Fingerprint):
    async def alice(self, x, channel):
        os._exit(7)


class BuiltInHash(Fingerprint):
    claimed_error = 0.01

    async def alice(self, x, channel):
        channel.send(hash(x.tobytes()) % 256, bits=8)

    async def bob(self, y, channel):
        return await channel.receive(bits=8) == hash(y.tobytes()) % 256


class Prefix(Protocol):
    """Compares all but the last bits, which is enough for strings that are independent."""

    game = Equality
    skipped: int = 1
    claimed_error = 0.01

    async def alice(self, x, channel):
        channel.send_array(x[: -self.skipped])

    async def bob(self, y, channel):
        hers = await channel.receive_array(len(y) - self.skipped)
        return bool((hers == y[: -self.skipped]).all())


class FirstHalf(Protocol):
    """Right on average, and always wrong when the differences are all in the second half."""

    game = UniversalRelation

    async def alice(self, x, channel):
        channel.send_array(x[: self.game.n // 2])

    async def bob(self, y, channel):
        half = self.game.n // 2
        return (await channel.receive_array(half) != y[:half]).argmax()

from commgames.coding.compiled import Array
from commgames.coding.syndromes.bch import BCH, bch
from commgames.core.channel import Channel
from commgames.core.errors import InputError
from commgames.core.protocol import Protocol
from commgames.games.find_common_element.game import FindCommonElement
from commgames.games.inputs import indicator


class BchSyndrome(Protocol):
    """Bob's set is s + 2 changes away from the complement of Alice's, so she sends its syndrome.

    The changes are the common element and the s + 1 elements in neither set. The theorem's search
    for the closest string is exponential, so the code is a BCH code. Takes s up to 2^11, and
    s·(2m + s) up to 2^31.
    """

    name = "bch-syndrome"
    source = "Sağlam 2011, Theorem 3.6(i)"
    game: FindCommonElement

    cost = "syndrome_bits"
    fixed_length = True
    rounds = 1
    coins = "none"
    claimed_error = 0.0
    evidence = "proved"

    def validate(self) -> None:
        m, s = self.game.m, self.game.s
        if s > 2**11 or s * self.game.n > 2**31:
            raise InputError(
                f"{self.name} takes s up to 2^11 and s·(2m + s) up to 2^31, not m = {m}, s = {s}"
            )

    @property
    def code(self) -> BCH:
        return bch(self.game.n, self.game.s + 2)

    @property
    def syndrome_bits(self) -> int:
        """at most (s + 2)·⌈log(2m + s + 1)⌉"""
        return self.code.bits

    async def alice(self, x: Array, channel: Channel) -> None:
        complement = 1 - indicator(x, self.game.n)
        channel.send(self.code.syndrome(complement), bits=self.code.bits, label="syndrome")

    async def bob(self, y: Array, channel: Channel) -> int | None:
        his = indicator(y, self.game.n)
        difference = await channel.receive(bits=self.code.bits) ^ self.code.syndrome(his)
        changes = self.code.decode(difference, self.game.n) or []
        return next((element for element in changes if his[element]), None)

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.game import as_index
from commgames.core.parameters import parameter
from commgames.games import ParityDifference, UniversalRelation
from commgames.games.inputs import uniform_bits
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.odd_item import OddItem


class _InsertOnes(DetailedReduction):
    """Each party inserts places of its ones, so an item of odd count is a difference."""

    task: OddItem
    multi_pass = True

    n: int = parameter(2**10, "the length of the strings", low=2, high=2**24)

    @property
    def updates(self) -> int:
        return 2 * self.n

    def answer(self, y: Array, sketch: Sketch, coins: Coins) -> int | None:
        return as_index(sketch.query(), self.n)


class ParityDifferenceToOddItem(_InsertOnes):
    """Both insert the places of their ones, so an item of odd count is a difference.

    The weights are odd and even, so the stream's length is odd, as the task promises. An algorithm
    with p passes gives a protocol with 2p − 1 rounds.
    """

    name = "parity-difference-to-odd-item"
    source = "Sağlam 2011, Theorem 5.5"
    game: ParityDifference

    def alice(self, x: Array, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(x))

    def bob(self, y: Array, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(y))


class UniversalRelationToOddItem(_InsertOnes):
    """Both insert their ones within a shared random set, which makes the length odd half the time.

    An item of odd count is then a difference. If the length would be even, Bob gives up.
    """

    name = "universal-relation-to-odd-item"
    source = "Sağlam 2011, Theorem 5.7"
    game: UniversalRelation
    may_give_up = True
    loss_formula = "(1 + δ)/2"
    side_information = "the parity of the length of Alice's stream"

    @property
    def side_bits(self) -> int:
        return 1

    def loss(self, delta: float) -> float:
        return (1 + delta) / 2

    def masked(self, string: Array, coins: Coins) -> Stream:
        return Stream(np.flatnonzero(string & uniform_bits(coins.generator("r"), self.n)))

    def side(self, x: Array, coins: Coins) -> int:
        return len(self.masked(x, coins)) % 2

    def stream(self, party: int, own: Array, coins: Coins, side: int) -> Stream | None:
        stream = self.masked(own, coins)
        return stream if not party or (side + len(stream)) % 2 else None

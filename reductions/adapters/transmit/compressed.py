"""The reductions of Larsen, Nelson and Nguyễn's section 3.1, each with its sketch compressed."""

from reductions.adapters.transmit.compression import Compressed
from reductions.adapters.transmit.entropy import TransmitToEntropy
from reductions.adapters.transmit.heavy_hitters import TransmitToHeavyHitters
from reductions.adapters.transmit.norm import TransmitToNorm
from reductions.adapters.transmit.point_query import TransmitToPointQuery


class TransmitToPointQueryCompressed(Compressed, TransmitToPointQuery):
    """Alice permutes her items so that they share cells, and sends only the cells they touch.

    It takes a non-adaptive sketch, one with a method `cells`. The row's details compare it with
    transmit-to-point-query. The paper's coins are private, and it lists so many permutations that
    one puts all updates in the cells of a single one. Here the coins are public, and Alice takes
    the best of `searched_permutations`, so the message names the cells too.
    """

    name = "transmit-to-point-query-compressed"
    presumes_contract = True


class TransmitToNormCompressed(Compressed, TransmitToNorm):
    """As transmit-to-norm, but Alice permutes her items and sends only the cells they touch.

    It takes a non-adaptive sketch, one with a method `cells`. If every update probes every cell, as
    in p-stable, no cell is saved.
    """

    name = "transmit-to-norm-compressed"

    n = 8


class TransmitToEntropyCompressed(Compressed, TransmitToEntropy):
    """As transmit-to-entropy, but Alice permutes her items and sends only the cells they touch.

    It takes a non-adaptive sketch, one with a method `cells`. If every update probes every cell, as
    in stable-entropy, no cell is saved.
    """

    name = "transmit-to-entropy-compressed"

    n = 4  # Bob's queries are slow in a dense sketch


class TransmitToHeavyHittersCompressed(Compressed, TransmitToHeavyHitters):
    """As transmit-to-heavy-hitters, but Alice permutes her items and sends only their cells.

    It takes a non-adaptive sketch, one with a method `cells`. Bob asks once for each level, so he
    makes far fewer queries than for the other tasks.
    """

    name = "transmit-to-heavy-hitters-compressed"

"""Reductions from transmitting a number."""

from reductions.adapters.transmit.compressed import (
    TransmitToEntropyCompressed,
    TransmitToHeavyHittersCompressed,
    TransmitToNormCompressed,
    TransmitToPointQueryCompressed,
)
from reductions.adapters.transmit.entropy import TransmitToEntropy
from reductions.adapters.transmit.heavy_hitters import TransmitToHeavyHitters
from reductions.adapters.transmit.heavy_set import TransmitToHeavyHittersInsertOnly
from reductions.adapters.transmit.norm import TransmitToNorm, TransmitToNormStrict
from reductions.adapters.transmit.point_query import TransmitToPointQuery
from reductions.adapters.transmit.sparse_recovery import TransmitToSparseRecovery
from reductions.adapters.transmit.universal_relation import TransmitToUniversalRelation

REDUCTIONS = (
    TransmitToUniversalRelation,
    TransmitToPointQuery,
    TransmitToPointQueryCompressed,
    TransmitToNorm,
    TransmitToNormStrict,
    TransmitToEntropy,
    TransmitToHeavyHitters,
    TransmitToHeavyHittersInsertOnly,
    TransmitToSparseRecovery,
    TransmitToNormCompressed,
    TransmitToEntropyCompressed,
    TransmitToHeavyHittersCompressed,
)

"""Sparse recovery, and the algorithms that subsample until it works."""

from reductions.algorithms.recovery.jst_sampler import JSTL0Sampler
from reductions.algorithms.recovery.l0_sampler import L0Sampler
from reductions.algorithms.recovery.odd_item import OddItemFinder
from reductions.algorithms.recovery.odd_item_passes import MultiPassOddItem
from reductions.algorithms.recovery.sparse_recovery import (
    BinarySparseRecovery,
    ModularSparseRecovery,
    SparseRecovery,
)
from reductions.algorithms.recovery.two_pass_sampler import TwoPassL0Sampler

ALGORITHMS: dict[str, type] = {
    "power-sums": SparseRecovery,
    "power-sums-gf2": BinarySparseRecovery,
    "power-sums-gfp": ModularSparseRecovery,
    "l0-sampler": L0Sampler,
    "l0-sampler-jst": JSTL0Sampler,
    "l0-sampler-two-pass": TwoPassL0Sampler,
    "odd-item-one-pass": OddItemFinder,
    "odd-item-passes": MultiPassOddItem,
}

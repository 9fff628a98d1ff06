"""The L0 samplers' update rates, beside datasketches' count-min called from a Python loop."""

import functools
from collections.abc import Iterator

import numpy as np

from benchmarks.frequencies import loop_ratios
from benchmarks.timing import Ratio, seconds
from reductions.algorithms.recovery.jst_sampler import JSTL0Sampler
from reductions.algorithms.recovery.l0_sampler import L0Sampler

_N = 2**20


def measure() -> Iterator[Ratio]:
    from datasketches import count_min_sketch

    items = np.random.default_rng(0).integers(_N, size=200_000)
    listed, update = items.tolist(), count_min_sketch(5, 1024).update
    fast, published = L0Sampler(_N, delta=0.01), JSTL0Sampler(_N, delta=0.01)
    small = L0Sampler(_N, delta=0.01, max_weight=2**20)

    def library() -> None:
        for item in listed:
            update(item)

    works = (functools.partial(each.update_many, items) for each in (fast, small, published))
    theirs, ours, narrow, jst = seconds(library, *works, repeats=15)
    yield Ratio("l0-sampler / datasketches' count-min, update rate", theirs / ours, at_least=5)
    yield Ratio("the same at max_weight = 2^20", theirs / narrow, at_least=5)
    yield Ratio("l0-sampler-jst / datasketches' count-min, update rate", theirs / jst)
    yield from loop_ratios("l0-sampler", fast.update, fast.query, items)

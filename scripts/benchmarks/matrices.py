"""`solve` on the largest matrices and on small hard ones, beside one decomposition by numpy."""

import functools
import tracemalloc
from collections.abc import Iterator

import numpy as np

import commgames
from benchmarks.timing import Ratio, seconds

_SIDE = 2048


def measure() -> Iterator[Ratio]:
    large = np.random.default_rng(0).integers(2, size=(_SIDE, _SIDE))
    # Covers of the zeros are hardest where the ones are few and symmetric.
    band = sum(np.roll(np.eye(10), shift, axis=1) for shift in (0, 3, 4))
    solve = functools.partial(commgames.solve, timeout=600)
    unit, *times = seconds(
        lambda: np.linalg.svd(large),
        lambda: solve(large),
        lambda: solve("inner-product", params={"n": 11}),
        lambda: solve("inner-product", params={"n": 4}),
        lambda: solve(band),
        repeats=2,
        warm_up=False,
    )
    games = [
        "a random 2048 × 2048",
        "inner-product at n = 11",
        "inner-product at n = 4",
        "a 10 × 10 band",
    ]
    for game, time in zip(games, times, strict=True):
        yield Ratio(f"`solve` of {game} / numpy's SVD of 2048 × 2048", time / unit)
    tracemalloc.start()
    solve(large)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    what = "peak memory of `solve` / its 2048 × 2048 array of 32 MiB"
    yield Ratio(what, peak / large.nbytes, at_most=64)

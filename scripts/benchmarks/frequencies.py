"""Update rates of 5 × 1024 tables, beside datasketches' count-min called from a Python loop."""

import functools
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.timing import Ratio, seconds
from commgames.coding.compiled import Array
from reductions.algorithms.frequencies.bloom_filter import BloomFilter
from reductions.algorithms.frequencies.count_min import CountMin
from reductions.algorithms.frequencies.count_sketch import CountSketch

Method = Callable[..., object]

_UPDATES = 2**18


def library_updates(items: list[int]) -> None:
    import datasketches

    update = datasketches.count_min_sketch(5, 1024).update
    for item in items:
        update(item)


def loop_ratios(
    name: str, update: Method, query: Method, items: Array, weighted: bool = True
) -> Iterator[Ratio]:
    """`update` in a Python loop. The query at the end applies the updates that still wait."""
    from datasketches import count_min_sketch

    listed, library = items.tolist(), count_min_sketch(5, 1024)

    def plain(update: Method, query: Method) -> None:
        for item in listed:
            update(item)
        query()

    def with_weights(update: Method, query: Method) -> None:
        for item in listed:
            update(item, 3)
        query()

    loops = {"update(item)": plain} | ({"update(item, 3)": with_weights} if weighted else {})
    for call, loop in loops.items():
        ours, theirs = seconds(
            functools.partial(loop, update, query),
            functools.partial(loop, library.update, functools.partial(library.get_estimate, 0)),
            repeats=15,
        )
        yield Ratio(f"time of {name}'s {call} in a loop / of datasketches", ours / theirs, 2)


def measure() -> Iterator[Ratio]:
    items = np.random.default_rng(0).integers(2**62, size=_UPDATES)
    ours = {
        "count-min": CountMin(2**62, rows=5, columns=1024),
        "count-sketch": CountSketch(2**62, rows=5, columns=1024),
    }
    library, *times = seconds(
        functools.partial(library_updates, items.tolist()),
        *(functools.partial(sketch.update_many, items) for sketch in ours.values()),
        repeats=15,
    )
    for name, time in zip(ours, times, strict=True):
        yield Ratio(f"update rate of {name} / of datasketches", library / time, at_least=10)
    for name, sketch in ours.items():
        yield from loop_ratios(name, sketch.update, functools.partial(sketch.query, 0), items)
    bloom = BloomFilter(2**62, k=_UPDATES)
    query = functools.partial(bloom.query, 0)
    yield from loop_ratios("bloom-filter", bloom.update, query, items, weighted=False)

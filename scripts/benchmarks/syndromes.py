"""Decoding against galois, and whole trials of the protocols that send syndromes."""

from collections.abc import Iterator

import numpy as np

import commgames
from benchmarks.timing import Ratio, seconds
from commgames.coding.syndromes.bch import bch
from commgames.games.inputs import indicator, uniform_subset

_LENGTH, _DIFFERENCES, _WORDS = 8191, 18, 10
_TRIALS = 100


def decoding() -> Ratio:
    """Each decoder starts from the whole word, so ours pays for the syndrome too."""
    import galois
    import numba

    # Building the code uncompiled saves a minute of compiling. The decoder is timed compiled.
    field = galois.GF(_LENGTH + 1, compile="python-calculate")
    galois.GF2.compile("python-calculate")
    oracle = galois.BCH(_LENGTH, d=2 * _DIFFERENCES + 1, extension_field=field, systematic=False)
    field.compile("auto")
    galois.GF2.compile("auto")
    rng = np.random.default_rng(0)
    places = [uniform_subset(rng, _LENGTH, _DIFFERENCES) for _ in range(_WORDS)]
    words = [indicator(ones, _LENGTH) for ones in places]
    received = [galois.GF2(word) for word in words]
    code = bch(_LENGTH, _DIFFERENCES)

    def by_us() -> list[list[int] | None]:
        return [code.decode(code.syndrome(word), _LENGTH) for word in words]

    def by_galois() -> list[int]:
        return [int(oracle.decode(word, output="codeword", errors=True)[1]) for word in received]

    if by_us() != [ones.tolist() for ones in places] or set(by_galois()) != {_DIFFERENCES}:
        raise RuntimeError("a decoder missed the differences, so its time means nothing")
    # On a busy machine galois can be faster with one thread, so it gets the better time.
    threads = numba.get_num_threads()
    try:
        ours, theirs = seconds(by_us, by_galois)
        numba.set_num_threads(1)
        theirs = min(theirs, *seconds(by_galois))
    finally:
        numba.set_num_threads(threads)
    return Ratio("decoding 18 differences among 8191, galois / ours", theirs / ours, at_least=450)


def run(game: str, protocol: str, trials: int, **params: int) -> None:
    first = "log-uniform" if game == "universal-relation" else "uniform"
    commgames.run(game, protocol, distribution=first, params=params, trials=trials, progress=False)


def measure() -> Iterator[Ratio]:
    yield decoding()
    rng = np.random.default_rng(0)

    def draw() -> None:
        for _ in range(_TRIALS):
            rng.integers(0, 256, size=2**20, dtype=np.uint8)

    ours, draws = seconds(
        lambda: run("universal-relation", "disjoint-levels", _TRIALS, n=2**20), draw
    )
    yield Ratio("a `disjoint-levels` trial at n = 2^20 / 2^20 random bytes", ours / draws, 20)
    small, large = seconds(
        lambda: run("find-common-element", "bch-syndrome", 10, m=40_000),
        lambda: run("find-common-element", "bch-syndrome", 10, m=400_000),
    )
    yield Ratio("a `bch-syndrome` trial, m = 400,000 / m = 40,000", large / small, at_most=12)

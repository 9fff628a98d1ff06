"""`demo`: five games, a sketch as a protocol, and a cheat that is caught.

Other packages add the sketch, through the entry point `commgames.demo`.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, ClassVar, NamedTuple

from commgames.catalogue.registry import extensions
from commgames.commands.run import Params, measure
from commgames.core.channel import Channel
from commgames.core.errors import Fault, InputError
from commgames.core.protocol import Protocol
from commgames.games import Indexing
from commgames.measure.planning import Name, Plan, plan
from commgames.measure.rows import Row
from commgames.measure.setup import Options, Setup
from commgames.measure.statistics import ALPHA
from commgames.processes.worker import Worker, Workers
from commgames.report.text.demo import Story

_TRIALS = 200


class _Contest(NamedTuple):
    """`distribution` is the one with the floor. `tuning` is for the best protocol alone."""

    game: str
    distribution: str
    published: str
    best: str
    size: Params = None
    tuning: Params = None


_CONTESTS = [
    _Contest("augmented-indexing", "uniform", "covering-code", "trellis-code"),
    _Contest("sparse-indexing", "balanced", "random-supersets", "linear-system"),
    _Contest("universal-relation", "ladder", "sampled-syndromes", "checked-levels", {"n": 2**10}),
    _Contest("find-common-element", "uniform", "bch-syndrome", "bch-syndrome", {"m": 1000}),
    _Contest("greater-than", "log-uniform-gap", "tree-walk", "prefix-hashes", None, {"rounds": 16}),
]
# A first run is mostly compiling, so the games that need BCH codes get a process of their own.
_APART = [each for each in _CONTESTS if each.game in ("universal-relation", "find-common-element")]
_HERE = [each for each in _CONTESTS if each not in _APART]


class Cheat(Protocol):
    """Alice leaves x where Bob can read it, and sends one bit for show."""

    game = Indexing
    claimed_error = 0
    hiding_place: ClassVar[dict[str, Any]] = {}

    async def alice(self, x: Any, channel: Channel) -> None:
        self.hiding_place["x"] = x
        channel.send(0, bits=1)

    async def bob(self, y: int, channel: Channel) -> int:
        await channel.receive(bits=1)
        return int(self.hiding_place.pop("x")[y])


def demo(*, trials: int = _TRIALS, seed: int = 0, progress: bool = True) -> Story:
    """The rows of five published protocols, of a sketch, and of the best protocols.

    The cheat is in the printed story alone, so every row should be consistent.
    """
    options = Options(trials=trials, seed=seed)
    sketches = [sketch for offered in extensions("demo") for sketch in offered]
    alpha = ALPHA / (2 * len(_CONTESTS) + len(sketches))
    with ThreadPoolExecutor(1) as thread, Workers() as workers:
        elsewhere = thread.submit(_play_in, workers[0], _APART, options, alpha)
        played = _play(_HERE, options, alpha, progress)
        audits = [sketch(options, alpha, progress) for sketch in sketches]
        cheating = Plan([_setup("indexing", Cheat, "uniform", {})])
        [cheat] = measure(cheating, options.but(trials=_TRIALS), ALPHA, progress=False)
        played |= elsewhere.result()
    better = [row for each in _CONTESTS for row in played[each.game][1:]]
    return Story([played[each.game][0] for each in _CONTESTS], audits, better, cheat)


def _play(
    contests: Sequence[_Contest], options: Options, alpha: float, progress: bool
) -> dict[str, list[Row]]:
    """For each game the published protocol's row, and the best one's if that is another."""
    played = {}
    for game, distribution, published, best, size, tuning in contests:
        setups = [_setup(game, published, distribution, size or {})]
        if best != published:
            setups.append(_setup(game, best, distribution, {**(size or {}), **(tuning or {})}))
        played[game] = list(measure(Plan(setups), options, alpha * len(setups), progress))
    return played


def _play_in(
    worker: Worker, contests: Sequence[_Contest], options: Options, alpha: float
) -> dict[str, list[Row]]:
    try:
        worker.host(functools.partial, _play, contests, options, seconds=options.timeout)
        worker.limit(math.inf)
        played: dict[str, list[Row]] = worker.call("__call__", alpha, False)
    except Fault as fault:
        raise InputError(f"the demo's second process {fault}") from None
    return played


def _setup(game: str, protocol: Name, distribution: str, params: Mapping[str, Any]) -> Setup:
    planned = plan(game, protocol, distribution=distribution, via=(), params=params, instances=None)
    return planned.setups[0]

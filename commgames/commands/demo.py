"""`demo`: five games, a sketch as a protocol, and a cheat that is caught.

Other packages add the sketch, through the entry point `commgames.demo`.
"""

from typing import Any, ClassVar

from commgames.catalogue.registry import extensions
from commgames.commands.run import measure
from commgames.core.channel import Channel
from commgames.core.protocol import Protocol
from commgames.games import Indexing
from commgames.measure.planning import Name, Plan, plan
from commgames.measure.setup import Options, Setup
from commgames.measure.statistics import ALPHA
from commgames.report.text.demo import Story

_TRIALS = 200
# A game, the distribution with the floor, the published protocol, the best one, and parameters.
_GAMES: list[tuple[str, str, str, str, dict[str, int]]] = [
    ("augmented-indexing", "uniform", "covering-code", "trellis-code", {}),
    ("sparse-indexing", "balanced", "random-supersets", "linear-system", {}),
    ("universal-relation", "ladder", "sampled-syndromes", "checked-levels", {}),
    ("find-common-element", "uniform", "bch-syndrome", "bch-syndrome", {}),
    ("greater-than", "log-uniform-gap", "tree-walk", "prefix-hashes", {"rounds": 16}),
]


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
    published = [_setup(game, first, on, {}) for game, on, first, _, _ in _GAMES]
    better = [
        _setup(game, best, on, params) for game, on, first, best, params in _GAMES if best != first
    ]
    setups = [*published, *better]
    alpha = ALPHA / (len(setups) + len(sketches))
    rows = measure(Plan(setups), options, alpha * len(setups), progress)
    audits = [sketch(options, alpha, progress) for sketch in sketches]
    cheating = Plan([_setup("indexing", Cheat, "uniform", {})])
    [cheat] = measure(cheating, options.but(trials=_TRIALS), ALPHA, progress=False)
    return Story(rows[: len(published)], audits, rows[len(published) :], cheat)


def _setup(game: str, protocol: Name, distribution: str, params: dict[str, int]) -> Setup:
    planned = plan(game, protocol, distribution=distribution, via=(), params=params, instances=None)
    return planned.setups[0]

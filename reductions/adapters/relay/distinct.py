import functools
import math
from collections.abc import Mapping
from typing import Any

from commgames.coding.compiled import Array
from commgames.core.bounds import LEAST_ERROR
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games import Relay
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.insertions import MARGIN
from reductions.adapters.relay.sizing import tuned
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.distinct import Distinct
from reductions.tasks.estimate import as_number

_USUAL_POOL = 2**15
_MANY_PLAYERS_FROM = 2**17  # updates. In a shorter stream they would leave little room for the pool
_SMALL_KEYS = 2**30  # fits a signed 32-bit key


class RelayToDistinct(DetailedReduction):
    """Each player inserts a set and passes the state on, and the last estimates the union.

    The game's gap has (1 + ε)·low < (1 − ε)·high, so every right estimate gives a right answer. Its
    other parameters are tuned for the highest floor at ε and δ. The pool lies at a shared random
    place in the universe, so that a sketch with a fixed hash meets other keys in each trial.
    """

    name = "relay-to-distinct"
    source = "derived in docs/proofs/sketches.md"
    game: Relay
    task: Distinct
    long_trials = True

    n: int = Distinct.declared("n")
    epsilon: float = Distinct.declared("epsilon")
    pool: int | None = parameter(
        None, "the items that may be inserted; by default up to 2^15", low=1, high=2**40
    )
    players: int = parameter(8, "the number of players", low=2, high=64)

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        pool, players = (cls.declared(name).high for name in ("pool", "players"))
        most = params.get("max_weight", math.inf)
        if most < _MANY_PLAYERS_FROM:
            players = cls.declared("players").default
        # The updates are about a quarter of a large pool, and a greater share of a small one.
        chosen = {"pool": min(params["n"], pool, 4 * most), "players": players}
        while most < math.inf and "pool" not in params and chosen["pool"] > 1:
            if (excess := cls.build({**chosen, **params}).updates / most) <= 1:
                break
            chosen["pool"] = max(1, int(0.95 * chosen["pool"] / excess**1.25))
        return chosen

    @functools.cached_property
    def size(self) -> int:
        """N"""
        return self.pool or min(self.n, _USUAL_POOL)

    @functools.cached_property
    def params(self) -> dict[str, Any]:
        return {**super().params, "pool": self.size}

    def validate(self) -> None:
        if self.size > self.n:
            raise InputError(f"pool must be at most n = {self.n}, not {self.size}")
        if not self.game_params():
            raise InputError(
                f"it gives no floor at epsilon = {self.epsilon:g} and error {self.delta:g}, "
                f"in a pool of {self.size:,}"
            )

    def check_playable(self) -> None:
        self.game.check_playable()

    def game_params(self) -> Mapping[str, Any]:
        return tuned(self.size, self.players, self.epsilon + MARGIN, self.delta) or {}

    @property
    def updates(self) -> int:
        """Too few trials have more to move the floor: Hoeffding's bound, over the pool's items."""
        game = self.game
        longer = min(1e-15, 1e-6 * max(self.delta + game.gap_error, LEAST_ERROR))
        mean = game.n * (game.a + (game.t - 1) * game.q)
        excess = game.t * math.sqrt(game.n * -math.log(longer) / 2)
        return min(game.t * game.n, math.ceil(mean + excess))

    def stream(self, party: int, own: Array, coins: Coins, side: int) -> Stream:
        room = max(0, min(self.n, _SMALL_KEYS) - self.size)
        return Stream(own + coins.integer("place", room + 1))

    def answer(self, y: Array, sketch: Sketch, coins: Coins) -> bool:
        low, high = self.game.gap
        return (
            as_number(sketch.query()) > ((1 + self.epsilon) * low + (1 - self.epsilon) * high) / 2
        )

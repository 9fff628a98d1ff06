import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.parameters import parameter
from commgames.games import CorrelationSign
from commgames.games.correlation_sign.game import Question
from reductions.adapters.correlation_sign.sizing import Scales, tuned
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.insertions import MARGIN, any_max_weight
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.estimate import as_number
from reductions.tasks.moment import Moment
from reductions.tasks.norm import Norm

_USUAL_COORDINATES, _MOST_COORDINATES = 2**12, 2**22


class SecondMoment(DetailedReduction):
    """What the two reductions share: any estimate of F₂ within 1 ± `tolerance` will do."""

    source = "derived in docs/proofs/sketches.md"
    game: CorrelationSign
    model = "turnstile"
    distributions = ("normal",)
    loss_formula = "δ + g + g₀"
    long_trials = True
    heavy = True

    n: int = parameter(_USUAL_COORDINATES, "the universe", low=1, high=2**62)
    p: float = parameter(2.0, "it must be 2", low=0, high=math.inf)
    epsilon: float = Moment.declared("epsilon")
    max_weight: int = any_max_weight()
    coordinates: int | None = parameter(
        None, "the length of a vector; by default up to 2^12", low=1, high=_MOST_COORDINATES
    )

    @staticmethod
    def tolerance(epsilon: float) -> float:
        return epsilon + MARGIN

    def estimate(self, reply: float) -> float:
        """Of F₂."""
        return reply

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        """More coordinates make g smaller, but share `max_weight` and so leave fewer levels."""
        most = min(params["n"], _MOST_COORDINATES)
        weight = params.get("max_weight", cls.declared("max_weight").default)
        sizes = min(most, 16), most, cls.tolerance(params["epsilon"]), params["delta"], weight
        best = tuned(*sizes) if params["p"] == 2 else None
        return {"coordinates": best.coordinates} if best else {}

    @functools.cached_property
    def scales(self) -> Scales:
        size = self.coordinates or min(self.n, _USUAL_COORDINATES)
        if size > self.n:
            raise InputError(f"coordinates must be at most n = {self.n}, not {size}")
        if best := tuned(size, size, self.tolerance(self.epsilon), self.delta, self.max_weight):
            return best
        raise InputError(
            f"it gives no floor at epsilon = {self.epsilon:g} and error {self.delta:g}, with "
            f"{size:,} coordinates and max_weight = {self.max_weight:,}"
        )

    @functools.cached_property
    def params(self) -> dict[str, Any]:
        return {**super().params, "coordinates": self.scales.coordinates}

    def validate(self) -> None:
        if self.p != 2:
            raise InputError(f"it needs p = 2, not {self.p:g}")
        self.game_params()

    def check_playable(self) -> None:
        self.game.check_playable()

    def game_params(self) -> dict[str, Any]:
        scales = self.scales
        return {"n": scales.coordinates, "levels": scales.levels, "rho": scales.rho, "gap": 0}

    @property
    def updates(self) -> int:
        return 2 * self.game.n

    @functools.cached_property
    def gap_error(self) -> float:
        """g"""
        return self.scales.gap_error(self.tolerance(self.epsilon), self.max_weight)

    def loss(self, delta: float) -> float:
        return delta + self.gap_error + self.game.sign_error

    def alice(self, x: Array, coins: Coins) -> Stream:
        return self._rounded(self.scales.deviations @ x)

    def bob(self, y: Question, coins: Coins) -> Stream:
        known = self.scales.deviations[: y.i] @ y.prefix
        return self._rounded(math.sqrt(self.scales.variances[y.i]) * y.vector - known)

    def answer(self, y: Question, sketch: Sketch, coins: Coins) -> bool:
        # The highest estimate of (1 − ε)·2Vn is also the lowest of (1 + ε)·2Vn.
        middle = 2 * float(self.scales.variances[y.i]) * self.game.n
        threshold = (1 - self.tolerance(self.epsilon) ** 2) * middle
        return self.estimate(as_number(sketch.query())) > threshold

    def _rounded(self, vector: Array) -> Stream:
        """Each party has half of `max_weight`, and inserts nothing if that is too little."""
        weights = np.rint(vector).astype(np.int64)
        items = np.flatnonzero(weights)
        fits = sum(np.abs(weights).tolist()) <= self.max_weight // 2
        return Stream(items, weights[items]) if fits else Stream()


class CorrelationSignToMoment(SecondMoment):
    """Alice adds her vectors at falling scales; Bob removes his prefix, adds his own, and asks F₂.

    What is left is longer if his vector points along x[i]. The number of levels, their scales and ρ
    are tuned for the highest floor at ε and δ, with ‖x‖₁ within `max_weight` at every moment.
    """

    name = "correlation-sign-to-moment"
    task: Moment


class CorrelationSignToNorm(SecondMoment):
    """The same for the norm at p = 2, whose square estimates F₂.

    The square of (1 ± ε)·‖x‖₂, over 1 + ε², is (1 ± 2ε/(1 + ε²))·F₂.
    """

    name = "correlation-sign-to-norm"
    task: Norm

    q: float | None = Norm.declared("q")

    def validate(self) -> None:
        if self.p == 2 and (self.q or 2) < 2:
            raise InputError(f"it needs q of at least 2, not {self.q:g}")
        super().validate()

    @staticmethod
    def tolerance(epsilon: float) -> float:
        return 2 * epsilon / (1 + epsilon**2) + MARGIN

    def estimate(self, reply: float) -> float:
        return float(reply) * reply / (1 + self.epsilon**2)

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from commgames.coding.compiled import Array
from commgames.core.bounds import Floor, Shape, UnlistedFloor
from commgames.core.errors import InputError
from commgames.core.game import distribution
from commgames.core.parameters import parameter
from commgames.games.counting import log_choose
from commgames.games.fano import fano_floor
from commgames.games.inputs import indicator, uniform_bits, uniform_subset
from commgames.games.strings import MismatchGame, differ_at, different_strings, flipped
from commgames.games.universal_relation.floor import next_element_bits
from commgames.games.universal_relation.ladder import (
    LEAST_TUNING,
    rung_bits,
    rungless_bits,
    tuned_ladder,
)

_TUNED_FOR = 0.01


class UniversalRelation(MismatchGame):
    """Find any index at which two different strings differ.

    x and y are numpy uint8 arrays of n bits, with the promise x ≠ y.
    """

    name = "universal-relation"
    source = "Sağlam 2011, section 3.4"
    shapes = (
        Shape(
            "Θ",
            "min(n, log2(1 / delta) * log2(n / log2(1 / delta)) ** 2)",
            "one-way",
            "Kapralov et al. 2017",
        ),
        Shape("O", "log2(n) * log2(1 / delta)", "two rounds", "Sağlam 2011, Theorem 3.3(ii)"),
        Shape("O", "log2(n / delta)", "any rounds", "Sağlam 2011, Theorem 3.3(iii)"),
        Shape("Ω", "(1 - delta) * log2(n)", "any rounds", "Sağlam 2011, Theorem 3.4"),
    )

    @distribution
    def log_uniform(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """`fixed-distance`, with h drawn from 1..n/2 in proportion to 1/h."""
        return self.fixed_distance(rng, _harmonic_draw(rng, self.n // 2))

    @distribution
    def nested(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is a uniform n/2-subset, and y is x less h of its elements; h as in `log-uniform`."""
        size = self.n // 2
        x = uniform_bits(rng, self.n)
        surplus = int(np.count_nonzero(x)) - size  # removed uniformly, so x stays uniform
        x[_choose(rng, np.flatnonzero(x == (surplus > 0)), abs(surplus))] ^= 1
        return x, flipped(x, _choose(rng, np.flatnonzero(x == 1), _harmonic_draw(rng, size)))

    @distribution
    def single(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x is uniform, and y differs from it at one uniform position."""
        return self.fixed_distance(rng, 1)

    @distribution
    def fixed_distance(
        self, rng: np.random.Generator, h: int = parameter(2, "the differences, at most n", low=1)
    ) -> tuple[Array, Array]:
        """x is uniform, and y differs from it at h uniform positions."""
        if h > self.n:
            raise InputError(f"h must be at most n, but h = {h} and n = {self.n}")
        x = uniform_bits(rng, self.n)
        return x, flipped(x, rng.choice(self.n, size=h, replace=False, shuffle=False))

    @distribution
    def uniform(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """x and y are uniform and different."""
        return different_strings(rng, self.n)

    @distribution
    def ladder(
        self,
        rng: np.random.Generator,
        tuned_for: float = parameter(
            _TUNED_FOR, "the error at which the floor is to be highest", low=LEAST_TUNING, high=1
        ),
    ) -> tuple[Array, Array]:
        """x is a uniform n/8-subset, and y is x less h of its elements; h makes the floor high."""
        ladder = tuned_ladder(self.n, tuned_for)
        members = uniform_subset(rng, self.n, ladder.size)
        x = indicator(members, self.n)
        return x, flipped(x, _choose(rng, members, ladder.draw(rng)))

    def possible_answers(self) -> range:
        return range(self.n)

    def judge(self, x: Array, y: Array, answer: Any) -> bool:
        return differ_at(x, y, answer)

    def floors(self, distribution: str, tuned_for: float = _TUNED_FOR) -> Sequence[Floor]:
        n = self.n

        def chain_rule(bits: Callable[[float], float]) -> Floor:
            return Floor("one-way", bits, "min Σ D(p_h ‖ q_h)", "the chain rule")

        def fooling_set(bits: Callable[[float], float], formula: str) -> Floor:
            return UnlistedFloor("zero-error", bits, formula, "a fooling set")

        harmonic = chain_rule(functools.partial(next_element_bits, n))
        if distribution == "log-uniform":
            return [harmonic, fooling_set(lambda _: n - 1, "n − 1")]
        if distribution == "nested":
            return [harmonic, fooling_set(lambda _: log_choose(n, n // 2), "log C(n, ⌊n/2⌋)")]
        if distribution == "ladder":
            bits = functools.partial(rung_bits, n, tuned_for)
            return [
                Floor("one-way", bits, "min Σ G_h(1 − W_h·δ_h)", "after Kapralov et al. 2017"),
                chain_rule(functools.partial(rungless_bits, n, tuned_for)),
            ]
        if distribution == "single":
            return [fano_floor("any-rounds", 1, self.n, "A(1, n, δ)", "Sağlam 2011, Theorem 3.4")]
        return []


def _choose(rng: np.random.Generator, positions: Array, count: int) -> Array:
    return rng.choice(positions, size=count, replace=False, shuffle=False)


def _harmonic_draw(rng: np.random.Generator, largest: int) -> int:
    """h in 1..largest with probability proportional to 1/h."""
    while True:
        h = int((largest + 1) ** rng.random())  # in proportion to ln(1 + 1/h), so correct that
        if h <= largest and rng.random() * h * math.log1p(1 / h) <= math.log(2):
            return h

"""The general adapter: a party streams, the state crosses the channel, and the next resumes."""

import functools
from collections.abc import Mapping
from typing import Any

from commgames.core.channel import Channel, tell_referee
from commgames.core.errors import InputError
from commgames.core.game import Game
from commgames.core.protocol import Protocol
from reductions.adapters.detailed import DetailedReduction
from reductions.adapters.sketch import Sketch
from reductions.plugins.algorithm import Algorithm
from reductions.plugins.configuration import Configuration, configure
from reductions.plugins.steps import Begin
from reductions.streams import allows
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.registry import same_task


class Adapter(Protocol):
    """A reduction with an algorithm plugged in, which is a protocol for the reduction's game.

    The last party hands the state back to the first between passes, so p passes of two parties take
    2p − 1 rounds.
    """

    game: Game
    reduction: DetailedReduction
    plugin: Configuration
    # Whether later updates or questions depend on which right reply an earlier query got, and so on
    # the seed. An algorithm that may fail promises nothing about those.
    adaptive = False

    def __init__(
        self, reduction: DetailedReduction, algorithm: Algorithm, given: Mapping[str, Any]
    ) -> None:
        _check_task(type(reduction.task), algorithm)
        if not allows(algorithm.model, reduction.model):
            needs = "deletions" if algorithm.model == "insert-only" else "negative counts"
            raise InputError(f"it needs {needs}, and {algorithm.name} is {algorithm.model}")
        for method in set(reduction.needs) - algorithm.methods:
            raise InputError(f"it needs the member `{method}`, which {algorithm.name} lacks")
        reduction.check_playable()
        promises = {k: v for k, v in reduction.params.items() if k in ("delta", "max_weight")}
        taken = reduction.game_own.keys() & reduction.task.parameters.keys()
        rest = {name: value for name, value in given.items() if name not in taken}
        plugin = configure(algorithm, reduction.task, promises, rest)
        if plugin.passes > 1 and not reduction.multi_pass:
            raise InputError(
                f"its game is one-way, and {algorithm.name} takes {plugin.passes} passes"
            )
        vars(self).update(reduction=reduction, plugin=plugin, _watched=bool(reduction.origin))
        super().__init__(reduction.game)

    @property
    def title(self) -> str:
        return f"{self.plugin.algorithm.name} via {self.reduction.name}"

    @functools.cached_property
    def params(self) -> dict[str, Any]:
        params = {**self.reduction.task.params, **self.reduction.params, **self.plugin.values}
        params |= self.reduction.game_own
        if self.plugin.claim is None:
            del params["delta"]
        return {name: value for name, value in params.items() if value is not None}

    @property
    def rounds(self) -> int:
        return self.plugin.passes * len(self.game.parties) - 1

    @property
    def claimed_error(self) -> float | None:
        claim = self.plugin.claim
        return None if claim is None or self.adaptive else min(1.0, self.reduction.loss(claim))

    def begin(self, channel: Channel, first: bool) -> int:
        """The algorithm's seed, which the first party reports to the referee."""
        seed = channel.coins.integer("algorithm", 2**32)
        if first:
            spot = channel.private_coins.integer("spot check", self.reduction.queries)
            tell_referee(channel, Begin(seed, 0 if self.adaptive else spot))
        return seed

    async def play(self, party: str, own: Any, channel: Channel) -> Any:
        reduction, coins, parties = self.reduction, channel.coins, self.game.parties
        index, passes = parties.index(party), self.plugin.passes
        first, last = index == 0, index == len(parties) - 1
        seed = self.begin(channel, first)

        side = (
            reduction.side(own, coins) if first else await channel.receive(bits=reduction.side_bits)
        )
        if not last:
            channel.send(side, bits=reduction.side_bits, label="side information")
        stream = reduction.stream(index, own, coins, side)
        asks_to_go_on = reduction.may_give_up and passes > 1
        if stream is None:
            return channel.send(0, bits=int(asks_to_go_on), label="go on")

        for done in range(passes):
            sketch = Sketch(self.plugin, seed, done * len(parties) + index, channel)
            if first and done == 1 and asks_to_go_on and not await channel.receive(bits=1):
                return None
            if done or not first:
                await sketch.take_over()
            sketch.update(stream)
            if last and done == passes - 1:
                return reduction.conclude(own, sketch, coins, side)
            if last and done == 0 and asks_to_go_on:
                channel.send(1, bits=1, label="go on")
            if last:
                sketch.next_pass()
            sketch.hand_over()
        return None


def _check_task(task: type[DetailedTask], algorithm: Algorithm) -> None:
    if task.name != algorithm.task.name:
        raise InputError(f"its task is {task.name}, not {algorithm.task.name}")
    if not same_task(task, algorithm.task):
        raise InputError(
            f"it and {algorithm.name} have two different tasks named {task.name}. If you have "
            "changed the task in a notebook, run the cells of both again"
        )

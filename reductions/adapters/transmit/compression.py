"""Sketch compression: Alice sends a permutation's number and only the cells that she touched."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from commgames.coding.compiled import Array
from commgames.coding.packing import ceil_log2
from commgames.coding.subsets import rank, unrank
from commgames.core.bits import Bits
from commgames.core.channel import Channel, tell_referee
from commgames.core.coins import Coins
from commgames.core.engine import LocalParty, converse
from commgames.core.errors import Fault, InputError
from commgames.core.parameters import parameter
from reductions.adapters.adapter import Adapter
from reductions.adapters.sketch import Sketch
from reductions.adapters.transmit.cells import Layout, Watched, memory_of, state_of
from reductions.adapters.transmit.levels import Levels
from reductions.adapters.transmit.survey import survey
from reductions.plugins.algorithm import Algorithm
from reductions.plugins.instance import Instance, State
from reductions.plugins.steps import Count, Handover
from reductions.streams import Stream

MOST_SHUFFLED = 2**22  # points, over all the permutations of a trial
MOST_UNASKED = 2**21  # bits in fixed cells, past which the row would take most of an audit's time


class CompressingAdapter(Adapter):
    """Bob writes the cells that he gets into an empty sketch with the same seed."""

    reduction: "Compressed"
    uncompressed: Adapter
    surveyed: Layout | Fault

    def __init__(
        self, reduction: "Compressed", algorithm: Algorithm, given: Mapping[str, Any]
    ) -> None:
        unasked = "fixed_cells" in algorithm.parameters and "fixed_cells" not in given
        given = {**given, "fixed_cells": True} if unasked else given
        super().__init__(reduction, algorithm, given)
        uncompressed = Adapter(reduction.uncompressed.build(reduction.params), algorithm, given)
        most_bits = MOST_UNASKED if unasked else math.inf
        surveyed = survey(self.plugin, most_bits, reduction.presumes_contract)
        vars(self).update(uncompressed=uncompressed, surveyed=surveyed)

    @property
    def layout(self) -> Layout:
        if isinstance(self.surveyed, Fault):
            raise Fault(str(self.surveyed))
        return self.surveyed

    async def play(self, party: str, own: Any, channel: Channel) -> Any:
        return await (self.alice if party == "alice" else self.bob)(own, channel)

    async def alice(self, x: int, channel: Channel) -> None:
        reduction, layout, seed = self.reduction, self.layout, self.begin(channel, first=True)
        images = reduction.images(x, channel.coins)
        tried = sorted({item for items in images for item in items})
        sketch = Watched(Instance(self.plugin, seed), tried, layout.bits)
        number, touched = _search(images, sketch.cells)
        tell_referee(channel, stream := Stream(images[number], reduction.weights))
        for change in sketch.changes(stream):
            layout.confirm(change)
        tell_referee(channel, Handover(layout.bits))

        choices = math.comb(layout.cells, len(touched))
        addresses = rank(touched, layout.cells) if choices > 1 else 0  # a dense sketch has one
        message = {
            "side information": Bits(number, reduction.side_bits),
            "count": Bits(len(touched), ceil_log2(layout.cells + 1)),
            "addresses": Bits(addresses, ceil_log2(choices)),
            "cells": Bits.from_array(sketch.memory[layout.places(touched)]),
        }
        for label, bits in message.items():
            channel.send(bits.value, bits=bits.width, label=label)

        # Bob has no input, so Alice can play his part in private, with and without compression.
        aside = Channel(channel.coins, channel.private_coins)
        wrong = self.resume(sketch.state, number, aside) != x
        bits_before, wrong_before = self.without_compression(x, channel)
        for name, value in {
            "cells_per_update": max(map(len, sketch.cells.values())),
            "state_cells": layout.cells,
            "cells_sent": len(touched),
            "uncompressed_bits": bits_before,
            "bits_saved": bits_before - sum(map(len, message.values())),
            "uncompressed_error": int(wrong_before),
            "error_gained": wrong - wrong_before,
        }.items():
            tell_referee(channel, Count(name, value))

    async def bob(self, y: None, channel: Channel) -> int | None:
        layout = self.layout
        number = await channel.receive(bits=self.reduction.side_bits)
        count = await channel.receive(bits=ceil_log2(layout.cells + 1))
        addresses = await channel.receive(bits=ceil_log2(math.comb(layout.cells, count)))
        dense = count == layout.cells
        places = layout.places(range(count) if dense else unrank(addresses, layout.cells, count))
        empty = Instance(self.plugin, self.begin(channel, first=False), 1).dump()
        memory = memory_of(empty, layout.bits)
        memory[places] = await channel.receive_array(len(places))
        return self.resume(state_of(memory, like=empty), number, channel)

    def resume(self, state: State, number: int, channel: Channel) -> int | None:
        sketch = Sketch(self.plugin, self.begin(channel, first=False), 1, channel)
        sketch.load(state)
        return self.reduction.conclude(None, sketch, channel.coins, number)

    def without_compression(self, x: int, channel: Channel) -> tuple[int, bool]:
        """The bits of the uncompressed reduction with the same coins, and whether it errs."""
        parties = [
            LocalParty(self.uncompressed, name, (own, channel.coins, channel.private_coins))
            for name, own in zip(self.game.parties, (x, None), strict=True)
        ]
        outcome = converse(self.game.parties, parties, self.answerer)
        if outcome.fault:
            raise Fault(f"ran the uncompressed reduction, in which {outcome.fault}")
        return outcome.bits, outcome.answer != x


class Compressed(Levels):
    """Theorem 6, for any reduction by levels: list this class first and that reduction second.

    Bob peels off the permuted items as that reduction does, and permutes them back. This is sound
    because no task here depends on the items' names.
    """

    uncompressed: ClassVar[type[Levels]]
    presumes_contract: ClassVar[bool] = False  # whether `cells` alone commits a class to it

    source = "Larsen, Nelson and Nguyễn 2015, Theorem 6"
    needs = ("cells",)
    adapter = CompressingAdapter
    side_information = "the permutation's number"

    n = 16
    sent_items: int = parameter(2, "the most levels, which are Alice's updates", low=1)
    searched_permutations: int = parameter(16, "how many Alice tries", low=1, high=2**16)

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if Compressed in cls.__bases__:
            cls.uncompressed = cls.__bases__[1]
            cls.loss_formula = cls.loss_formula.replace("δ", "δ·searched_permutations")

    def validate(self) -> None:
        super().validate()
        if self.searched_permutations * self.n > MOST_SHUFFLED:
            raise InputError(
                f"the search is not feasible: searched_permutations·n is "
                f"{self.searched_permutations * self.n:,}, and the limit is {MOST_SHUFFLED:,}"
            )

    @property
    def side_bits(self) -> int:
        return ceil_log2(self.searched_permutations)

    def failure(self, delta: float) -> float:
        """Each permutation gives a stream that is independent of the seed, and Alice takes one."""
        return min(1.0, self.searched_permutations * delta)

    def permutation(self, number: int, coins: Coins) -> Array:
        return coins.generator(("permutation", number)).permutation(self.n)

    def images(self, x: int, coins: Coins) -> list[list[int]]:
        """Alice's items under each permutation."""
        items, numbers = self.items(x), range(self.searched_permutations)
        return [self.permutation(number, coins)[items].tolist() for number in numbers]

    def conclude(self, y: None, sketch: Sketch, coins: Coins, side: int) -> int | None:
        if (images := self.peel(sketch)) is None:
            return None
        return self.number(np.argsort(self.permutation(side, coins))[images].tolist())


def _search(
    images: Sequence[Sequence[int]], cells: Mapping[int, frozenset[int]]
) -> tuple[int, list[int]]:
    """The first permutation under which the fewest cells are touched, and those cells."""
    always = frozenset.intersection(*cells.values())
    further = {item: probed - always for item, probed in cells.items()}

    def touched(number: int) -> set[int]:
        return {cell for item in images[number] for cell in further[item]}

    best = min(range(len(images)), key=lambda number: len(touched(number)))
    return best, sorted(always | touched(best))

"""Which trials of a point are done.

Trials run in blocks whose size is a power of two that divides their start. Two such blocks are
either disjoint or nested, so blocks from any number of runs merge with no trial counted twice.
"""

import math
from collections.abc import Iterable

from commgames.measure.trials import Tally


def is_block(trials: range) -> bool:
    return len(trials).bit_count() == 1 and trials.start >= 0 and trials.start % len(trials) == 0


def next_block(taken: Iterable[range], stop: int, largest: int) -> range | None:
    """The first free block below `stop`, as large as it can be."""
    start = 0
    for block in sorted(taken, key=lambda block: block.start):
        if block.start > start:
            stop = min(stop, block.start)
            break
        start = max(start, block.stop)
    if start >= stop:
        return None
    size = min(1 << (min(largest, stop - start).bit_length() - 1), start & -start or largest)
    return range(start, start + size)


class Blocks:
    """Two halves are joined at once, so n trials take the memory of about log n blocks.

    A block that ended at a fault is kept apart, since a later run may get past that trial.
    """

    def __init__(self) -> None:
        self.tallies: dict[range, Tally] = {}
        self.faulty: dict[int, tuple[range, Tally]] = {}  # by the trial of the fault

    def add(self, block: range, tally: Tally) -> None:
        if tally.fault:
            self.faulty[tally.fault[0]] = block, tally
            return
        if any(old.start <= block.start and block.stop <= old.stop for old in self.tallies):
            return
        self.tallies = {old: kept for old, kept in self.tallies.items() if old.start not in block}
        while (
            other := range(start := block.start ^ len(block), start + len(block))
        ) in self.tallies:
            halves = [tally, self.tallies.pop(other)]
            tally = _joined(halves if block.start < other.start else halves[::-1])
            block = range(min(block.start, other.start), max(block.stop, other.stop))
        self.tallies[block] = tally

    def total(self) -> Tally:
        """In the order of the trials, up to the first fault."""
        if (trial := self.first_fault) is None:
            return self.sound()
        block, tally = self.faulty[trial]
        return _joined([self.sound(block.start), tally])

    def sound(self, before: float = math.inf) -> Tally:
        """Of the blocks with no fault that start before this trial."""
        ordered = sorted(self.tallies, key=lambda block: block.start)
        return _joined(self.tallies[block] for block in ordered if block.start < before)

    @property
    def end(self) -> int:
        return max((block.stop for block in self.tallies), default=0)

    @property
    def first_fault(self) -> int | None:
        return min(self.faulty.keys() - self.mended(), default=None)

    def mended(self) -> list[int]:
        """The trials that were faulty in one run and not in another."""
        begun = (range(block.start, trial) for trial, (block, _) in self.faulty.items())
        passed = [*self.tallies, *begun]
        return [trial for trial in sorted(self.faulty) if any(trial in each for each in passed)]


def _joined(tallies: Iterable[Tally]) -> Tally:
    total = Tally()
    for tally in tallies:
        total.extend(tally)
    return total

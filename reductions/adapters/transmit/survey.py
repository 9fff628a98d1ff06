"""Works out where a sketch's cells lie in its dump, from the bits that updates flip."""

from collections.abc import Iterator, Sequence

import numpy as np

from commgames.core.errors import Fault, InputError, explain
from commgames.core.game import as_index
from commgames.processes.worker import Workers
from reductions.adapters.transmit.cells import Change, Layout, Resized, Watched
from reductions.plugins.configuration import Configuration
from reductions.plugins.instance import Instance, size
from reductions.streams import Stream

_SEEDS = 4
_INSERTIONS = 16  # for each seed
_SECONDS = 60


def survey(plugin: Configuration, most_bits: float, presumed: bool) -> Layout | Fault:
    """The layout, or the fault that the sketch showed. InputError says that it cannot be told.

    A method `cells` may be a helper of the class's own. Unless the contract is `presumed`, it is a
    fault to break it only in a class that has another of its members.

    It sees no party's input, so the layout is a public parameter of the protocol. A plug-in that
    is known only by name is not imported into this process.
    """
    if plugin.algorithm.pickled:
        raise InputError("its cells cannot be told in a pickle: it needs `dump` and `load`")
    if isinstance(plugin.algorithm.target, str):
        try:
            with Workers() as workers:
                workers[0].host(_Surveyor, plugin, most_bits, presumed, seconds=_SECONDS)
                found: Layout | Fault | InputError = workers[0].call("report")
        except Fault as fault:
            found = fault if presumed else _doubt(fault)
    else:
        found = _Surveyor(plugin, most_bits, presumed).report()
    if isinstance(found, InputError):
        raise found
    return found


def _doubt(fault: Fault) -> InputError:
    return InputError(
        f"its `cells` may not be meant for compression: the audit {fault}. If it is, state "
        "`cell_bits`"
    )


class _Surveyor:
    def __init__(self, plugin: Configuration, most_bits: float, presumed: bool) -> None:
        self._plugin, self._most_bits = plugin, most_bits
        self._meant = presumed or "fixed_cells" in plugin.algorithm.parameters

    def report(self) -> Layout | Fault | InputError:
        found = self._finding()
        return _doubt(found) if isinstance(found, Fault) and not self._meant else found

    def _finding(self) -> Layout | Fault | InputError:
        try:
            return self._layout()
        except Resized as resized:
            return InputError(f"its cells cannot be told: the audit {resized}")
        except (Fault, InputError) as error:
            return error
        except (Exception, SystemExit) as error:
            return Fault(f"raised {explain(error)}")

    def _layout(self) -> Layout:
        first = Instance(self._plugin, 0)
        cell_bits, header_bits = _stated(first, "cell_bits", 1), _stated(first, "header_bits", 0)
        self._meant |= cell_bits is not None or header_bits is not None
        if (bits := size(first.dump())) > self._most_bits:
            raise InputError(
                f"its cells take {bits:,} bits, and over {self._most_bits:,} are slow to watch. "
                "To run it anyway, add -p fixed_cells=true"
            )
        changes = [change for seed in range(_SEEDS) for change in self._probe(seed, bits)]
        if cell_bits is not None and header_bits is not None:
            layout = Layout(bits, header_bits, cell_bits)
            for change in changes:
                layout.confirm(change)
            return layout
        if not any(len(change.flipped) for change in changes):
            raise InputError("its cells cannot be told, since no update changed its dump")
        fitting = [
            layout
            for layout in _candidates(bits, changes, cell_bits)
            if header_bits in (None, layout.header_bits) and not any(map(layout.objection, changes))
        ]
        # High bits that no update reaches let a few wide cells pass for slightly narrower ones.
        layouts = [layout for layout in fitting if layout.cell_bits % 8 == 0] or fitting
        if not layouts:
            cells = f"cells of {cell_bits} bits" if cell_bits else "equal cells"
            raise Fault(
                f"found that updates change bits outside their `cells`, however the dump is cut "
                f"into a header and {cells}. With `cell_bits` and `header_bits` this says where"
            )
        if len(layouts) > 1:
            both = " and ".join(
                f"{x.cell_bits} bits after a header of {x.header_bits}" for x in layouts[:2]
            )
            raise InputError(
                f"its cells cannot be told: {both} both fit, so state `cell_bits` and `header_bits`"
            )
        return layouts[0]

    def _probe(self, seed: int, bits: int) -> Iterator[Change]:
        """Insertions that are as large as may be, to flip high bits too, and their deletions."""
        plugin, rng = self._plugin, np.random.default_rng(seed)
        most = plugin.values["max_weight"]
        items = rng.integers(plugin.task.n, size=min(_INSERTIONS, most))
        stream = Stream(items, 1 + rng.integers(most // len(items), size=len(items)))
        twin, sketch = (
            Watched(Instance(plugin, seed, turn), items.tolist(), bits) for turn in (1, 0)
        )
        if (twin.state, twin.cells) != (sketch.state, sketch.cells):
            raise InputError("Bob cannot rebuild its empty state, which `seed` does not determine")
        yield from sketch.changes(stream)
        yield from sketch.changes(-stream)


def _stated(instance: Instance, name: str, least: int) -> int | None:
    if (value := instance.attribute(name)) is None:
        return None
    if (number := as_index(value, 2**62)) is None or number < least:
        raise InputError(f"its `{name}` must be a whole number, at least {least}, not {value!r}")
    return number


def _candidates(bits: int, changes: Sequence[Change], cell_bits: int | None) -> Iterator[Layout]:
    """The layouts that end with the dump, and put one flipped bit in one of its update's cells."""
    least_cells = 1 + max(max(change.cells, default=0) for change in changes)
    witness = next(change for change in changes if len(change.flipped))
    for width in [cell_bits] if cell_bits else range(bits // least_cells, 0, -1):
        from_the_end = (bits - 1 - int(witness.flipped[0])) // width
        for cell in sorted(witness.cells):
            if (header := bits - (cell + 1 + from_the_end) * width) >= 0:
                yield Layout(bits, header, width)

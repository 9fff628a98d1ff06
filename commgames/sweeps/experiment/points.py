"""A grid point: what to run, and the label under which its trials are kept."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from commgames.catalogue.registry import entries
from commgames.core.bounds import ComputedFloor, Floor
from commgames.core.plain import plain
from commgames.measure.setup import Options, Setup
from commgames.measure.subject import Subject
from commgames.sweeps.experiment.notebook_classes import Meaning, has_no_file
from commgames.sweeps.experiment.user_files import digest, own_file, with_imports

# Raise this when a seed comes to give other trials, so that old and new ones are not added up.
REVISION = 1


@dataclass(frozen=True, kw_only=True)
class Label:
    """Everything that a result file says about a point.

    `floors` is None for a game of the catalogue. For a user's game it tabulates each floor, since
    reading results runs none of their code. `grids` has, for each grid that the point is on, the
    parameters that the grid sets. `fields` are further values for the row, and `counts` name those
    that are the total or the largest of one of the referee's counts.
    """

    subject: Subject
    isolate: bool
    source: str
    floors: Sequence[Mapping[str, Any]] | None = None
    shapes: Sequence[str] = ()
    grids: Sequence[Sequence[str]] = ()
    fields: Mapping[str, Any] = field(default_factory=dict)
    counts: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def after(self, earlier: "Label") -> "Label":
        """A point stays on the grids of its earlier labels."""
        grids = dict.fromkeys(map(tuple, [*earlier.grids, *self.grids]))
        return replace(self, grids=tuple(grids))

    def identify(self) -> str:
        s = self.subject
        what = [REVISION, s.game, s.game_params, s.distribution, s.protocol, s.params, s.seed]
        text = json.dumps(plain([*what, self.isolate, self.source]), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:20]


@dataclass(frozen=True, kw_only=True)
class Draft:
    """What a kind of section makes of one set of parameters.

    `code` has the classes, and `files` the other files, whose change would change the results.
    `revision` does for this point alone what REVISION does for all.
    """

    setup: Setup
    subject: Subject
    code: Sequence[type] = ()
    files: Sequence[Path] = ()
    revision: int = 1
    fields: Mapping[str, Any] = field(default_factory=dict)
    counts: Mapping[str, Sequence[str]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Point:
    """With a `precision`, `options.trials` is the most that it runs."""

    id: str
    label: Label
    setup: Setup
    options: Options
    precision: float | None
    files: Mapping[str, bytes]


def make_point(
    draft: Draft,
    options: Options,
    precision: float | None,
    shapes: Iterable[str],
    chosen: Iterable[str],
) -> Point:
    bases = dict.fromkeys(base for cls in draft.code for base in cls.__mro__)
    meanings = [Meaning(cls) for cls in draft.code if has_no_file(cls)]
    modules = [base.__module__ for base in bases] + [m for each in meanings for m in each.modules]
    files = with_imports([*draft.files, *filter(None, map(own_file, dict.fromkeys(modules)))])
    known = type(draft.setup.game) in [entry.target for entry in entries("game")]
    revised = [b"revision %d" % draft.revision] * (draft.revision > 1)
    label = Label(
        subject=draft.subject,
        isolate=options.isolate,
        source=digest([*files.values(), *(each.text for each in meanings), *revised]),
        floors=None
        if known
        else [_tabulated(f, draft.subject.claimed_error) for f in draft.setup.floors],
        shapes=list(dict.fromkeys(shapes)),
        grids=[list(chosen)],
        fields=draft.fields,
        counts=draft.counts,
    )
    return Point(
        id=label.identify(),
        label=label,
        setup=draft.setup,
        options=options,
        precision=precision,
        files=files,
    )


def _tabulated(floor: Floor, claim: float | None) -> dict[str, Any]:
    steps = [*np.geomspace(1e-15, 0.01, 40), *np.linspace(0, 1, 101)]
    errors = sorted({*(float(f"{step:.3g}") for step in steps), claim or 0.0})
    table = {"model": floor.model, "errors": errors, "bits": [floor.at(error) for error in errors]}
    longest = floor.longest or isinstance(floor, ComputedFloor)
    return table | ({"longest": True} if longest else {})

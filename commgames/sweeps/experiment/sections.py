"""The sections `[[run]]` of an experiment. Packages add kinds under `commgames.sections`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from commgames.core.assembled import Assembled
from commgames.core.protocol import Protocol
from commgames.core.reduction import Composed
from commgames.measure.planning import plan
from commgames.measure.setup import Options, Setup
from commgames.measure.subject import subject_of
from commgames.processes.worker import Workers
from commgames.sweeps.experiment.points import Draft

Drafted = tuple[list[Draft], Mapping[str, str]]  # and the reasons for what was left out
Drafter = Callable[[Mapping[str, Any]], Drafted]  # from one set of parameters


@dataclass(frozen=True)
class SectionKind:
    """`keys` name things, and the first is required. `open` is called once for each section."""

    name: str
    keys: tuple[str, ...]
    open: Callable[[Mapping[str, Any], Options, Workers], Drafter]
    isolate: bool = False


def classes_in(protocol: Protocol) -> list[type]:
    if isinstance(protocol, Composed):
        return [type(protocol.game), type(protocol.reduction), *classes_in(protocol.inner)]
    return [
        type(protocol.game),
        *(protocol.code if isinstance(protocol, Assembled) else [type(protocol)]),
    ]


def _draft(setup: Setup, seed: int) -> Draft:
    draft = Draft(setup=setup, subject=subject_of(setup, seed), code=classes_in(setup.protocol))
    inner = setup.protocol
    while isinstance(inner, Composed):
        inner = inner.inner
    if isinstance(inner, Assembled):
        return replace(draft, files=inner.files, revision=inner.revision)
    return draft


def _open(names: Mapping[str, Any], options: Options, workers: Workers) -> Drafter:
    def draft(params: Mapping[str, Any]) -> Drafted:
        drafts, left_out = [], dict[str, str]()
        for game in names["game"]:
            for distribution in names["distribution"] or [None]:
                planned = plan(
                    game,
                    names["protocol"],
                    distribution=distribution,
                    via=names["via"],
                    params=params,
                    instances=None,
                    timeout=options.timeout,
                )
                left_out |= planned.left_out
                drafts += [_draft(setup, options.seed) for setup in planned.setups]
        return drafts, left_out

    return draft


RUN = SectionKind("run", ("game", "protocol", "distribution", "via"), _open)

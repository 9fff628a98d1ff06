"""The parameters, the universe and the model in which the checks try an algorithm."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from commgames.core.errors import InputError
from reductions.adapters.direct import configure_alone
from reductions.auditing.budget import OutOfTime
from reductions.auditing.drafting.draft import Draft
from reductions.auditing.drafting.shapes import flat
from reductions.auditing.drafting.target import Target
from reductions.auditing.planning import Plan
from reductions.auditing.scenarios.runner import PATIENCE, Outcome, Runner
from reductions.auditing.timing import loops_over_weights
from reductions.plugins.configuration import Configuration
from reductions.plugins.instance import State
from reductions.plugins.terms import Terms

# For a class that is not told n, and so cannot count on a small one. It fits a signed 32-bit key.
_OPEN_UNIVERSE = 2**30
_PROBE_UNTIL = 0.15  # of the time that is left
_OTHER_SEED, _SEED_BYTES = 2**32 - 5, 16


def aim(plan: Plan, new_runner: Callable[[Configuration, Terms], Runner]) -> tuple[Target, Runner]:
    """The first configuration that the constructor takes. If it takes none, the hunt says why."""
    runners = [new_runner(each, Terms.of(each, plan.model)) for each in _configurations(plan)]
    try:
        runner = next((each for each in runners[:-1] if not each.unbuildable()), runners[-1])
    except OutOfTime:
        runner = runners[0]
    return _target(runner, plan.params), runner


def _configurations(plan: Plan) -> Iterator[Configuration]:
    """The best first: the task's own sizes, in a universe no smaller than any reduction's."""
    plugins = {case.adapter.reduction.name: case.adapter.plugin for case in plan.cases}
    by_room = sorted(plugins.values(), key=lambda plugin: -plugin.task.n)
    algorithm, task = by_room[0].algorithm, by_room[0].task
    # In a string, or a user's task, n and the length may belong together, as a reduction has them.
    if (task.least_hashed_universe or task.numeric) and not (task.origin or plan.narrow):
        n = max(task.n, task.parameters["n"].default)
        n = n if algorithm.declares("n") else max(n, _OPEN_UNIVERSE)
        with contextlib.suppress(InputError):
            yield configure_alone(algorithm, {"n": algorithm.fixed.get("n", n), **plan.params})
    yield from by_room


def _target(runner: Runner, params: Mapping[str, Any]) -> Target:
    """It fills a sketch and hands it over, to learn its size. One that is too large raises."""
    plugin, seen = runner.plugin, dict[str, Outcome]()

    def probe(changes: Mapping[str, Any], length: int) -> Outcome:
        if (key := repr((changes, length))) not in seen:
            draft = Draft(target, np.random.default_rng(0))
            draft.changes = {0: {"seed": _OTHER_SEED - 1, **changes}}
            draft.update(draft.stream(flat, length))
            draft.hand_over()
            runner.until, seen[key] = runner.budget.at(_PROBE_UNTIL, time.monotonic()), Outcome()
            # After a fault, further probes would only cost time. The hunt will come to it.
            if not any(each.fault and not each.unbuilt for each in seen.values()):
                with contextlib.suppress(OutOfTime):
                    seen[key] = runner.run(draft.scenario(), PATIENCE, keep_state=True)
            runner.until = math.inf
        return seen[key]

    settled = frozenset({*params, *plugin.algorithm.fixed})
    target = Target(
        plugin, runner.terms, lambda changes: probe(changes, target.full).state_bits, settled
    )
    for length in (0, target.full):
        if (first := probe({}, length)).refusal and not first.broken:
            raise InputError(first.refusal)
    target = replace(target, loops_over_weights=not first.fault and loops_over_weights(runner))
    if "seed" not in plugin.algorithm.parameters:
        return replace(target, seeded=False)
    other = probe({"seed": _OTHER_SEED}, length)
    return replace(target, seeded=_differ(first.last_state, other.last_state))


def _differ(*states: State) -> bool:
    """By more than the seed itself, which a sketch may store and never use."""
    one, other = (
        np.frombuffer(each if isinstance(each, bytes) else each.to_bytes(), np.uint8)
        for each in states
    )
    if not (len(one) and len(other)):  # a probe did not end
        return False
    return len(one) != len(other) or int(np.count_nonzero(one != other)) > _SEED_BYTES

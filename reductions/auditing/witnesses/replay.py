"""Running a witness again, on the algorithm that the user names."""

import json
import os
from dataclasses import dataclass
from typing import Any

from commgames.core.errors import InputError, shorten
from commgames.core.numbers import counted, show_params
from commgames.core.plain import plain
from commgames.measure.planning import Name
from commgames.measure.rows import FORMAT
from commgames.measure.setup import Options
from commgames.measure.verdicts import CONSISTENT
from commgames.processes.worker import Workers
from commgames.report.text.tables import wrap
from reductions.adapters.reduction import StreamReduction
from reductions.auditing.loading import load_algorithm
from reductions.auditing.scenarios.runner import Runner
from reductions.auditing.scenarios.scenario import Ask, Dump, Handover, Merge, Scenario, Update
from reductions.auditing.witnesses.failures import Failure, observe
from reductions.auditing.witnesses.witness import Witness, read_witness
from reductions.plugins.algorithm import Algorithm
from reductions.plugins.configuration import configure
from reductions.plugins.spellings import SPELLINGS
from reductions.plugins.terms import Terms
from reductions.streams import Stream, allows

_TRIES = 5  # a sketch with randomness of its own need not fail every time


@dataclass(frozen=True, kw_only=True)
class Replay:
    """`verdict` is the witness's if it fails again, and `consistent` if not."""

    verdict: str
    reproduced: bool
    algorithm: str
    witness: str
    expected: Any
    actual: Any
    reason: str
    format: int = FORMAT

    def __str__(self) -> str:
        return wrap(f"{self.verdict}: {self.reason}")


def replay(
    witness: str | os.PathLike[str], algorithm: Name, *, timeout: float = 60, isolate: bool = True
) -> Replay:
    """Whether the algorithm still fails on a witness. What the witness names is never run."""
    found, options = read_witness(witness), Options(timeout=timeout, isolate=isolate)
    with Workers() as workers:
        loaded = load_algorithm(algorithm, options, workers)
        _check_fit(found, loaded)
        found = found if found.task else read_witness(witness, loaded.task)
        assert found.task
        promises = {k: v for k, v in found.params.items() if k == "max_weight"}
        promises["delta"] = StreamReduction.build({**found.params, **loaded.fixed}).delta
        given = {
            k: v
            for k, v in found.params.items()
            if k not in {*found.task.parameters, *loaded.fixed}
        }
        plugin = configure(loaded, found.task, promises, given)
        runner = Runner(plugin, Terms.of(plugin), options, workers)
        for _ in range(1 if found.failure.kind in ("size", "distribution") else _TRIES):
            seen, outcome = observe(found.failure, runner)
            if seen or outcome.refusal:
                break
    if outcome.refusal and not outcome.broken:
        raise InputError(outcome.refusal)
    excuse = f" No answer is judged, since {outcome.refusal}." if outcome.broken else ""
    return Replay(
        verdict=CONSISTENT if seen is None else "faulty" if seen.cause else found.verdict,
        reproduced=seen is not None,
        algorithm=loaded.name,
        witness=str(witness),
        expected=(seen or found.failure).expected,
        actual=seen and seen.actual,
        reason=f"{loaded.name} fails again. {_outcome(seen)}"
        if seen
        else f"{loaded.name} does not fail on this witness.{excuse}",
    )


def _check_fit(witness: Witness, algorithm: Algorithm) -> None:
    scenario, name = witness.failure.scenario, algorithm.name
    if (algorithm.task.name, not algorithm.task.origin) != (witness.task_name, bool(witness.task)):
        whose = "the task" if witness.task else "a user's own task"
        raise InputError(
            f"the witness is for {whose} {witness.task_name}, not {algorithm.task.name}"
        )
    model = Stream.joined(update.stream for update in scenario.updates).model()
    if not allows(algorithm.model, model):
        raise InputError(f"the witness's stream is {model}, and {name} is {algorithm.model}")
    if any(isinstance(each, Merge) for each in scenario.operations):
        if "merge" not in algorithm.methods:
            raise InputError(f"the witness has a merge, and {name} has no `merge`")
        for changed in {key for each in scenario.changes.values() for key in each}:
            if changed not in algorithm.merges_across:
                raise InputError(f"the witness merges across {changed}, and {name} does not")
    if scenario.spelling and SPELLINGS[scenario.spelling].kind not in algorithm.item_types:
        raise InputError(f"the witness's keys are {scenario.spelling}, which {name} does not take")


def _shown(value: Any, limit: int = 200) -> str:
    return shorten(value if isinstance(value, str) else json.dumps(plain(value)), limit)


def _updates(step: Update) -> str:
    weights = step.stream.weights
    total = f" of total weight {sum(weights.tolist()):,}" * bool((weights != 1).any())
    return counted(len(weights), "update") + total + f" to sketch {step.sketch}" * bool(step.sketch)


def _story(scenario: Scenario, asked: bool) -> str:
    """Such as "After 3 updates and a handover, query(7)". A long one is only counted."""
    *before, last = scenario.operations
    steps = before if asked else [*before, last]
    words = {Handover: "handover", Dump: "dump", Merge: "merge", Ask: "query"}
    told = [
        _updates(step) if isinstance(step, Update) else f"a {words[type(step)]}"
        for step in steps
        if not isinstance(step, Update) or len(step.stream)
    ]
    if len(told) > 6:
        others = len(steps) - len(scenario.updates)
        told = [counted(scenario.length, "update"), counted(others, "other operation")]
    *first, final = told or ["no updates"]
    story = f"After {', '.join(first)} and {final}" if first else f"After {final}"
    if not (asked and isinstance(last, Ask)):
        return story
    arguments = last.questions[-1].tolist()
    if scenario.spelling and all(type(each) is int for each in arguments):
        arguments = map(SPELLINGS[scenario.spelling].write, arguments)
    return f"{story}, query({', '.join(map(repr, arguments))})"


def _outcome(failure: Failure) -> str:
    last = failure.scenario.operations[-1]
    asked = isinstance(last, Ask) and len(last.questions) > 0 and not failure.cause
    story = _story(failure.scenario, asked and failure.kind not in ("size", "distribution"))
    if failure.cause:
        return f"{story}, it {_shown(failure.actual, 400)}."
    return f"{story}: expected {_shown(failure.expected)}, got {_shown(failure.actual)}."


def describe(witness: Witness) -> str:
    title = f"{witness.verdict}: {witness.algorithm} for {witness.task_name}"
    title += f", {show_params(witness.params)}"
    return "\n".join(wrap(line) for line in (title, witness.reason, _outcome(witness.failure)))

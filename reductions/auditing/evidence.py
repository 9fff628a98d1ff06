"""From a row that is not consistent to the failure that shows why."""

import re
from collections.abc import Sequence

from commgames.measure.rows import Row
from commgames.measure.setup import Options, Setup
from commgames.measure.trials import Tally, play
from commgames.measure.verdicts import floor_at, floor_for_errors
from commgames.processes.worker import Workers
from reductions.auditing.planning import Case, with_exact_solver
from reductions.auditing.scenarios import scenario as operations
from reductions.auditing.scenarios.judging import Mark
from reductions.auditing.scenarios.runner import Runner
from reductions.auditing.scenarios.scenario import Ask, Operation, Scenario, Update
from reductions.auditing.witnesses.failures import Failure, fault_in, observe, wrong_answer
from reductions.plugins.steps import Begin, Handover, NextPass, Query, Step
from reductions.streams import Stream
from reductions.tasks.detailed import as_rows


def deed(fault: str) -> str:
    """A trial's fault without the party's name."""
    return re.sub(r"^(Alice|Bob|Player \d+|the protocol) ", "", fault)


def scenario_of(steps: Sequence[Step]) -> Scenario:
    """Of several passes only the last is kept, since a scenario repeats its updates."""
    seed = next((step.seed for step in steps if isinstance(step, Begin)), 0)
    restarts = [i for i, step in enumerate(steps) if isinstance(step, NextPass)]
    done: list[Operation] = []
    for step in steps[restarts[-1] + 2 :] if restarts else steps:
        if isinstance(step, Handover):
            done.append(operations.Handover())
        elif isinstance(step, Stream):
            done.append(Update(step))
        elif isinstance(step, Query):
            done.append(Ask(as_rows([step.question], len(step.question))))
    return Scenario(seed, tuple(done or [Update(Stream())]), like_a_trial=True)


def failure_of(
    case: Case, row: Row, tally: Tally, runner: Runner, options: Options, workers: Workers
) -> tuple[Failure | None, int]:
    """The failure, and the trial that it comes from."""

    def steps_of(setup: Setup, number: int, options: Options) -> list[Step]:
        [trial] = play(setup, options, range(number, number + 1), workers)
        return trial.outcome.notes  # type: ignore[return-value]

    if tally.fault:
        # A process that dies takes its notes along, but the exact solver is given the same stream.
        number, fault = tally.fault
        exact = with_exact_solver(case)
        steps = steps_of(
            exact or case.setup, number, options.but(isolate=options.isolate and not exact)
        )
        failure = fault_in(Failure("fault", scenario_of(steps)), deed(fault))
        # A check of the reduction's own, such as that of `cells`, is not part of any scenario.
        recorded = None if case.adapter.reduction.adapter and not exact else failure
        return failure if failure.slow else observe(failure, runner)[0] or recorded, number
    if row.verdict == "claim-refuted":
        number = tally.first["spot failed" if case.adapter.adaptive else "failed"]
        steps = steps_of(case.setup, number, options)
        for place, failed in case.referee.verdicts(steps):
            if failed and isinstance(query := steps[place], Query):
                scenario = scenario_of(steps[: place + 1])
                ask = scenario.operations[-1]
                assert isinstance(ask, Ask)
                mark = Mark(ask, [query.reply], [0], [], None)
                return wrong_answer(Failure("wrong-answer", scenario), runner, mark, 0), number
        return Failure("wrong-answer", scenario_of(steps)), number
    floors, claimed = case.setup.floors, row.claimed_error
    if row.verdict == "below-floor":
        floor, _ = floor_for_errors(floors, tally, claimed, 1 - row.confidence)
    else:
        floor = floor_at(floors, claimed or 0.0, tally, claimed) or 0.0
    steps = steps_of(case.setup, 0, options)
    state = sum(step.state_bits for step in steps if isinstance(step, Handover))
    least = round(state + floor - row.bits_max, 1) if floor - row.bits_max > 0.1 else state + 1
    # Bob's updates after a wrong reply may break a promise, and add nothing to the state.
    end = next((i for i, step in enumerate(steps) if isinstance(step, Query)), None)
    failure = Failure("size", scenario_of(steps[:end]), test={"state_bits": least})
    return observe(failure, runner)[0] or failure, 0

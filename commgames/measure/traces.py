"""One trial, replayed in full."""

from dataclasses import dataclass, field
from typing import Any

from commgames.core.engine import Message
from commgames.core.plain import plain
from commgames.measure.hints import hint
from commgames.measure.rows import FORMAT
from commgames.measure.setup import Options, Setup
from commgames.measure.trials import play
from commgames.processes.worker import Workers


@dataclass(frozen=True, kw_only=True)
class Trace:
    """`inputs` holds each party's input in the form that an instance file takes."""

    game: str
    distribution: str
    protocol: str
    params: dict[str, Any]
    seed: int
    trial: int
    inputs: dict[str, Any]
    messages: list[Message]
    bits: int
    rounds: int
    answerer: str
    answer: Any
    correct: bool
    fault: str | None
    format: int = FORMAT
    hint: str = ""  # why the answer may be wrong. A fault has its hint in it
    _spells_numbers: bool = field(default=False, repr=False)


def make_trace(setup: Setup, options: Options, number: int, workers: Workers) -> Trace:
    [trial] = play(setup, options, range(number, number + 1), workers)
    game, outcome = setup.game, trial.outcome
    fault = outcome.fault
    found = "" if trial.correct else hint(setup, options, number, fault, workers)
    if fault and found:
        fault, found = f"{fault}. Hint: {found.removesuffix('.')}", ""
    return Trace(
        game=game.name,
        distribution=setup.distribution,
        protocol=setup.protocol.title,
        params=setup.params,
        seed=options.seed,
        trial=number,
        inputs=dict(zip(game.parties, plain(game.to_json(*trial.inputs)), strict=True)),
        messages=outcome.messages,
        bits=outcome.bits,
        rounds=len(outcome.rounds),
        answerer=setup.protocol.answerer,
        answer=outcome.answer,
        correct=trial.correct,
        fault=fault,
        hint=found,
        _spells_numbers=game._spells_numbers,
    )

"""Why a trial may have gone wrong, found by playing it once more under watch.

A hint is added to a reason. It never decides a verdict.
"""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from commgames.core.diagnosis.advice import WIDEN
from commgames.core.diagnosis.clues import Clues
from commgames.core.errors import InputError
from commgames.core.numbers import counted
from commgames.core.simultaneous import REFEREE, SENDERS
from commgames.measure.array_answers import is_solved_by_a_number
from commgames.measure.rows import Row
from commgames.measure.setup import Options, Setup
from commgames.measure.trials import Tally, Trial, play
from commgames.measure.verdicts import CONSISTENT, VERDICTS
from commgames.processes.time_limit import is_hang
from commgames.processes.worker import Workers

_USUAL_ERROR = 1 / 3  # a protocol with no claim has gone wrong if it errs more often than this
_DEATHS = ("crashed the interpreter", "ended the process", "was killed", "or shortly before")


class Played(NamedTuple):
    """The trials on one distribution, and the row that they alone give."""

    setup: Setup
    tally: Tally
    row: Row


def with_hint(row: Row, played: Sequence[Played], options: Options, workers: Workers) -> Row:
    """The row, with what a lost trial shows on the worst distribution where it went wrong."""
    for setup, tally, own in sorted(played, key=lambda each: VERDICTS.index(each.row.verdict)):
        poor = own.claimed_error is None and own.error_low > _USUAL_ERROR
        number, fault = tally.fault or (tally.first_error, None)
        if number is None or not (poor or own.verdict != CONSISTENT):
            continue
        if found := hint(setup, options, number, fault, workers):
            where = f" of {setup.distribution}" * (setup.distribution != row.distribution)
            where = "" if fault else f" from trial {number}{where}"
            return replace(row, reason=f"{row.reason} Hint{where}: {found}")
        if fault:
            break
    return row


def hint(setup: Setup, options: Options, number: int, fault: str | None, workers: Workers) -> str:
    """Sentences about a trial that was lost, or nothing."""
    if setup.referee or not setup.protocol._awaits.has_own_code:
        return ""
    if fault and (is_hang(fault) or any(death in fault for death in _DEATHS)):
        return ""
    protocol = copy.copy(setup.protocol)
    vars(protocol)["_inspected"] = True
    try:
        [trial] = play(replace(setup, protocol=protocol), options, [number], workers)
    except InputError:
        return ""
    if trial.correct or bool(trial.outcome.fault) != bool(fault):  # it does not repeat itself
        return ""
    clues = [note for note in trial.outcome.notes if isinstance(note, Clues)]
    return " ".join(_causes(setup, trial, clues))


def _causes(setup: Setup, trial: Trial, clues: Sequence[Clues]) -> Iterator[str]:
    last, fault = {each.party: each for each in clues}, trial.outcome.fault or ""
    for each in last.values():
        if each.unawaited:
            yield f"{each.party.capitalize()} {each.unawaited}, and never awaited it later."
    for each in [each for each in last.values() if each.overflow.place][:1]:
        who, place = each.party.capitalize(), each.overflow.place
        if each.overflow.in_uint8:
            yield (
                f"{who} had an overflow{place}. Arrays of bits are numpy uint8, in which "
                f"arithmetic wraps around at 256. {WIDEN}."
            )
        else:
            yield (
                f"{who} had an overflow in a numpy number{place}. These wrap around, a uint8 at "
                "256. Python's `int` has no limit: convert with `int(v)` or `x.tolist()`."
            )
    for each in last.values():
        if each.finished:
            yield from _unread(setup, each, clues)
        elif each.waits_at and " waits for " in fault:
            yield f"{each.party.capitalize()} is stuck in a receive{each.waits_at}."
    if (answerer := last.get(setup.protocol.answerer)) and answerer.finished:
        yield from _odd_answer(setup, trial, answerer, [*last.values()])


def _unread(setup: Setup, reader: Clues, clues: Sequence[Clues]) -> Iterator[str]:
    parties = setup.game.parties
    if setup.protocol._simultaneous:
        senders: Sequence[str] = SENDERS if reader.party == REFEREE else ()
    else:
        senders = [parties[parties.index(reader.party) - 1]]
    for sender, read in zip(senders, reader.read, strict=False):
        sends = [send for each in clues if each.party == sender for send in each.sent]
        total, place = 0, None
        for width, where in sends:
            total += width
            place = where if place is None and total > read else place
        if total > read:
            yield (
                f"{reader.party.capitalize()} left {counted(total - read, 'bit')} unread, of the "
                f"{total:,} that {sender.capitalize()} sent{place}. Do the sends and the receives "
                "have the same widths?"
            )


def _odd_answer(
    setup: Setup, trial: Trial, answerer: Clues, everyone: Sequence[Clues]
) -> Iterator[str]:
    who, place, answer = answerer.party.capitalize(), answerer.returned_at, trial.outcome.answer
    if isinstance(answer, np.ndarray) and trial.outcome.fault:
        yield f"{who} returned that array{place}."
    elif isinstance(answer, np.ndarray | list | tuple) and is_solved_by_a_number(
        setup.game, trial.inputs
    ):
        kind = "an array" if isinstance(answer, np.ndarray) else f"a {type(answer).__name__}"
        yield f"{who} returned {kind}{place}, but the right answer is a single value."
    elif answerer.returned_none and not trial.outcome.fault:
        other = next((each.party for each in everyone if not each.returned_none), None)
        advice = "Is a `return` missing?"
        if other and answerer.party != REFEREE:
            advice = f'If {other.capitalize()} is to answer, state `answerer = "{other}"`.'
        yield f"{who} ended with no answer{place}. {advice}"

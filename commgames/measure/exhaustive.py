"""Trying every pair of inputs. For a protocol that uses no coins, that settles its claim."""

import contextlib
import copy
import math
from dataclasses import replace
from typing import TypeVar

from commgames.core.protocol import Protocol
from commgames.core.refused_coins import NONE, is_breach
from commgames.measure.answers import AnswerRow
from commgames.measure.instances import EveryPair
from commgames.measure.rows import Row, make_row, overspent
from commgames.measure.runner import Runner
from commgames.measure.setup import Setup
from commgames.measure.subject import subject_of
from commgames.measure.transcripts import Transcripts
from commgames.measure.trials import Tally, Trial, play, tally
from commgames.measure.verdicts import CONSISTENT, falls_short, floor_at, judge_one_sided

R = TypeVar("R", Row, AnswerRow)
_REPLAYS = 40  # of each trial in a contradiction, before it is put down to a leak
_EACH, _ENOUGH = 16, 2**15  # trials of a protocol with coins, by default


def trials_for(pairs: int, asked: int | None) -> int:
    """For a protocol with coins: every pair equally often."""
    wanted = max(1000, min(_EACH * pairs, _ENOUGH)) if asked is None else asked
    return pairs * math.ceil(wanted / pairs)


def exhaust(runner: Runner, setup: Setup) -> tuple[Row, Transcripts | None]:
    """The row, and the transcripts if the protocol is deterministic."""
    pairs, options = setup.inputs, runner.options
    assert isinstance(pairs, EveryPair)
    bare, seen, count = replace(setup, protocol=_without_coins(setup)), Transcripts(pairs), len(pairs.inputs)
    longest = (0, 0)

    def watch(trial: Trial) -> None:
        nonlocal longest
        seen.add(trial)
        longest = max(longest, (trial.outcome.bits, -trial.number))

    total = tally(bare, options, range(count), runner.workers, runner.advance, watch=watch)
    # Tests of single pairs take a share of the budget here, as the floors do.
    sampled = replace(runner, alpha=runner.alpha / 2)
    if total.fault and is_breach(total.fault[1]):
        row = sampled.row(setup)
        return _adding(row, "It uses coins, so this is a test and no proof."), None
    if total.fault:
        row = make_row(subject_of(setup, options.seed), (), total, runner.alpha)
        return _adding(row, f"That trial plays {pairs.place(total.fault[0])}.", True), None
    parties, answerer = setup.game.parties, setup.protocol.answerer
    odd = seen.impossible(parties.index(answerer) if answerer in parties else None)
    if not odd:
        return _proved(setup, runner, total, -longest[1]), seen
    row = sampled.row(setup)
    again = [number + count * turn for turn in range(1, _REPLAYS + 1) for number in odd]
    with contextlib.closing(play(bare, options, again, runner.workers)) as replays:
        if not all(seen.repeats(trial.number % count, trial.outcome) for trial in replays):
            changes = "It draws no coins from the channel, but one pair can go in different ways"
            return _adding(row, f"{changes}, so this is a test and no proof."), None
    leak = _leak([pairs.place(number) for number in odd], answerer)
    if row.verdict == "below-floor":
        return _adding(row, leak), None
    return replace(row, verdict="faulty", reason=leak), None


def _without_coins(setup: Setup) -> Protocol:
    protocol = copy.copy(setup.protocol)
    vars(protocol)["_stated_coins"] = NONE
    return protocol


def _adding(row: Row, sentence: str, always: bool = False) -> Row:
    return replace(row, reason=f"{row.reason} {sentence}") if always or row.verdict != "faulty" else row


def _leak(places: list[str], answerer: str) -> str:
    if len(places) == 2:
        seen = f"{answerer.capitalize()} sees the same on {places[0]} and on {places[1]}"
        seen += ", but gives two answers"
    else:
        seen = f"The same bits are sent on {places[0]} and on {places[1]}"
        seen += f", so neither party can tell {places[2]} from those, but other bits are sent there"
    return f"{seen}: information went around the channel."


def _proved(setup: Setup, runner: Runner, total: Tally, longest: int) -> Row:
    """Nothing is left to chance, so the error is exact and needs no interval."""
    pairs, subject = setup.inputs, subject_of(setup, runner.options.seed)
    assert isinstance(pairs, EveryPair)
    claim, error, verdict = subject.claimed_error, total.errors / total.trials, CONSISTENT
    floor = floor_at(setup.floors, error, total, claim)
    if total.first_error is None:
        reason = (
            f"It uses no coins and is right on all {total.trials:,} pairs: a proof at this size. "
            f"The worst pair is {pairs.place(longest)} (trial {longest}), with {total.bits_max:,} "
            f"bit{'s' * (total.bits_max != 1)}."
        )
    else:
        reason = (
            f"It uses no coins and is wrong on {total.errors:,} of the {total.trials:,} pairs. The "
            f"worst pair is {pairs.place(total.first_error)} (trial {total.first_error}), where it "
            "is always wrong."
        )
        if claim is not None and claim < 1:
            verdict = "claim-refuted"
            reason += f" That disproves its claimed error of {claim:.3g}."
    one_sided = judge_one_sided(total, subject.never_wrong_on)
    verdict = verdict if one_sided.verdict == CONSISTENT else one_sided.verdict
    reason += f" {one_sided.note}" * bool(one_sided.note)
    if falls_short(total.bits_max, floor):
        verdict = "below-floor"
        reason = (
            f"It sent at most {total.bits_max:,} bits with error {error:.2g}, but that takes "
            f"{floor:,.1f} bits: information went around the channel."
        )
    row = make_row(subject, (), total, runner.alpha)
    return replace(
        _exact(row),
        verdict=verdict,
        reason=reason + overspent(subject, total) + subject.remark,
        floor_bits=floor,
        floor_error=None if floor is None else error,
        ratio=total.bits_max / floor if floor else None,
        by_answer=row.by_answer and tuple(map(_exact, row.by_answer)),
    )


def _exact(row: R) -> R:
    return replace(row, error_low=row.error, error_high=row.error, confidence=1.0)

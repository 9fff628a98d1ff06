"""Trying every pair of inputs. For a protocol that uses no coins, that settles its claim."""

import contextlib
import copy
import math
import random
from dataclasses import replace
from typing import TypeVar

from commgames.core.refused_coins import NONE, is_breach
from commgames.measure.answers import AnswerRow
from commgames.measure.every_pair import EveryPair
from commgames.measure.rows import Row, make_row, overspent
from commgames.measure.runner import Runner
from commgames.measure.setup import Setup
from commgames.measure.subject import subject_of
from commgames.measure.transcripts import Clash, Transcripts
from commgames.measure.trials import Tally, play, tally
from commgames.measure.verdicts import CONSISTENT, falls_short, floor_at, judge_one_sided

R = TypeVar("R", Row, AnswerRow)
_REPLAYS = 128  # of the two pairs in a clash, before it is put down to a leak
_EACH, _ENOUGH = 16, 2**15  # trials of a protocol with coins, by default


def trials_for(pairs: int, asked: int | None) -> int:
    """For a protocol with coins: every pair equally often."""
    wanted = max(1000, min(_EACH * pairs, _ENOUGH)) if asked is None else asked
    return pairs * math.ceil(wanted / pairs)


def exhaust(runner: Runner, setup: Setup) -> tuple[Row, Transcripts | None]:
    """The row, and the transcripts if the protocol is deterministic."""
    pairs, options = setup.inputs, runner.options
    assert isinstance(pairs, EveryPair)
    bare, seen = _without_coins(setup), Transcripts(setup.protocol, pairs)
    total = tally(
        bare, options, range(len(pairs.inputs)), runner.workers, runner.advance, watch=seen.add
    )
    if total.fault and not is_breach(total.fault[1]):
        row = make_row(subject_of(setup, options.seed), (), total, runner.alpha)
        return _adding(row, f"That trial plays {pairs.place(total.fault[0])}."), None
    if not (total.fault or seen.clash):
        return _proved(setup, runner, total, seen), seen
    # The tests of single pairs take a share of the budget here, beside that of the floors.
    row = replace(runner, alpha=runner.alpha / 2).row(setup)
    if row.verdict == "faulty":
        return row, None
    if total.fault or not seen.clash:
        return _adding(row, "It uses coins, so this is a test and no proof."), None
    if not _repeats(bare, runner, seen, seen.clash):
        varies = "It draws no coins from the channel, but does not always do the same on one pair"
        return _adding(row, f"{varies}, so this is a test and no proof."), None
    first, second = map(pairs.place, seen.clash.trials)
    leak = (
        f"{seen.clash.party.capitalize()} knows the same on {first} as on {second}, but "
        f"{seen.clash.what}: information went around the channel."
    )
    if row.verdict == "below-floor":
        return _adding(row, leak), None
    return replace(row, verdict="faulty", reason=leak), None


def _without_coins(setup: Setup) -> Setup:
    protocol = copy.copy(setup.protocol)
    vars(protocol)["_stated_coins"] = NONE
    return replace(setup, protocol=protocol)


def _adding(row: Row, sentence: str) -> Row:
    return replace(row, reason=f"{row.reason} {sentence}")


def _repeats(setup: Setup, runner: Runner, seen: Transcripts, clash: Clash) -> bool:
    """Whether the two pairs clash every time. A generator of its own, or a counter, would not."""
    count, rng = len(seen.pairs.inputs), random.Random(0)
    again = [rng.choice(clash.trials) + count * turn for turn in range(1, _REPLAYS + 1)]
    check = Transcripts(setup.protocol, seen.pairs)
    with contextlib.closing(play(setup, runner.options, again, runner.workers)) as replays:
        ways = {(t.number % count, check.behaviour(t.outcome)): t for t in replays}
    for (number, _), trial in ways.items():
        check.add(replace(trial, number=number))
    return len(ways) == 2 and check.clash is not None


def _proved(setup: Setup, runner: Runner, total: Tally, seen: Transcripts) -> Row:
    """Nothing is left to chance, so the error is exact and needs no interval."""
    pairs, subject = seen.pairs, subject_of(setup, runner.options.seed)
    claim, error, verdict = subject.claimed_error, total.errors / total.trials, CONSISTENT
    floor = floor_at(setup.floors, error, total, claim)
    if total.first_error is None:
        longest = next(
            k for k, kind in enumerate(seen.kinds) if len(seen.texts[kind]) == total.bits_max
        )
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

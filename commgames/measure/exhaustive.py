"""Trying every pair of inputs. For a protocol that uses no coins, that settles its claim."""

import copy
import math
import pickle
import random
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from commgames.core.numbers import counted
from commgames.core.plain import answer_text
from commgames.core.refused_coins import NONE, is_breach
from commgames.measure.answers import AnswerRow
from commgames.measure.every_pair import EveryPair
from commgames.measure.hints import Played
from commgames.measure.rows import Row, make_row, overspent
from commgames.measure.runner import Runner
from commgames.measure.setup import Setup
from commgames.measure.subject import subject_of
from commgames.measure.transcripts import Clash, Transcripts
from commgames.measure.trials import Tally, Trial, tally
from commgames.measure.verdicts import CONSISTENT, falls_short, floor_at, judge_one_sided

R = TypeVar("R", Row, AnswerRow)
_REPLAYS = 64  # of a pair, before it is said to go the same way every time
_SAMPLED = 1000  # pairs that are played again before a protocol counts as deterministic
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
    numbers, before = range(len(pairs.inputs)), _global_generators()
    total = tally(bare, options, numbers, runner.workers, runner.advance, watch=seen.add)
    if total.fault and not is_breach(total.fault[1]):
        row = make_row(subject_of(setup, options.seed), (), total, runner.alpha)
        row = _adding(row, f"That trial plays {pairs.place(total.fault[0])}.")
        return runner.hinted(row, Played(setup, total, row)), None
    steady = not total.fault and _global_generators() == before
    if steady and not seen.clash:  # a generator of its own may show only on a second look
        again = [*seen.lost[:1] * _REPLAYS, *random.Random(0).choices(numbers, k=_SAMPLED)]
        steady = not tally(
            bare, options, _anew(again, len(numbers)), runner.workers, watch=seen.check
        ).fault
    if steady and not seen.clash:
        row = _proved(setup, runner, total, seen)
        return runner.hinted(row, Played(setup, total, row)), seen
    # The tests of single pairs take a share of the budget here, beside that of the floors.
    row = replace(runner, alpha=runner.alpha / 2).row(setup)
    if row.verdict == "faulty":
        return row, None
    if total.fault:
        return _adding(row, "It uses coins, so this is a test and no proof."), None
    if not (steady and seen.clash and _repeats(bare, runner, seen, seen.clash)):
        varies = "It has randomness of its own, or keeps something from one trial to the next"
        return _adding(row, f"{varies}, so this is a test and no proof."), None
    first, second = map(pairs.place, seen.clash.pairs)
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


def _global_generators() -> bytes:
    return pickle.dumps((random.getstate(), np.random.get_state()))


def _anew(pairs: Sequence[int], count: int) -> list[int]:
    """Trials that play these pairs, and have not been played yet."""
    return [pair + count * turn for turn, pair in enumerate(pairs, 1)]


def _repeats(setup: Setup, runner: Runner, seen: Transcripts, clash: Clash) -> bool:
    """Whether the two pairs clash every time. A generator of its own, or a counter, would not."""
    count, fresh = len(seen.pairs.inputs), Transcripts(setup.protocol, seen.pairs)
    ways = set()

    def watch(trial: Trial) -> None:
        ways.add((trial.number % count, fresh.check(trial), answer_text(trial.outcome.answer)))

    again = _anew(random.Random(0).choices(clash.pairs, k=2 * _REPLAYS), count)
    tally(setup, runner.options, again, runner.workers, watch=watch)
    return len(ways) == len({pair for pair, *_ in ways}) == 2 and fresh.clash is not None


def _proved(setup: Setup, runner: Runner, total: Tally, seen: Transcripts) -> Row:
    """Nothing is left to chance, so the error is exact and needs no interval."""
    pairs, subject = seen.pairs, subject_of(setup, runner.options.seed)
    claim, error, verdict = subject.claimed_error, total.errors / total.trials, CONSISTENT
    floor = floor_at(setup.floors, error, total, claim)
    tried = f"{total.trials:,} pairs"
    if not pairs.table.matrix.is_total:
        tried += f" that keep the promise, out of {pairs.table.matrix.kinds.size:,}"
    if total.first_error is None:
        longest = next(
            k for k, kind in enumerate(seen.kinds) if len(seen.texts[kind]) == total.bits_max
        )
        reason = (
            f"It uses no coins and is right on all {tried}: a proof at this size. "
            f"The worst pair is {pairs.place(longest)} (trial {longest}), with "
            f"{counted(total.bits_max, 'bit')}."
        )
    else:
        reason = (
            f"It uses no coins and is wrong on {total.errors:,} of the {tried}. The "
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
            f"It sent at most {counted(total.bits_max, 'bit')} with error {error:.2g}, but "
            f"that takes {floor:,.1f} bits: information went around the channel."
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

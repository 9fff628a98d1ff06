"""Testing a user's reduction between games, before a protocol is judged through it.

The target game's own answers stand in for a protocol. No bits are counted here, and no row comes
of it.
"""

import contextlib
import itertools
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from commgames.core.coins import Coins
from commgames.core.engine import read_only
from commgames.core.errors import InputError, Overtime
from commgames.core.game import Game
from commgames.core.mistakes import Mistake, call, loss_of, member, wrong
from commgames.core.reduction import Composed
from commgames.measure.layers import check_mapped, mapping
from commgames.measure.setup import Drawn, Setup, choose_distribution, show_inputs
from commgames.measure.statistics import interval
from commgames.processes.time_limit import TimeLimit

LEAST_TRIALS, MOST_TRIALS, SECONDS = 10, 200, 0.5  # the time is for each way of answering
_ALPHA = 1e-7  # of one test, so that all together take nothing to speak of from the budget
_MOST_TRIED = 2**12  # answers, from each end


def exceeds(errors: int, trials: int, loss: float) -> bool:
    return errors > 0 and (loss == 0 or interval(errors, trials, _ALPHA)[0] > loss)


def vet_games(setup: Setup, timeout: float) -> None:
    """Raises Mistake if a reduction in the protocol that is not the catalogue's is wrong."""
    protocol = setup.protocol
    while isinstance(protocol, Composed):
        if protocol.users:
            vet_game(protocol, timeout, setup if protocol is setup.protocol else None)
        protocol = protocol.inner


def vet_game(protocol: Composed, timeout: float, given: Setup | None = None) -> None:
    """It is tried on the `given` inputs, and on those of the game's distributions that it has."""
    setups = [replace(given, referee=None)] if given else []
    for name in protocol.game.distributions:
        with contextlib.suppress(InputError):
            drawn = replace(choose_distribution(protocol.game, name, {}), checked=True)
            other = Setup(protocol, drawn)
            other.instance(0, Coins(0).fork(0))
            setups += [other] * (not given or given.distribution != name)
    try:
        with TimeLimit(timeout) as limit:
            for setup in setups:
                _try(protocol, setup, limit, 3 * SECONDS / len(setups))
    except Overtime as overtime:
        raise wrong(f"the reduction {protocol.reduction.name}", f"it {overtime}") from None


def _try(protocol: Composed, setup: Setup, limit: TimeLimit, seconds: float) -> None:
    until, lost, played = time.monotonic() + seconds, list[list[str]](), 0
    while played < LEAST_TRIALS or (played < MOST_TRIALS and time.monotonic() < until):
        limit.start()
        coins = Coins(0).fork(played)
        inputs = setup.instance(played, coins.fork("instance"))
        try:
            failures = list(_failures(protocol, inputs, coins))
        except Mistake as mistake:
            raise Mistake(f"{mistake}\n{show_inputs(protocol.game, inputs)}") from None
        # Each way of answering is a protocol of its own, so each is held to the loss.
        lost += [[] for _ in failures[len(lost) :]]
        for way, failure in zip(lost, failures, strict=False):
            way += [f"{failure}\n{show_inputs(protocol.game, inputs)}"] if failure else []
        played += 1
    reduction = protocol.reduction
    for way in lost:
        if exceeds(len(way), played, loss := loss_of(reduction, 0)):
            kind = setup.distribution if isinstance(setup.inputs, Drawn) else "your instances"
            raise wrong(
                f"the reduction {reduction.name}",
                f"with right answers in {reduction.target.name}, {member(reduction, 'answer')} is "
                f"wrong in {len(way)} of {played} trials of {kind}, and `loss(0)` allows a share "
                f"of {loss:.3g}.\n{way[0]}",
            )


def _failures(protocol: Composed, inputs: tuple[Any, ...], coins: Coins) -> Iterator[str | None]:
    """For each way of answering in the target game, what went wrong, if anything."""
    reduction, game, target = protocol.reduction, protocol.game, protocol.reduction.target
    title, own = f"the reduction {reduction.name}", dict(zip(game.parties, inputs, strict=True))
    mapped = [protocol.embedded(party, read_only(own[party]), coins) for party in game.parties]
    check_mapped(reduction, mapped)
    replies = _right_answers(target, *mapped)
    for reply in replies:
        known = read_only(own.get(protocol.answerer))  # a referee has no input
        answer = call(title, reduction, "answer", known, reply, coins)
        right = answer is not None and game.judge(inputs[0], inputs[1], answer)
        yield None if right else mapping(mapped, reply, answer)


def _right_answers(game: Game, x: Any, y: Any) -> list[Any]:
    """The game's own, and where several are right, the lowest and the highest index among them."""
    solved = [game.solve(x, y)] if game._overrides("solve") else []
    if not game._overrides("judge") or not all(type(each) is int for each in solved):
        return solved
    n = game.params.get("n", _MOST_TRIED)
    for indices in (range(n), range(n - 1, -1, -1)):
        with contextlib.suppress(Exception):  # its answers need not be indices
            right = (i for i in itertools.islice(indices, _MOST_TRIED) if game.judge(x, y, i))
            solved += [*itertools.islice(right, 1)] or solved[:1]
    return solved

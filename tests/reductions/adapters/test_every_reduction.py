"""Tests that every reduction to a streaming task takes, at its default size."""

import math

import numpy as np
import pytest

from commgames import InputError
from commgames.catalogue.registry import entries
from commgames.measure.statistics import interval
from reductions.adapters.reduction import StreamReduction
from reductions.auditing import vetting
from reductions.plugins.steps import Query
from reductions.streams import Stream, allows
from tests.reductions.adapters.solvers import cases, streams, trials

# One that needs more than an exact solver can do has tests of its own.
REDUCTIONS = [
    entry.target
    for entry in entries("reduction")
    if issubclass(entry.target, StreamReduction) and "cells" not in entry.target.needs
]
pytestmark = pytest.mark.parametrize("cls", REDUCTIONS, ids=lambda cls: cls.name)


def assert_within_loss(case, played):
    assert [trial.outcome.fault for trial in played] == [None] * len(played)
    assert not any(trial.counts["failed"] for trial in played)
    errors = sum(not trial.correct for trial in played)
    assert interval(errors, len(played), 0.001)[0] <= case.setup.protocol.claimed_error < 1


@pytest.mark.slow
def test_it_passes_the_test_of_a_users_reduction(cls, monkeypatch):
    """Its streams keep its model, and it stays within its loss however unhelpful the solver."""
    reduction = cls.build({})
    monkeypatch.setattr(vetting, "MOST_TRIALS", 40 if reduction.loss(0) else 10)
    monkeypatch.setattr(vetting, "SECONDS", math.inf)
    vetting.vet(reduction, {})


def test_streams_and_queries_are_as_it_states(cls):
    for case in cases(cls):
        reduction = case.adapter.reduction
        for trial in trials(case, 6):
            stream = Stream.joined(streams(trial))
            assert allows(cls.model, stream.model())
            assert allows(reduction.task.model, stream.model())
            assert np.all((stream.items >= 0) & (stream.items < reduction.task.n))
            most = getattr(reduction, "max_weight", 2**31 - 1)
            assert np.abs(stream.summed().weights).max(initial=0) <= most
            assert np.abs(stream.weights).max(initial=0) <= most
            assert sum(isinstance(note, Query) for note in trial.outcome.notes) <= reduction.queries
            side = sum(m.width for m in trial.outcome.messages if m.label == "side information")
            assert bool(side) == bool(cls.side_information)


@pytest.mark.slow
def test_with_its_state_cut_below_the_floor_the_error_rises_as_the_floor_demands(cls):
    whole = cases(cls)[0]
    floors = [floor for floor in whole.setup.floors if floor.model != "zero-error"]
    budget = max((floor.at(0) for floor in floors), default=0) / 4
    played = trials(cases(cls, keep_bits=int(budget))[0], 60)
    errors = sum(not trial.correct for trial in played)
    assert not any(trial.outcome.fault for trial in played)
    assert errors > sum(not trial.correct for trial in trials(whole, 60))
    highest = interval(errors, len(played), 0.001)[1]
    for floor in floors:
        assert floor.at(highest) <= max(trial.outcome.bits for trial in played)


def test_it_takes_three_passes_if_its_game_allows_them(cls):
    if not cls.multi_pass:
        with pytest.raises(InputError, match="one-way"):
            cases(cls, passes=3)
        return
    case = cases(cls, passes=3)[0]
    assert_within_loss(case, played := trials(case, 12))
    parties = len(case.setup.game.parties)
    assert (
        max(len(trial.outcome.rounds) for trial in played) == case.adapter.rounds >= 3 * parties - 1
    )

"""Sketch compression (Larsen, Nelson and Nguyễn 2015, Theorem 6)."""

import pytest

from commgames import InputError
from reductions.adapters.transmit.cells import Layout
from reductions.adapters.transmit.compressed import TransmitToPointQueryCompressed as Compressed
from reductions.adapters.transmit.point_query import TransmitToPointQuery
from reductions.auditing.audit import audit
from reductions.auditing.planning import cases_of, plan_audit
from reductions.plugins.algorithm import examine
from tests.reductions.adapters.solvers import trials
from tests.specimens import cells


def case(sketch, cls=Compressed, **params):
    return cases_of(cls, examine("sketch", sketch), (), None, params)[0]


def row(sketch, count, **params):
    options = {"params": params, "trials": count, "isolate": False, "progress": False}
    return audit(sketch, Compressed.name, **options)[0]


@pytest.mark.parametrize(
    ("sketch", "layout"),
    [
        (cells.CountMin, Layout(64 * 32, 0, 32)),
        (cells.WithHeader, Layout(72 + 64 * 64, 72, 64)),
        (cells.Packed, Layout(64 * 13, 0, 13)),
        (cells.Padded, Layout(64 * 32 + 8, 0, 32)),
    ],
)
def test_the_layout_is_found_and_bob_rebuilds_the_state(sketch, layout):
    planned = case(sketch, width=16, depth=4, searched_permutations=2)
    assert planned.adapter.layout == layout
    for trial in trials(planned, 5):
        assert trial.correct
        sent = {message.label: message.width for message in trial.outcome.messages}
        assert sent["cells"] == trial.counts["detail cells_sent"] * layout.cell_bits
        assert (
            trial.counts["detail cells_per_update"] == 4 <= trial.counts["detail cells_sent"] <= 8
        )
        assert trial.counts["state_bits"] == layout.bits


def test_its_figures_are_the_differences_from_the_uncompressed_reduction():
    params = {"n": 8, "sent_items": 2, "width": 4}
    plain = trials(case(cells.CountMin, TransmitToPointQuery, **params), 40)
    compressed = trials(case(cells.CountMin, **params), 40)
    for before, after in zip(plain, compressed, strict=True):
        assert after.counts["detail uncompressed_bits"] == before.outcome.bits
        assert after.counts["detail bits_saved"] == before.outcome.bits - after.outcome.bits
        assert after.counts["detail uncompressed_error"] == (not before.correct)
        assert after.counts["detail error_gained"] == before.correct - after.correct
    assert {trial.counts["detail error_gained"] for trial in compressed} >= {0, 1}


def test_a_longer_search_touches_fewer_cells_and_errs_more():
    def means(k):
        played = trials(case(cells.CountMin, n=8, searched_permutations=k), 80)
        names = ("cells_sent", "bits_saved", "error_gained")
        return [sum(trial.counts[f"detail {name}"] for trial in played) / 80 for name in names]

    (sent, saved, gained), (sent_later, saved_later, gained_later) = means(1), means(32)
    assert 2 <= sent_later < 3 < sent <= 4
    assert saved_later > saved > 0
    assert gained_later > abs(gained)


def test_the_search_raises_the_failure_rate_by_no_more_than_its_factor():
    # With one row of 32 counters and two items, a query fails with probability at most 2/32.
    def failures(k):
        planned = case(cells.CountMin, n=4, width=32, depth=1, searched_permutations=k)
        return sum(trial.counts["spot failed"] for trial in trials(planned, 200))

    reduction = Compressed(n=4, searched_permutations=4)
    assert failures(1) < failures(4) <= 200 * reduction.failure(2 / 32)
    assert reduction.loss(0.001) == pytest.approx((4 + 3) * 4 * 0.001)


def test_a_false_claim_is_still_refuted():
    assert row(cells.Overconfident, 20).verdict == "claim-refuted"


@pytest.mark.parametrize(
    ("sketch", "reason"),
    [
        (cells.Roaming, "adaptive: `cells("),
        (cells.Spilling, "outside their `cells`, however the dump is cut"),
        (cells.SpillingStated, "changed cell"),
        (cells.SpillingOnes, "changed cell 15, which is not in"),
        (cells.Totalling, "changed the header"),
        (cells.OutOfRange, "names cell 99, but the dump has only 16"),
        (cells.NoIndices, "must list indices"),
        (cells.Raising, "(cells.py:"),
    ],
)
def test_a_sketch_that_breaks_the_contract_is_faulty(sketch, reason):
    assert reason in trials(case(sketch), 10)[-1].outcome.fault


def test_the_row_of_an_adaptive_sketch_gives_the_reason():
    found = row(cells.Roaming, 5)
    assert (found.verdict, "adaptive" in found.reason) == ("faulty", True)


@pytest.mark.parametrize(
    ("sketch", "reason"),
    [
        (cells.OneCell, "both fit, so state `cell_bits`"),
        (cells.Text, "cannot be told.* bits at one time"),
        (cells.Idle, "no update changed its dump"),
        (cells.Pickled, "in a pickle"),
        (cells.Unseeded, "`seed` does not determine"),
        (cells.BadWidth, "`cell_bits` must be a whole number"),
    ],
)
def test_it_is_refused_where_the_cells_cannot_be_told(sketch, reason):
    with pytest.raises(InputError, match=reason):
        case(sketch)


def test_cell_bits_settles_a_layout_that_inference_cannot():
    assert case(cells.OneCellStated).adapter.layout == Layout(64, 0, 64)


def test_an_audit_leaves_it_out_for_a_sketch_without_cells():
    uncelled = type("Uncelled", (cells.CountMin,), {"cells": None})
    plan = plan_audit(examine("sketch", uncelled))
    assert "`cells`" in plan.left_out[Compressed.name]
    assert TransmitToPointQuery.name in {each.adapter.reduction.name for each in plan.cases}


def test_a_search_that_is_too_large_is_refused():
    with pytest.raises(InputError, match="not feasible"):
        Compressed(n=2**10, searched_permutations=2**13)


def test_in_isolation_it_gives_the_same_row(specimen):
    name = specimen("cells:WithHeader")
    apart = audit(name, Compressed.name, trials=10, progress=False)[0]
    together = trials(case(cells.WithHeader), 10)
    assert (apart.verdict, apart.errors) == ("consistent", sum(not t.correct for t in together))
    assert apart.details["bits_saved_max"] == max(t.counts["detail bits_saved"] for t in together)


def test_a_plug_in_that_exits_during_the_survey_is_only_faulty(specimen):
    (trial,) = trials(case(specimen("cells:Exiting")), 1)
    assert "exit code 3" in trial.outcome.fault

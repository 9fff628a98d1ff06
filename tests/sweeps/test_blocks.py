import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from commgames.measure.statistics import interval
from commgames.measure.trials import Tally
from commgames.sweeps.results.blocks import Blocks, is_block, next_block
from commgames.sweeps.results.stopping import look_at, spent

blocks = st.builds(
    lambda log, i: range(i << log, (i + 1) << log), st.integers(0, 4), st.integers(0, 7)
)


def tally(block):
    """Its bits say which trials it holds."""
    return Tally(trials=len(block), bits_total=sum(2**trial for trial in block))


@given(st.lists(blocks))
def test_any_blocks_merge_with_each_trial_counted_once(added):
    merged = Blocks()
    for block in added:
        merged.add(block, tally(block))
    assert merged.total() == tally({trial for block in added for trial in block})


@given(st.lists(blocks, max_size=4), st.integers(1, 300), st.integers(1, 100))
def test_what_is_missing_is_filled_exactly(done, stop, largest):
    taken = list(done)
    while block := next_block(taken, stop, largest):
        assert is_block(block)
        assert len(block) <= largest
        assert block.stop <= stop
        assert not any(set(block) & set(other) for other in taken)
        taken.append(block)
    assert {trial for block in taken for trial in block} >= set(range(stop))


def test_memory_grows_as_the_logarithm_of_the_trials():
    merged = Blocks()
    for trial in range(5000):
        merged.add(range(trial, trial + 1), Tally(trials=1))
        assert len(merged.tallies) == (trial + 1).bit_count()


def test_trials_after_a_fault_do_not_count():
    merged = Blocks()
    merged.add(range(8, 16), Tally(trials=8))
    merged.add(range(4), Tally(trials=2, fault=(1, "it raised")))
    assert (merged.total().trials, merged.first_fault) == (2, 1)


def test_a_fault_that_a_later_run_got_past_gives_way_to_the_next():
    merged = Blocks()
    merged.add(range(4), Tally(fault=(0, "it did not load")))
    merged.add(range(4), Tally(trials=3, fault=(2, "it raised")))
    assert (merged.total().fault, merged.mended()) == ((2, "it raised"), [0])


def chance_of_ever_missing(rate, alpha_at):
    """Exactly, for someone who stops at the first look whose interval misses the rate."""
    alive, trials = np.ones(1), 0
    while trials < 2048:
        look = look_at(trials + 1, 2048)
        alive = np.convolve(alive, binom.pmf(range(look - trials + 1), look - trials, rate))
        bounds = (interval(errors, look, alpha_at(look)) for errors in range(look + 1))
        alive, trials = alive * [low <= rate <= high for low, high in bounds], look
    return 1 - alive.sum()


def test_the_interval_stays_valid_under_any_stopping_and_a_plain_one_does_not():
    assert chance_of_ever_missing(0.3, lambda look: spent(0.05, look)) <= 0.05
    assert chance_of_ever_missing(0.3, lambda look: 0.05) > 0.1

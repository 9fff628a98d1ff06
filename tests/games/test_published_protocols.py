"""What is particular to each protocol: its hard inputs, its sizes and its departures."""

import math
from collections import Counter

import pytest
from scipy.stats import binomtest, chisquare

import commgames
from commgames.catalogue.registry import protocols_for
from commgames.games import AugmentedIndexing, FirstMismatch, UniversalRelation
from commgames.games.augmented_indexing.covering_code import CoveringCode
from commgames.games.first_mismatch import tree_walk
from commgames.games.first_mismatch.block_search import BlockSearch
from tests.games.catalogue import first_distribution


def row(game, protocol, trials, **more):
    options = {key: more.pop(key) for key in ("distribution", "instances", "via") if key in more}
    if "instances" not in options:
        options.setdefault("distribution", first_distribution(game))
    [result] = commgames.run(game, protocol, params=more, trials=trials, **options)
    return result


@pytest.mark.parametrize(("m", "delta"), [(2, 0.2), (3, 0.3), (16, 0.5), (2**62, 0.25)])
def test_the_covering_code_spends_its_error_on_any_alphabet(m, delta):
    result = row("augmented-indexing", "covering-code", 600, n=150, m=m, delta=delta)
    assert result.error_low <= 0.95 * delta < delta <= result.error_high
    assert result.bits_max <= (1 - delta + 0.01) * 150 * math.log2(m)


def test_the_covering_code_is_as_good_on_a_constant_string_at_its_first_index():
    result = row("augmented-indexing", "covering-code", 600, instances=[("0" * 50, 0)], delta=0.2)
    assert result.error_low <= 0.2 <= result.error_high


def test_a_larger_codebook_comes_closer_to_the_floor():
    bits = [CoveringCode(AugmentedIndexing(), codebook_bits=w).stated_bits() for w in (0, 4, 16)]
    assert bits[0] > bits[1] > bits[2] > 456


def test_random_supersets_never_miss_and_their_bound_is_nearly_tight():
    size = {"n": 2**62, "k": 40, "delta": 0.14}
    assert (
        row("sparse-indexing", "random-supersets", 200, distribution="member", **size).errors == 0
    )
    consecutive = [(list(range(40)), 40)]
    result = row("sparse-indexing", "random-supersets", 1000, instances=consecutive, **size)
    assert result.error_low <= 0.13 <= result.error_high


def test_the_exact_subset_meets_the_floor_in_the_largest_universe():
    result = row("sparse-indexing", "exact-subset", 3, n=2**62, k=1000)
    assert (result.errors, result.bits_max) == (0, math.ceil(math.log2(math.comb(2**62, 1000))))
    assert result.bits_max - result.floor_bits < 1


@pytest.mark.parametrize("protocol", ["sampled-syndromes", "estimate-then-syndrome", "tree-walk"])
def test_the_universal_relation_runs_at_its_largest_size(protocol):
    assert row("universal-relation", protocol, 1, distribution="single", n=2**24).errors == 0


@pytest.mark.parametrize("h", [57, 58, 59, 117, 2**12])
def test_syndromes_work_at_distances_around_their_capacity(h):
    options = {"distribution": "fixed-distance", "n": 2**12, "h": h}
    assert row("universal-relation", "sampled-syndromes", 30, **options).errors == 0


def test_two_rounds_of_counters_send_more_than_one_syndrome():
    counters = row("find-common-element", "sampled-counters", 1)
    assert row("find-common-element", "bch-syndrome", 1).bits_max == 234 < counters.bits_max


def answers(via):
    pair = [("0" * 16, "0100000110000001")]
    traces = (
        commgames.trace("universal-relation", "send-all", via=via, instances=pair, trial=trial)
        for trial in range(400)
    )
    return Counter(trace.answer for trace in traces)


def test_symmetrising_makes_each_differing_index_equally_likely():
    assert set(answers(())) == {1}
    counts = answers("symmetrise")
    assert set(counts) == {1, 7, 8, 15}
    assert chisquare(list(counts.values())).pvalue > 0.001


def test_symmetrising_takes_any_protocol_and_changes_neither_bits_nor_rounds(specimen):
    params = {"params": {"n": 99}, "trials": 20, "distribution": "log-uniform"}
    fixed = [cls for cls in protocols_for(UniversalRelation) if cls.fixed_length]
    direct = commgames.run("universal-relation", fixed, **params)
    wrapped = commgames.run("universal-relation", fixed, via="symmetrise", **params)
    assert commgames.run("universal-relation", via="symmetrise", **params).consistent
    assert wrapped.consistent
    assert [(r.bits_max, r.rounds_max) for r in direct] == [
        (r.bits_max, r.rounds_max) for r in wrapped
    ]
    own, worst = specimen("protocols:FirstHalf"), [("0000", "0001")]
    assert row("universal-relation", own, 200, instances=worst).error == 1
    result = row("universal-relation", own, 200, instances=worst, via="symmetrise")
    assert result.error_low < 0.5 < result.error_high


@pytest.mark.parametrize("rounds", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("n", [2, 5, 1001])
def test_block_search_takes_exactly_its_rounds_and_bits(n, rounds):
    result = row(
        "greater-than", "block-search", 40, n=n, rounds=rounds, distribution="uniform-position"
    )
    assert (result.verdict, result.rounds_max) == ("consistent", rounds)
    assert result.bits_max == BlockSearch(FirstMismatch(n=n), rounds=rounds).stated_bits()


def test_the_bound_of_block_search_is_attained_in_two_rounds():
    """With blocks of 32 bits and a window of 32, it is right just when the first hash differs."""
    pair = [("0" * 1024, "1" + "0" * 1023)]
    result = row("first-mismatch", "block-search", 600, instances=pair, rounds=2, constant=1)
    assert result.claimed_error == 0.5
    assert binomtest(result.errors, 600, 0.5).pvalue > 0.001


@pytest.mark.parametrize(("rounds", "constant"), [(3, 2), (4, 3), (5, 4)])
def test_the_bound_of_block_search_holds_where_errors_are_common(rounds, constant):
    result = row("first-mismatch", "block-search", 300, n=4096, rounds=rounds, constant=constant)
    assert result.verdict == "consistent"
    assert 0 < result.error < result.claimed_error < 0.7


def test_the_tree_walk_fails_without_its_check_of_the_prefix(monkeypatch):
    assert row("first-mismatch", "tree-walk", 100, n=2**12).errors == 0
    corrected = tree_walk._hasher

    def as_printed(own, coins):
        hashes = corrected(own, coins)
        return lambda step, interval: hashes(step, interval) & 0xFF

    monkeypatch.setattr(tree_walk, "_hasher", as_printed)
    assert row("first-mismatch", "tree-walk", 100, n=2**12).verdict == "claim-refuted"


@pytest.mark.slow
def test_kernels_give_the_same_transcripts_uncompiled(monkeypatch):
    """Isolated parties inherit the environment, so only they run the plain bodies."""
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    for game, protocol, params in [
        ("sparse-indexing", "random-supersets", {"k": 6, "load": 3}),
        ("find-common-element", "bch-syndrome", {"m": 40, "s": 2}),
    ]:
        apart = commgames.trace(game, protocol, params=params, isolate=True)
        with monkeypatch.context() as compiled:
            compiled.delenv("NUMBA_DISABLE_JIT")
            assert apart.messages == commgames.trace(game, protocol, params=params).messages
        assert apart.correct

import math
from collections import Counter

import pytest

from commgames import InputError
from commgames.core.loading import load_class
from reductions import audit


@pytest.fixture
def first_row(specimen):
    def run(name, **options):
        options = {"trials": 100, "isolate": False, "distribution": "balanced", **options}
        return audit(specimen(f"filters:{name}"), **options)[0]

    return run


@pytest.mark.slow
def test_a_real_bloom_filter_is_consistent(cli):
    done = cli("audit rbloom --trials 100 --distribution balanced --json")
    [row] = done.rows
    assert (done.code, row["verdict"], row["algorithm"]) == (0, "consistent", "rbloom")
    assert 9.5 < row["state_bits_max"] / 1000 < 9.8
    assert 0 < row["bits_max"] - row["state_bits_max"] < 24
    assert row["algorithm_errors"] == row["errors"]


def test_32_bit_fingerprints_can_claim_one_in_a_million_but_not_one_in_a_trillion(first_row):
    assert first_row("Fingerprints", trials=10).verdict == "consistent"
    row = first_row("Boastful", trials=10)
    assert (row.verdict, row.errors, row.claimed_error) == ("claim-impossible", 0, 1e-12)


def test_a_filter_that_errs_more_than_it_promises_is_refuted(first_row):
    row = first_row("Short", params={"k": 100})
    assert row.verdict == "claim-refuted"
    assert row.algorithm_errors == row.errors > 0


def test_state_that_goes_around_the_channel_is_below_the_floor(first_row):
    assert first_row("Shelved", params={"k": 100}).verdict == "below-floor"


def test_without_dump_it_is_pickled_and_without_delta_it_claims_nothing(first_row):
    row = first_row("Pickled", params={"k": 10}, isolate=True)
    assert (row.verdict, row.errors, row.claimed_error) == ("consistent", 0, None)
    assert "pickle" in row.reason


@pytest.mark.slow
def test_the_l0_sampler_solves_the_universal_relation():
    rows = audit("l0-sampler", "universal-relation-to-sample", trials=30, isolate=False)
    assert rows.consistent
    assert rows[0].errors == 0
    assert rows[0].ratio > 1


def test_a_class_that_cannot_be_imported_is_pickled_without_its_code():
    class Local:
        task = "membership"

        def __init__(self, k=2):
            self.items = set()

        def update(self, item, hashed=False):
            self.items.add(hashed or item)

        def query(self, item):
            return item in self.items

    [row] = audit(Local, distribution="member", trials=5)
    assert (row.verdict, row.errors) == ("consistent", 0)
    assert row.state_bits_max < 8 * 200


class Strict:
    """Answers with noise when asked to, and refuses to let a count go below zero."""

    task = "point-query"
    model = "strict-turnstile"

    def __init__(self, seed, delta=0.5):
        self.counts, self.noisy = {}, seed % 2

    def update(self, item, weight):
        self.counts[item] = self.counts.get(item, 0) + weight
        if self.counts[item] < 0:
            raise ValueError("negative")

    def query(self, item):
        return 10**9 * item if self.noisy else self.counts.get(item, 0)


def test_refusing_a_stream_that_its_own_wrong_reply_led_to_is_no_fault():
    [row] = audit(Strict, "transmit-to-point-query", trials=40, isolate=False)
    assert (row.verdict, row.trials) == ("consistent", 40)
    assert row.errors > 0


def test_a_sampler_that_promises_estimates_must_give_them(specimen):
    bare = type("Bare", (load_class(specimen("samplers:Fair")),), {"estimates": True})
    assert "although `estimates` is set" in audit(bare, trials=1, isolate=False)[0].reason


class NeedsItsPromise:
    task = "positive"
    delta = 0

    def __init__(self, p):
        self.p, self.x = p, Counter()

    def update(self, item, weight):
        self.x[item] += weight

    def query(self):
        if sum(math.copysign(abs(count) ** self.p, count) for count in self.x.values()) <= 0:
            raise ValueError("the negative entries outweigh the others")
        return self.x.most_common(1)[0][0]


def test_refusing_a_query_that_the_task_does_not_admit_is_no_fault():
    [row] = audit(NeedsItsPromise, distribution="disjoint", trials=5, isolate=False)
    assert (row.verdict, row.trials) == ("consistent", 5)


def test_a_stream_that_is_longer_than_max_weight_is_refused():
    with pytest.raises(InputError, match="length 1,024 is past max_weight = 10"):
        audit("two-pass-period", params={"max_weight": 10}, isolate=False)

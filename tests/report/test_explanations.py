from dataclasses import replace

import pytest

import commgames
from commgames.report.text.results import Results


@pytest.fixture(scope="module")
def rows():
    return commgames.run("equality", trials=100, params={"n": 16})


def words(results):
    return " ".join(str(results).split())


def test_a_shared_explanation_is_printed_once_but_every_reason_stands_alone(rows):
    assert "All 5 rows are consistent: 100 trials of each found nothing wrong." in words(rows)
    for sentence in ("other distributions too", "between the claimed 0.01 and", "never wrong"):
        assert words(rows).count(sentence) == rows._repr_html_().count(sentence) == 1
        assert sum(sentence in row.reason for row in rows) >= 4
    assert "Each row but send-all: An error rate between" in words(rows)
    assert "send-all: An error rate under 0.03 could have gone unseen." in words(rows)
    assert rows[0].reason.startswith("No errors in 100 trials. An error rate under 0.03 could")


def test_a_failure_comes_first_and_whole(rows):
    reason = "In trial 3, Bob raised E. It Is. Each row."
    results = Results([*rows[:3], replace(rows[3], verdict="faulty", reason=reason)])
    assert results.conclusions()[:2] == [
        "1 of the 4 rows is not consistent.",
        f"simultaneous-fingerprint: It does not work. {reason}",
    ]


def test_rows_are_named_by_what_tells_them_apart(rows):
    def row(protocol, distribution, reason):
        return replace(rows[0], protocol=protocol, distribution=distribution, reason=reason)

    results = Results(
        [row("p", "d", "A. B."), row("p", "e", "A. C."), row("q", "d", "B."), row("q", "e", "D.")]
    )
    assert results.conclusions()[1:] == ["p: A.", "d: B.", "p on e: C.", "q on e: D."]


def test_an_error_above_the_claim_by_chance_is_explained():
    options = {"distribution": "uniform", "trials": 100}
    [row] = commgames.run("augmented-indexing", "covering-code", **options)
    assert (row.verdict, row.error > row.claimed_error) == ("consistent", True)
    assert "it can be chance" in row.reason


def test_parameters_that_differ_are_shown_for_each_row(rows):
    other = replace(rows[1], protocol="other", params={"n": 16, "delta": 0.5})
    text = words(Results([rows[1], other]))
    assert "fingerprint has delta=0.01 other has delta=0.5" in text


def test_a_row_with_no_claim_is_not_said_to_have_nothing_wrong(rows):
    unclaimed = replace(rows[1], claimed_error=None, errors=100, error=1.0)
    assert Results([unclaimed]).conclusions()[0] == (
        "fingerprint is consistent: it did not crash or beat a floor."
    )
    assert Results([rows[0], unclaimed]).conclusions()[0] == (
        "Both rows are consistent, but 1 of them states no error to test."
    )


@pytest.mark.parametrize("name", ["p", "p" * 60])
def test_rows_of_one_name_are_numbered(rows, name):
    good = replace(rows[1], protocol=name, reason="A.")
    bad = replace(good, verdict="faulty", reason="B.", params={"n": 16, "delta": 0.5})
    results = Results([good, bad])
    assert results.conclusions()[1].startswith(f"{name} #2: It does not work. B.")
    assert results.conclusions()[2].startswith(f"{name} #1: A.")
    assert f"{name} #2 has delta=0.5" in words(results)
    table = str(results).splitlines()[3:5]
    assert ["#1" in table[0], "#2" in table[1], max(map(len, table)) <= 100] == [True] * 3


def test_a_hint_keeps_its_advice(rows):
    hints = [f"Hint from trial {t}: Bob left bits unread. Are the widths the same?" for t in (1, 2)]
    results = Results(
        [replace(rows[0], protocol=p, reason=f"A. {h}") for p, h in zip("pq", hints, strict=True)]
    )
    assert results.conclusions()[1:] == ["Each row: A.", f"p: {hints[0]}", f"q: {hints[1]}"]

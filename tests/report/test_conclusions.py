"""What a study tells its reader first, what it says only once, and which plots it leaves out."""

import pytest

import commgames
from commgames import Protocol
from commgames.games import Equality
from commgames.report.documents import html_page
from commgames.report.plots.grouping import find_charts
from commgames.report.plots.worth_showing import worth_showing


class Guess(Protocol):
    """Its bits and its error are the same at every n."""

    game = Equality
    claimed_error = 0.001

    async def alice(self, x, channel):
        channel.send(0, bits=20)

    async def bob(self, y, channel):
        return await channel.receive(bits=20) == 0


class Crash(Guess):
    async def alice(self, x, channel):
        raise ValueError("<oops>")


def section(protocol, shape=(), **params):
    return {"game": "equality", "protocol": protocol, "params": params} | (
        {"shape": shape} if shape else {}
    )


@pytest.fixture(scope="module")
def study():
    sizes = [64, 256, 4096]
    runs = [
        section("send-all", "log(n)^2", n=sizes),
        section("fingerprint", n=sizes, delta=1e-9),
        section(Guess, n=sizes),
        section(Crash, n=sizes),
    ]
    return commgames.sweep({"trials": 32, "run": runs}, progress=False)


def shown(rows, accounts):
    return [chart.subject for chart in worth_showing(find_charts(rows, accounts))]


@pytest.mark.parametrize(
    ("rows", "subjects"),
    [
        (slice(0, 1), []),  # a single point
        (slice(0, 3), ["bits against n"]),  # no errors
        (slice(3, 6), []),  # a flat line over a flat floor
        (slice(6, 7), ["bits against error"]),  # a single point, but its claim is broken
        (slice(6, 9), ["error against n", "bits against error"]),
        (slice(9, 12), []),
    ],
)
def test_a_plot_is_shown_if_it_varies_or_shows_a_failure(study, rows, subjects):
    assert shown(study[rows], study.accounts[rows]) == subjects


def test_no_failure_is_dropped_for_lack_of_room(study):
    charts = list(find_charts(study[6:7], study.accounts[6:7]))
    assert len(worth_showing(charts * 20)) == 20


def test_a_plot_that_is_asked_for_is_drawn_although_it_is_flat(study):
    assert commgames.plot(study, "error", where={"protocol": "fingerprint"}).lines


def test_the_text_opens_with_the_conclusion_and_repeats_no_reason(study):
    text = " ".join(str(study).split())
    assert text.startswith(
        "6 of 12 rows are not consistent: 3 faulty, 3 claim-refuted. Also, in 1 case the bits grow "
        "faster than stated. faulty: equality by Crash on balanced, in 3 of 3 rows"
    )
    assert text.count("<oops>") == 1
    assert "faster than log² n. From n=64 to 2^12 they are multiplied by 64" in text
    assert max(map(len, str(study).splitlines())) <= 100
    assert study._repr_html_().count("&lt;oops&gt;") == 1


def test_the_page_has_failures_then_floors_then_tables_then_fits(study, monkeypatch):
    monkeypatch.setattr(html_page, "_figure", lambda chart, name: "<figure>")
    page = html_page.as_page(study).partition("<body>")[2]
    order = ["6 of 12 rows", "&lt;oops&gt;", "faster than log² n", "4,096.0", "<figure>", "95%"]
    assert sorted(order, key=page.index) == order
    assert page.count("&lt;oops&gt;") == 1
    assert page.count(study[0].reason.split(". ")[-1]) == 1

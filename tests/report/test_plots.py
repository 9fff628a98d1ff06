import numpy as np
import pytest
from matplotlib.figure import Figure

import commgames
from commgames import InputError, Protocol, plot, plot_trace
from commgames.games import Equality
from commgames.report.documents.write_report import file_names
from commgames.report.plots.grouping import Chart, find_charts
from commgames.report.plots.style import render

DELTAS, SIZES = [0.25, 2**-6, 2**-20], [2**8, 2**10, 2**12]


class Odd(Protocol):
    """It claims more than it keeps, under a name that matplotlib would hide or typeset."""

    name = "_cost $\\nonsense$ " + "very long " * 30 + "end"
    game = Equality
    claimed_error = 0.001

    async def alice(self, x, channel):
        channel.send(0, bits=1, label="$\\nonsense$")

    async def bob(self, y, channel):
        return bool(await channel.receive(bits=1))


@pytest.fixture(scope="module")
def study():
    runs = [
        {"game": "equality", "protocol": "fingerprint", "params": {"delta": DELTAS, "n": 64}},
        {"game": "equality", "protocol": Odd, "params": {"n": [16, 32]}},
        {
            "game": "greater-than",
            "protocol": "block-search",
            "shape": "n^(1/rounds)",
            "trials": 8,
            "params": {"n": SIZES, "rounds": [1, 2]},
        },
    ]
    return commgames.sweep({"trials": 64, "run": runs}, progress=False)


def curves(ax):
    return {line.get_label(): line for line in ax.lines}


def test_bits_are_drawn_with_their_fits_and_a_floor_that_names_its_model(study):
    ax = Figure().add_subplot()
    assert plot(study, axis="n", where={"game": "greater-than"}, ax=ax) is ax
    drawn, rows = curves(ax), [row for row in study if row.params.get("rounds") == 1]
    assert list(drawn["block-search, rounds=1"].get_ydata()) == [row.bits_max for row in rows]
    assert list(drawn["floor, one way"].get_ydata()) == [row.floor_bits for row in rows]
    assert drawn["1 × n^(1/rounds)"].get_ydata() == pytest.approx(SIZES)
    assert drawn["1 × n^(1/rounds)"].is_dashed()
    assert [t.get_text() for t in ax.get_xticklabels()] == ["$2^{8}$", "$2^{10}$", "$2^{12}$"]
    # Only what the whole interval rules out is shaded.
    [shade] = [each for each in ax.collections if each.get_gid() == "below-floor"]
    floors = commgames.floor("greater-than", params={"n": SIZES[-1]}, error=rows[-1].error_high)
    assert shade.get_paths()[0].vertices[:, 1].max() == max(f.floor_bits for f in floors)


@pytest.mark.parametrize(
    ("name", "axis"), [("fingerprint", "delta"), (Odd.name, "n")], ids=["kept", "refuted"]
)
def test_a_plot_has_the_floors_of_the_table(study, name, axis):
    rows = [row for row in study if row.protocol == name]
    drawn = curves(plot(study, axis=axis, where={"protocol": name}))["floor, one way"]
    assert dict(zip(*drawn.get_data(), strict=True)) == {r.params[axis]: r.floor_bits for r in rows}


def test_each_number_of_rounds_has_its_own_floor():
    grid = {"game": "first-mismatch", "protocols": ["prefix-hashes"]}
    grid["params"] = {"n": [2**10, 2**12], "rounds": [2, 3]}
    rows = commgames.sweep({"trials": 8, "run": [grid]}, "rounds.jsonl", progress=False)
    ax = plot(rows, axis="n")
    for rounds in (2, 3):
        floors = [row.floor_bits for row in rows if row.params["rounds"] == rounds]
        assert list(curves(ax)[f"floor, {rounds} rounds"].get_ydata()) == floors
    tops = [each.get_paths()[0].vertices[:, 1].max() for each in ax.collections]
    assert max(tops) == max(row.floor_bits for row in rows)


def test_a_one_way_floor_is_not_held_against_more_rounds(study):
    alone = plot(study, where={"game": "greater-than", "rounds": 2})
    assert "floor, one way" not in curves(alone)
    mixed = plot(study, axis="rounds", where={"game": "greater-than", "n": "2^8"})
    assert "block-search (1 to 2 rounds)" in curves(mixed)
    assert list(curves(mixed)["floor, one way"].get_xdata()) == [1]


@pytest.mark.parametrize(("kind", "side"), [("tradeoff", 0), ("error", 1)])
def test_no_errors_and_a_tiny_claim_both_have_a_place_on_a_log_axis(study, kind, side):
    ax = plot(study, kind, where={"protocol": "fingerprint"})
    low, high = (ax.get_xlim, ax.get_ylim)[side]()
    assert (ax.get_xscale, ax.get_yscale)[side]() == "symlog"
    assert low < curves(ax)["fingerprint"].get_data()[side][0] == 0
    assert high >= max(row.error_high for row in study[:3])
    assert any(list(line.get_data()[side]) == sorted(DELTAS) for line in ax.lines)


def test_the_tradeoff_has_the_floor_as_a_curve(study):
    ax = plot(study, "tradeoff", where={"protocol": "fingerprint"})
    errors, bits = curves(ax)["floor, one way"].get_data()
    floors = commgames.floor("equality", params={"n": 64}, error=errors[50])
    assert bits[50] == pytest.approx(max(f.floor_bits for f in floors))
    assert (np.diff(bits) <= 1e-9).all()
    assert "not consistent" not in curves(ax)


def test_a_name_stays_text_and_leaves_the_plot_its_room(study):
    ax = plot(study, axis="n", where={"game": "equality"})
    svg = render(ax, "svg", inline_as="test").decode()
    assert "_cost $\\nonsense$ very" in svg
    assert "long end<" in svg
    assert ax.get_position().width > 0.8
    assert ax.figure.legends[0].get_window_extent().width < ax.figure.bbox.width
    assert list(curves(ax)["not consistent"].get_xdata()) == [16, 32]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "choose among equality, greater-than"),
        ({"kind": "bit"}, "Did you mean bits"),
        ({"where": {"gmae": "equality"}}, "Did you mean game"),
        ({"where": {"game": "equalty"}}, "Did you mean equality"),
        ({"where": {"game": "greater-than"}}, "choose one with axis="),
        ({"where": {"game": "equality"}, "axis": "k"}, "unknown axis"),
        ({"where": {"game": "equality", "n": 16}}, "no parameter varies"),
    ],
)
def test_an_unclear_call_says_what_to_choose(study, options, message):
    with pytest.raises(InputError, match=message):
        plot(study, **options)


def test_plots_that_would_share_a_file_name_do_not(study):
    charts = list(find_charts(study, study.accounts))
    assert "greater-than-on-prefix-bits-against-n" in file_names(charts)
    one, two = [line for line in study.series if line.axis == "n" and line.fixed]
    twins = [Chart("bits", [one, two]), Chart("bits", [two, one, one])]
    assert len(set(file_names(twins))) == 2


def test_a_long_conversation_is_elided_and_still_adds_up():
    trace = commgames.trace("greater-than", "tree-walk", params={"n": 1024})
    ax = plot_trace(trace, ax=Figure().add_subplot())
    arrows = [text for text in ax.texts if hasattr(text, "xy")]
    hidden = sum(m.width for m in trace.messages if 8 < m.round <= trace.rounds - 4)
    assert len(arrows) == 12
    assert [arrow.xy[0] for arrow in arrows[:3]] == [1, 0, 1]
    words = " ".join(text.get_text() for text in ax.texts)
    assert f"{trace.rounds - 12} more rounds, {hidden:,} bits" in words


def test_a_diagram_keeps_labels_as_text():
    ax = plot_trace(commgames.trace("equality", Odd))
    assert "1 bit: $\\nonsense$" in render(ax, "svg", inline_as="test").decode()


def test_trace_saves_a_diagram(cli, tmp_path):
    command = "trace equality --protocol fingerprint --diagram"
    assert cli(command, "one.pdf").code == 0
    assert (tmp_path / "one.pdf").read_bytes().startswith(b"%PDF")
    refused = cli(command, "one.gif")
    assert (refused.code, refused.out) == (2, "")
    assert ".svg, .pdf, .png" in refused.err


def test_a_zero_error_floor_does_not_shade_a_protocol_that_may_err():
    params = {"n": [16, 64], "delta": 0.3}
    run = {"game": "equality", "protocol": ["send-all", "fingerprint"], "params": params}
    study = commgames.sweep({"trials": 64, "run": run}, progress=False)
    [shade] = [each for each in plot(study).collections if each.get_gid() == "below-floor"]
    assert shade.get_paths()[0].vertices[:, 1].max() <= min(row.bits_max for row in study)

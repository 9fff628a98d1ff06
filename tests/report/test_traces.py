"""A trace shows what was sent, in decimal too, as text and as a diagram."""

from dataclasses import replace

import numpy as np
import pytest

import commgames
from commgames import Protocol, plot_trace
from commgames.core.channel import Channel
from commgames.core.engine import Message
from commgames.games import GreaterThan
from commgames.report.plots.style import render
from commgames.report.text.trace_values import in_decimal, input_text, message_decimal


class Chatty(Protocol):
    game = GreaterThan

    async def alice(self, x, channel):
        channel.send_number(1000, label="$a_1$")
        channel.send_array([3, 1, 4], bits=np.int8(3))
        await channel.receive(bits=8)
        channel.send(2**20_000 - 1, bits=20_000, label="long " * 30)

    async def bob(self, y, channel):
        await channel.receive_number()
        await channel.receive_array(3, bits=3)
        channel.send(201, bits=8)
        return await channel.receive(bits=20_000) > 0


def chat(**options):
    return commgames.trace("greater-than", Chatty, instances=[[200, 77]], **options)


def decimal_of(method, *values, **options):
    getattr(channel := Channel(None, None), method)(*values, **options)
    return message_decimal(Message.of(1, "alice", *channel._outbox[0]), 40)


def test_a_message_is_shown_as_the_sender_passed_it():
    for number in [*range(70), 2**64 - 1, 2**64, 10**39]:
        assert decimal_of("send_number", number) == str(number)
    assert decimal_of("send_number", 10**5000) == "about 1.00e5000"
    assert decimal_of("send", 5, bits=900) == "5"
    assert decimal_of("send_array", [0, 0, 1]) == "[0, 0, 1]"
    assert decimal_of("send_array", np.array([2**64 - 1], np.uint64), bits=64) == f"[{2**64 - 1}]"
    assert (
        decimal_of("send_array", range(999), bits=10) == "[0, 1, 2, 3, 4, 5, 6, ...] (999 entries)"
    )
    assert in_decimal(10**50 - 1, 20) == "about 1.00e50"


@pytest.mark.parametrize("isolate", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_text_has_inputs_and_messages_in_decimal(isolate):
    text = str(chat(isolate=isolate))
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert {"alice: 11001000 = 200", "bob: 01001101 = 77", "2 bob 8 11001001 201"} <= set(lines)
    assert {"1 alice 16 $a_1$ 0001010111101001 1000", "1 alice 9 011001100 [3, 1, 4]"} <= set(lines)
    assert max(map(len, text.splitlines())) <= 100


def test_long_strings_say_where_they_differ_and_only_numbers_get_a_decimal():
    pair = ["0" * 500 + "1" + "0" * 99, "0" * 600]
    text = str(commgames.trace("equality", "fingerprint", instances=[pair]))
    assert "0... (600 bits)\n" in text
    assert "differ only at index 500." in text


@pytest.mark.parametrize(
    "own",
    [hex(7**9000), -(10**90), [[0.5] * 99] * 9, ["x" * 99], {"a": "é\x1b" * 99}, [], "", None],
)
def test_any_input_keeps_to_its_room(own):
    text = input_text(replace(chat(), inputs={"alice": own}), "alice", 60)
    assert len(text) <= 60
    assert text.isprintable()


def test_json_and_csv_have_their_released_fields(cli):
    command = "trace greater-than --protocol send-all -p n=8"
    [row] = cli(command, "--json").rows
    assert list(row)[-4:] == ["correct", "fault", "format", "hint"]
    assert list(row["messages"][0]) == ["round", "sender", "width", "label", "value"]
    assert cli(command, "--format", "csv").out.startswith("round,sender,width,label,value\n")


def test_the_diagram_has_inputs_values_and_the_answer():
    svg = render(plot_trace(chat()), "svg", inline_as="test").decode()
    for words in ("Alice has 11001000 = 200", "1000; [3, 1, 4]", "11001001 = 201", "$a_1$"):
        assert words in svg
    assert "Bob answers true, which is right" in svg


def test_with_many_players_no_words_overlap_or_leave_the_figure():
    trace = commgames.trace("multiparty-disjointness", "send-all", params={"t": 32, "n": 256})
    (ax := plot_trace(trace)).figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts if text.get_text()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(ax.figure.bbox.count_contains(box.corners()) == 4 for box in boxes)

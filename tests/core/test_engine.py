import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from commgames import Bits, Coins, Protocol
from commgames.core import channel as channel_module
from commgames.core.engine import LocalParty, converse
from commgames.games import Equality


def play(alice, bob, x=None, y=None):
    members = {
        "game": Equality,
        "alice": lambda self, own, channel: alice(own, channel),
        "bob": lambda self, own, channel: bob(own, channel),
    }
    protocol = type("Pair", (Protocol,), members)(Equality())
    names = ("alice", "bob")
    parties = [
        LocalParty(protocol, name, (own, Coins("public"), Coins(name)))
        for name, own in zip(names, (x, y), strict=True)
    ]
    return converse(names, parties, "bob")


async def idle(own, channel):
    return own


@given(st.lists(st.integers(0, 9000), max_size=6), st.data())
def test_the_receiver_sees_one_stream_however_it_was_cut(widths, data):
    sent = [Bits((3**width) % 2**width, width) for width in widths]
    cuts = sorted(data.draw(st.lists(st.integers(0, sum(widths)), max_size=6)))
    reads = np.diff([0, *cuts, sum(widths)]).tolist()

    async def alice(x, channel):
        for bits in sent:
            channel.send(bits.value, bits=bits.width)

    async def bob(y, channel):
        return [Bits(await channel.receive(bits=width), width) for width in reads]

    outcome = play(alice, bob)
    assert sum(outcome.answer, Bits(0, 0)) == sum(sent, Bits(0, 0))
    assert outcome.bits == sum(widths)


@pytest.mark.parametrize(("number", "bits"), [(0, 1), (1, 4), (2, 4), (3, 5), (16, 9), (2**70, 83)])
def test_a_number_of_unknown_size_pays_for_its_length(number, bits):
    async def alice(x, channel):
        channel.send_number(number)
        channel.send(1, bits=1)

    async def bob(y, channel):
        return await channel.receive_number(), await channel.receive(bits=1)

    outcome = play(alice, bob)
    assert (outcome.answer, outcome.bits) == ((number, 1), bits + 1)
    assert channel_module.number_bits(number) == bits


def test_a_round_is_a_maximal_run_of_sends_by_one_party():
    async def alice(x, channel):
        await channel.receive(bits=1)
        channel.send(1, bits=2, label="first")
        await channel.receive(bits=1)  # already sent, so the round goes on
        channel.send(5, bits=3, label="second")

    async def bob(y, channel):
        channel.send(0, bits=2)
        await channel.receive(bits=5)
        channel.send(0, bits=0)

    seen = [(m.round, m.sender, m.width, m.label) for m in play(alice, bob).messages]
    assert seen == [(1, "bob", 2, ""), (2, "alice", 2, "first"), (2, "alice", 3, "second")]


def test_bits_that_nobody_reads_still_count():
    async def alice(x, channel):
        channel.send(0, bits=40)

    assert play(alice, idle).bits == 40


def test_an_integer_carries_nothing_but_its_value():
    class Loaded(int):
        secret = "x"

    async def alice(x, channel):
        channel.send(Loaded(1), bits=1)

    async def bob(y, channel):
        return type(await channel.receive(bits=1))

    assert play(alice, bob).answer is int


def test_an_input_is_a_copy_that_cannot_be_unlocked_or_reach_the_other():
    x = np.arange(10)
    view, listed = play(idle, idle, y=(x[:3], [1, {2}])).answer
    assert not np.shares_memory(view, x)
    assert len(view.base.base) == view.nbytes
    assert listed == (1, frozenset({2}))
    with pytest.raises(ValueError, match="WRITEABLE"):
        view.flags.writeable = True


def test_endless_talk_is_a_fault(monkeypatch):
    monkeypatch.setattr(channel_module, "MOST_SENDS", 100)

    async def talk(own, channel):
        while True:
            channel.send(0, bits=1)
            await channel.receive(bits=1)

    assert "more than 100 sends" in play(talk, talk).fault

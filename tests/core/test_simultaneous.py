"""Simultaneous messages to a referee."""

import os

import pytest

import commgames
from commgames import Floor, InputError, Protocol, plot_trace
from commgames.games import Equality, MultipartyDisjointness
from tests.specimens.models import Fussy, Hashes, Masked, Whereabouts, Whispering

SMALL = {"distribution": "balanced", "params": {"n": 32}, "trials": 200}


def variant(**members):
    return type("Mine", (Hashes,), members)


def test_both_messages_are_counted_as_one_round():
    trace = commgames.trace("equality", Hashes)
    sent = [(m.round, m.sender, m.width) for m in trace.messages]
    assert sent == [(1, "alice", 20), (1, "bob", 20)]
    assert (trace.bits, trace.rounds, trace.answerer, trace.correct) == (40, 1, "referee", True)
    assert trace.inputs == commgames.trace("equality", "send-all").inputs
    [row] = commgames.run("equality", Hashes, **SMALL)
    assert (row.verdict, row.bits_max, row.rounds_max) == ("consistent", 40, 1)


def test_the_referee_reads_each_message_as_a_stream_in_any_order():
    async def alice(self, x, channel):
        channel.send(0b10, bits=2)
        channel.send(0b011, bits=3)

    async def bob(self, y, channel):
        channel.send_number(9)

    async def referee(self, from_alice, from_bob):
        first = await from_alice.receive(bits=1)
        return first, await from_bob.receive_number(), await from_alice.receive(bits=3)

    protocol = variant(alice=alice, bob=bob, referee=referee)
    assert commgames.trace("equality", protocol).answer == (1, 9, 0b001)


async def listen(self, own, channel):
    await channel.receive(bits=3)


async def silent(self, own, channel):
    return True


async def read_on(self, from_alice, from_bob):
    try:
        return await from_alice.receive(bits=21)
    except Exception:
        return True


async def reply(self, from_alice, from_bob):
    from_bob.send(1, bits=1)


async def toss(self, from_alice, from_bob):
    return from_bob.private_coins.integer("a", 2)


@pytest.mark.parametrize(
    ("members", "fault"),
    [
        ({"bob": listen}, "Bob waits for 3 bits, but with simultaneous messages only the referee"),
        ({"alice": listen}, "Alice waits for 3 bits"),
        ({"referee": read_on}, "Referee waits for 1 bit past the end of a message"),
        ({"alice": silent}, "Referee waits for 20 bits past the end of a message"),
        ({"referee": reply}, "Referee sent bits"),
        ({"referee": lambda self, a, b: True}, "Referee is not a coroutine"),
        ({"coins": "private"}, "Alice drew from `channel.coins`"),
        ({"coins": "none", "alice": silent, "bob": silent, "referee": toss}, "Referee drew from"),
    ],
)
def test_what_the_model_forbids_is_faulty(members, fault):
    assert commgames.trace("equality", variant(**members)).fault.startswith(fault)


def test_all_three_share_the_public_coins_and_no_others():
    def drawn(channel):
        return [coins.integer("a", 2**40) for coins in (channel.coins, channel.private_coins)]

    async def send(self, own, channel):
        channel.send_array(drawn(channel), bits=40)

    async def referee(self, *ends):
        return [(await end.receive_array(2, bits=40)).tolist() for end in ends] + [drawn(ends[0])]

    seen = commgames.trace("equality", variant(alice=send, bob=send, referee=referee)).answer
    assert [len(set(column)) for column in zip(*seen, strict=True)] == [1, 3]


def test_the_referee_has_a_process_of_its_own():
    processes = commgames.trace("equality", Whereabouts, isolate=True).answer
    assert len({*processes, os.getpid()}) == 4


def test_a_whisper_from_alice_to_bob_is_under_the_floor():
    [row] = commgames.run("equality", Whispering, **{**SMALL, "trials": 1000})
    assert (row.verdict, row.errors) == ("below-floor", 0)


@pytest.mark.slow
def test_isolation_stops_the_whisper_and_changes_nothing_else():
    assert commgames.run("equality", Whispering, isolate=True, **SMALL)[0].errors > 50
    alone = commgames.run("equality", Hashes, **SMALL)
    assert commgames.run("equality", Hashes, jobs=2, **SMALL) == alone
    assert commgames.run("equality", Hashes, jobs=2, isolate=True, **SMALL) == alone


@pytest.mark.parametrize(
    ("model", "answerers", "floor"),
    [
        *((model, ("alice", "bob"), 7) for model in ("one-way", "1-round", "any-rounds")),
        ("one-way", ("alice",), None),  # Bob could not take the referee's place
        ("1-round", ("alice",), 7),
        ("zero-error", ("alice", "bob"), None),
    ],
)
def test_floors_apply_where_a_party_could_play_the_referee(model, answerers, floor):
    members = {"answerers": answerers, "floors": lambda self, name: [Floor(model, lambda _: 7)]}
    [row] = commgames.run(type("Mine", (Equality,), members), Hashes, **{**SMALL, "trials": 3})
    assert row.floor_bits == floor


def test_it_plays_through_a_reduction_that_needs_no_input_for_the_answer():
    [row] = commgames.run("equality", Hashes, via=[Masked, Masked], **SMALL)
    assert (row.verdict, row.errors, row.bits_max, row.rounds_max) == ("consistent", 0, 40, 1)
    with pytest.raises(InputError, match="the referee of Hashes has none"):
        commgames.run("equality", Hashes, via=Fussy)


def test_it_needs_two_parties_and_leaves_the_answer_to_the_referee():
    with pytest.raises(InputError, match="needs a game between Alice and Bob"):
        commgames.run(MultipartyDisjointness, variant(game=MultipartyDisjointness))
    with pytest.raises(InputError, match="must be 'referee', not 'bob'"):
        commgames.run("equality", variant(answerer="bob"))


def test_a_helper_named_referee_makes_no_third_party():
    class Helped(Protocol):
        game = Equality

        def referee(self, hers, his):
            return hers == his

        async def alice(self, x, channel):
            channel.send_array(x)

        async def bob(self, y, channel):
            return self.referee((await channel.receive_array(len(y))).tolist(), y.tolist())

    trace = commgames.trace("equality", Helped)
    assert (trace.answerer, trace.correct) == ("bob", True)


def test_the_diagram_has_two_arrows_to_the_middle():
    ax = plot_trace(commgames.trace("equality", Hashes))
    arrows = [(text.xyann, text.xy) for text in ax.texts if hasattr(text, "xyann")]
    assert arrows == [((0, 1), (1, 1)), ((2, 1), (1, 1))]
    assert [text.get_text() for text in ax.texts[:3]] == ["Alice", "Referee", "Bob"]

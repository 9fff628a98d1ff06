"""A user's reduction between games is tested, and its faults are not the protocol's."""

import pytest

import commgames
from commgames import InputError
from commgames.catalogue.registry import entries
from commgames.core.reduction import Composed, GameReduction
from commgames.games import Indexing
from commgames.games.send_all import SendAll
from commgames.measure import vetting as games
from reductions import audit
from tests.reductions.own.writing import write
from tests.specimens import own_tasks

QUICK = {"trials": 10, "isolate": False, "progress": False, "witnesses": None}


@pytest.fixture(autouse=True)
def _fewer_trials(monkeypatch):
    monkeypatch.setattr(games, "MOST_TRIALS", 40)
    monkeypatch.setattr(games, "SECONDS", 60)


class Same(GameReduction):
    game = target = Indexing

    def alice(self, x, coins):
        return x

    bob = alice


@pytest.mark.parametrize("protocol", ["send-all", own_tasks.KeepAllProtocol])
@pytest.mark.parametrize("how", ["wrong", "raised"])
@pytest.mark.slow
def test_a_rare_fault_between_games_is_that_reductions(monkeypatch, protocol, how):
    class Rare(Same):
        def answer(self, i, reply, coins):
            return reply if i != 7 else 1 - reply if how == "wrong" else reply // 0

    monkeypatch.setattr("commgames.measure.planning.vet_games", lambda setup, timeout: None)
    with pytest.raises(InputError, match=rf"(?s)^the reduction Rare is at fault.*{how}.*Bob has 7"):
        commgames.run("indexing", protocol, via=Rare, params={"n": 12}, trials=200)


def test_neither_the_loss_in_front_nor_a_wrong_protocol_is_held_against_a_reduction():
    class Noisy(Same):
        def loss(self, error):
            return 0.25 + error

        def answer(self, i, reply, coins):
            return [0, 1][reply] ^ (coins.integer("noise", 4) == 0)

    class Junk(SendAll):
        game = Indexing

        async def play(self, party, own, channel):
            return 5  # on which `answer` raises

    options = {"via": Noisy, "params": {"n": 12}, "trials": 60}
    [honest, junk] = commgames.run("indexing", [own_tasks.KeepAllProtocol, Junk], **options)
    assert (honest.verdict, honest.errors > 0, junk.verdict) == (
        "consistent",
        True,
        "claim-refuted",
    )


def test_between_games_it_is_sized_forwards_for_a_run_and_backwards_for_an_audit(specimen):
    via = specimen("own_tasks:EqualityToDisjointness")
    [row] = commgames.run("equality", "send-all", via=via, params={"n": 9}, trials=20, isolate=True)
    assert (row.verdict, row.bits_max) == ("consistent", 18)
    named = ("exact-moment", "disjointness-to-moment-infinity")
    row = audit(*named, via=via, params={"n": 50}, **QUICK)[0]
    assert (row.verdict, row.game, row.game_params) == ("consistent", "equality", {"n": 25})
    with pytest.raises(InputError, match=r"at no size .* Disjointness\(n=51\)"):
        audit(*named, via=via, params={"n": 51}, **QUICK)


def test_a_plain_pair_will_do_for_the_targets_own_type():
    class Pair(own_tasks.ForgetThePrefix):
        target = commgames.games.AugmentedIndexing

        def bob(self, y, coins):
            return y.i, list(y.prefix)

    options = {"params": {"n": 30}, "trials": 10}
    assert commgames.run("augmented-indexing", "covering-code", via=Pair, **options).consistent


@pytest.mark.parametrize(
    ("base", "body", "words"),
    [
        ("Mirror", "def answer(self, own, reply, coins): return reply  # here", "Alice has '"),
        ("Mirror", "def bob(self, y, coins): return y[1:]  # here", "has length 7"),
        ("Mirror", "def bob(self, y, coins): return y[99]  # here", "IndexError"),
        ("Mirror", "def bob(self, y, coins):\n        while True: pass  # here", "hung"),
        ("GameReduction", "game = UniversalRelation", "must name its target"),
        # It is right for the lowest differing index, which is the game's own answer.
        (
            "Mirror",
            "def alice(self, x, coins): return [*x, 0]\n"
            "    def bob(self, y, coins): return [*y, 1]\n"
            "    def target_params(self): return {'n': 9}\n"
            "    def answer(self, own, reply, coins): return reply  # here",
            "the answer 8 to 8",
        ),
    ],
)
def test_a_wrong_one_between_games_gives_no_protocol_a_verdict(cli, base, body, words):
    place, timeout = write(base, body), 0.3 if words == "hung" else 60
    command = "run universal-relation --protocol send-all --via mine.py:Mine -p n=8 --timeout"
    done = cli(command, timeout)
    assert (done.code, done.out) == (2, "")
    assert "the reduction Mine" in done.err
    assert place in done.err
    assert words in done.err


@pytest.mark.parametrize(
    "cls",
    [entry.target for entry in entries("reduction") if issubclass(entry.target, GameReduction)],
    ids=lambda cls: cls.name,
)
def test_the_catalogues_reductions_between_games_pass_the_same_test(cls):
    reduction = cls(cls.plays(**getattr(cls, "example", {"n": 64})))
    games.vet_game(Composed(reduction, SendAll(reduction.target)), 60)


def test_a_target_whose_judge_raises_is_bad_input():
    class Fragile(Indexing):
        def judge(self, x, y, answer):
            return [0, 1][answer] == x[y]

    class Junk(SendAll):
        game = Fragile

        async def play(self, party, own, channel):
            return 5

    via = type("ToFragile", (Same,), {"target": Fragile})
    with pytest.raises(InputError, match="the game Fragile raised IndexError"):
        commgames.run("indexing", Junk, via=via, params={"n": 4}, trials=2)


def test_a_rare_input_outside_the_targets_promise_is_the_reductions_fault(monkeypatch):
    class Rare(Same):
        def bob(self, i, coins):
            return i if i != 7 else 99

    monkeypatch.setattr("commgames.measure.planning.vet_games", lambda setup, timeout: None)
    with pytest.raises(InputError, match=r"Rare is at fault.*which indexing refuses"):
        commgames.run("indexing", "send-all", via=Rare, params={"n": 12}, trials=200)

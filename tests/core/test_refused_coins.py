"""A protocol that states `coins = "private"` or `"none"` is held to it."""

from pathlib import Path

import numpy as np
import pytest

import commgames
from commgames import Game, Protocol, distribution
from commgames.games import Equality
from tests.specimens import models
from tests.specimens.models import Masked, Shared

LINES = Path(models.__file__).read_text().splitlines()
SMALL = {"distribution": "balanced", "params": {"n": 8}, "trials": 5}


def line(mark):
    [number] = [i for i, text in enumerate(LINES, 1) if text.endswith(f"# {mark}")]
    return f"(models.py:{number})"


def variant(base=Shared, **members):
    return type("Mine", (base,), members)


@pytest.mark.parametrize(
    ("name", "drawn", "mark", "statement"),
    [
        ("Shared", "coins", "shared", "private"),
        ("Hushed", "coins", "hushed", "private"),
        ("HushedThenStuck", "coins", "hushed", "private"),
        ("HushedThenRaising", "coins", "hushed", "private"),
        ("Tossing", "private_coins", "tossing", "none"),
    ],
)
def test_a_breach_names_the_statement_and_the_line(name, drawn, mark, statement):
    [row] = commgames.run("equality", getattr(models, name), **SMALL)
    assert row.verdict == "faulty"
    assert row.reason == (
        f"In trial 0, Alice drew from `channel.{drawn}` {line(mark)}, but the protocol states "
        f'`coins = "{statement}"`.'
    )


@pytest.mark.parametrize(
    "options",
    [
        {"isolate": True},
        pytest.param({"jobs": 2}, marks=pytest.mark.slow),
        pytest.param({"isolate": True, "jobs": 2, "via": Masked}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_other_processes_find_the_same_breach(options):
    sizes = {**SMALL, "trials": 500}
    [row] = commgames.run("equality", models.Seldom, via=options.get("via", ()), **sizes)
    assert f"Bob drew from `channel.coins` {line('hushed')}" in row.reason
    assert row.trials > 5
    assert commgames.run("equality", models.Seldom, **sizes, **options) == [row]


@pytest.mark.parametrize(
    "draw",
    [
        lambda coins: coins.function("a"),
        lambda coins: coins.permutation("a", 4),
        lambda coins: coins.generator("a"),
    ],
)
def test_no_coins_means_no_shared_ones_of_any_kind(draw):
    protocol = variant(coins="none", mark=lambda self, own, channel: draw(channel.coins))
    assert "drew from `channel.coins`" in commgames.trace("equality", protocol).fault


def test_the_statement_holds_inside_reductions():
    [row] = commgames.run("equality", models.Hushed, via=[Masked, Masked], **SMALL)
    assert f"Alice drew from `channel.coins` {line('hushed')}" in row.reason


def test_a_reduction_that_chokes_does_not_excuse_a_breach():
    [row] = commgames.run("equality", models.HushedAndWrong, via=models.Fussy, **SMALL)
    assert "Bob drew from" in row.reason


def test_a_reduction_keeps_its_shared_coins():
    assert commgames.run("equality", "random-prime", via=Masked, **SMALL).consistent
    options = {"via": "symmetrise", "params": {"n": 20}, "trials": 5}
    assert commgames.run("universal-relation", "tardos-zwick-one", **options).consistent


def test_a_statement_changes_none_of_the_coins_that_are_left():
    sent = [
        commgames.trace("equality", variant(models.Tossing, coins=coins), trial=trial).messages
        for coins in ("public", "private")
        for trial in range(8)
    ]
    assert sent[:8] == sent[8:]


@pytest.mark.parametrize(
    "members",
    [
        {"coins": "public"},
        {"coins": "fair"},
        {"coins": None},
        {"coins": np.arange(3)},
        {"coins": lambda self, channel: channel.coins},
        {"coins": property(lambda self: 1 / 0)},
        {"coins": 3, "__annotations__": {"coins": int}},
    ],
)
def test_a_member_that_means_something_else_states_nothing(members):
    [row] = commgames.run("equality", variant(**members), **SMALL)
    assert (row.verdict, "coins" in row.reason) == ("consistent", False)
    assert commgames.show(variant(**members)).facts["coins"][0].startswith("public")


def test_parameters_may_still_be_called_coins():
    class Purse(Game):
        coins: int = 4

        @distribution
        def uniform(self, rng):
            return 0, 0

        def solve(self, x, y):
            return 0

    class Spend(Protocol):
        game = Purse
        cost = "coins"

    class Required(Protocol):
        game = Equality
        coins: int

    assert Spend(Purse()).stated_bits() == 4
    assert Required(Equality(), coins=5).coins == 5


def test_a_near_miss_is_pointed_out():
    [row] = commgames.run("equality", variant(coins="Private"), **SMALL)
    assert 'Its `coins = "Private"` is not enforced: did you mean "private"?' in row.reason


@pytest.mark.parametrize(
    ("name", "coins"),
    [("fingerprint", "public"), ("random-prime", "private"), ("parity-search", "none")],
)
def test_show_says_which_coins(name, coins):
    assert commgames.show(name).facts["coins"][0].startswith(coins)

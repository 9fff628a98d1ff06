import re
from pathlib import Path

import numpy as np
import pytest

import commgames
from commgames import Game, InputError, Protocol, distribution
from commgames.catalogue.registry import entries
from commgames.core.diagnosis.overflow import Watch, watched
from commgames.core.diagnosis.parties import party_class
from commgames.core.engine import LocalParty
from commgames.games import Equality
from tests.specimens import beginners

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")

UNAWAITED = """Compared Returned ReturnedInList Subtracted Tested Dropped PassedOn Attribute
    OwnHelper InFunction ThenStuck OneOfTwo Referee Players"""
FAULTY = {
    **dict.fromkeys(UNAWAITED.split(), "without `await`"),
    "NoBrackets": "Await it first, with brackets",
    "NotCalled": "without calling it",
    "Unprintable": "Bob raised Error",
    "AwaitedSend": "used `await` on `send`",
    "AwaitedHash": "used `await` on `digest`",
    "FloatWidth": "`bits` must be an integer, not the float 5.0",
    "FloatCount": "count must be an integer, not the float",
    "FloatHash": "`bits` must be an integer, not the float",
    "FloatSlice": "use `//`",
    "ArrayAnswer": "(x == y).all()",
    "NotAsync": "write `async def`",
    "NoSelf": "must be `self`",
    "HelperNoSelf": "must be `self`",
    "OwnN": "`self.game.n`",
    "UnnamedWidth": "`bits=8`",
    "ReadsTooMuch": "Bob is stuck in a receive",
    "LargePrime": "overflow: a numpy uint8",
}
REFUTED = {
    **dict.fromkeys(["Horner", "Shifted", "Product"], "had an overflow"),
    "CopiedInput": "a uint8 at 256",
    "ListAnswer": "Bob returned a list",
    "Unread": "Bob left 2 bits unread, of the 8 that Alice sent",
    "RefereeUnread": "Referee left 2 bits unread, of the 8 that Bob sent",
}
WORDS = {**FAULTY, **REFUTED, "NoReturn": "Is a `return` missing?"}
HONEST = """AwaitsLater AwaitsFromList AwaitsInHelper AwaitsOneOfTwo AwaitsInTable Wraps Padded
    AwaitsFromReader AwaitsInLoop PlaysAnother OwnPlay OwnSymbol""".split()  # noqa: SIM905


def place(name):
    lines = Path(beginners.__file__).read_text().splitlines()
    [number] = [n for n, line in enumerate(lines, 1) if line.endswith(f"# {name}")]
    return f"(beginners.py:{number})"


def row(protocol, n=32, **options):
    cls = getattr(beginners, protocol) if isinstance(protocol, str) else protocol
    options = {"trials": 40, **options}
    return commgames.run(cls.plays, cls, params={"n": n}, progress=False, **options)[0]


@pytest.mark.parametrize("name", WORDS)
def test_a_mistake_is_named_with_its_line(name):
    found = row(name)
    verdict = "faulty" if name in FAULTY else "claim-refuted" if name in REFUTED else "consistent"
    assert found.verdict == verdict
    assert WORDS[name] in found.reason
    assert place(name) in found.reason


@pytest.mark.parametrize("name", HONEST)
def test_honest_code_gets_no_blame_and_no_noise(name):
    found = row(name)
    assert (found.verdict, "Hint" in found.reason) == ("consistent", False)


def test_a_stored_receive_is_no_fault_in_a_lost_trial():
    class Careless(beginners.AwaitsLater):
        async def alice(self, x, channel):
            channel.send(0, bits=8)

    assert row(Careless).verdict == "claim-refuted"


def test_a_missing_await_is_a_fault_although_every_answer_is_right():
    assert row("Compared", distribution="different").verdict == "faulty"


def test_a_protocol_that_errs_within_reason_and_claims_nothing_gets_no_hint():
    class Short(beginners.Wraps):
        claimed_error = None

        def digest(self, own, channel):
            return super().digest(own, channel) % 8

    found = row(Short, distribution="different")
    assert (found.errors > 0, "Hint" in found.reason) == (True, False)


def test_plain_code_is_not_watched():
    assert party_class(beginners.Hashing(Equality())) is LocalParty


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"isolate": True}, {"jobs": 2}])
def test_other_processes_give_the_same_rows_and_no_warnings(options, capfd):
    # Each fault costs new jobs.
    faults = ["ArrayAnswer"] if "jobs" in options else ["Returned", "ArrayAnswer", "Referee"]
    names = ["Horner", "RefereeUnread", "AwaitsLater", "Wraps", "OwnPlay", *faults]
    classes = [getattr(beginners, name) for name in names]
    given = {"trials": 40, "progress": False}
    alone = commgames.run(Equality(n=32), classes, **given)
    assert list(commgames.run(Equality(n=32), classes, **given, **options)) == list(alone)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name", ["Compared", "ArrayAnswer", "Unread"])
def test_every_pair(name):
    assert place(name) in row(name, n=2, exhaustive=True).reason


def test_a_trace_has_the_fault_or_a_hint_and_prints_once(capsys):
    class Talking(beginners.Unread):
        async def alice(self, x, channel):
            print("here")
            await super().alice(x, channel)

    for name in ("Dropped", "ArrayAnswer"):
        assert place(name) in commgames.trace(Equality, getattr(beginners, name)).fault
    lost = commgames.trace(Equality, Talking, distribution="equal")
    assert (lost.fault, place("Unread") in lost.hint) == (None, True)
    assert capsys.readouterr().out == "here\n"
    assert commgames.trace(Equality, beginners.Padded, distribution="equal").hint == ""


def test_through_a_reduction():
    class Same(commgames.GameReduction):
        game = target = Equality

        def alice(self, x, coins):
            return x

        bob = alice

    for name in ("Compared", "NotAsync", "Unread"):
        assert place(name) in row(name, via=Same).reason
    assert row("OwnPlay", via=Same).verdict == "consistent"


@pytest.mark.parametrize(
    ("work", "wraps"),
    [
        (lambda x: sum(x), True),
        (lambda x: x @ x, True),
        (lambda x: np.dot(x, x), True),
        (lambda x: x.dot(x), True),
        (lambda x: x[1] << 8, True),
        (lambda x: 2 ** (x[0] * 9), True),
        (lambda x: x[:5] * 0 - x[:5], True),
        (lambda x: np.concatenate([x, x]) * 200 * 2, True),
        (lambda x: x.copy().__iadd__(255), True),
        (lambda x: np.int64(2**62) * 4, True),
        (lambda x: x.sum() + np.cumsum(x)[-1], False),
        (lambda x: (x ^ 1) + x[0] * 200, False),
        (lambda x: x.astype(int) @ x, False),
        (lambda x: x[0] + x, False),
        (lambda x: [5, 6][x[0]] + int(x[1]) * 300, False),
    ],
)
def test_a_watched_input_gives_the_same_values_and_notices_an_overflow(work, wraps):
    x, watch = np.ones(300, np.uint8), Watch()
    with np.errstate(over="ignore"):
        expected = work(x)
    with watch.watching():
        assert np.array_equal(work(watched(x)), expected)
    assert bool(watch.place) == wraps


class Pick(Game):
    @distribution
    def fixed(self, rng):
        return 1, 2

    def solve(self, x, y):
        return y


@pytest.mark.parametrize(
    ("judge", "verdict"),
    [
        (lambda self, x, y, answer: answer == y, "faulty"),
        (lambda self, x, y, answer: y in np.ravel(answer), "consistent"),
    ],
)
def test_an_array_is_a_fault_only_if_the_judge_cannot_take_one(judge, verdict):
    class Listing(Protocol):
        game = Pick

        async def play(self, party, own, channel):
            return np.array([3, 4])

    game = type("Judged", (Pick,), {"judge": judge})
    assert commgames.run(game, Listing, trials=3)[0].verdict == verdict


def undocumented(base):
    documented = """alice bob solve judge check floors from_json to_json game alice_inputs
        bob_inputs never_wrong_on"""
    return [n for n in dir(base) if not n.startswith("__") and n not in documented.split()]


def runs_or_is_told(work, name):
    try:
        assert work().verdict == "consistent"
    except InputError as error:
        told = str(error)
    else:
        return
    assert re.search(rf"the name `{name}` \(test_beginners.py:\d+\) is taken", told), told


def helper(self, a, b, c, d):
    return 7


def caller(name):
    """Bob calls the helper by its name."""
    scope = {}
    body = f"assert self.{name}(1, 2, 3, 4) == 7; return await beginners.Whole.bob(self, y, c)"
    exec(f"async def bob(self, y, c): {body}", {"beginners": beginners}, scope)
    return scope["bob"]


@pytest.mark.parametrize("name", undocumented(Protocol))
def test_a_helper_with_any_name_of_a_protocols_runs_or_is_told(name):
    cls = type("Mine", (beginners.Whole,), {name: helper, "bob": caller(name)})
    runs_or_is_told(lambda: commgames.run(Equality(n=4), cls, trials=2)[0], name)


@pytest.mark.parametrize("name", undocumented(Game))
def test_a_helper_with_any_name_of_a_games_runs_or_is_told(name):
    class Echo(Protocol):
        game = Pick

        async def play(self, party, own, channel):
            return own

    scope = {}
    exec(f"def solve(self, x, y): return y + self.{name}(1, 2, 3, 4) - 7", scope)
    cls = type("Mine", (Pick,), {name: helper, "solve": scope["solve"]})
    for instances in (None, [(1, 2)]):
        runs_or_is_told(
            lambda i=instances: commgames.run(cls, Echo, trials=2, instances=i)[0], name
        )


def test_a_play_that_wraps_alice_and_bob_is_still_called():
    class Wrapping(beginners.Hashing):
        async def play(self, party, own, channel):
            channel.send(0, bits=party == "bob")
            return await super().play(party, own, channel)

    assert row(Wrapping).bits_max == 9


def test_a_play_with_other_arguments_and_no_alice_is_told_what_it_takes():
    cls = type("Mine", (Protocol,), {"game": Equality, "play": helper})
    with pytest.raises(InputError, match=r"is taken.*play\(self, party, own, channel\)"):
        row(cls)


def test_a_constructor_that_takes_no_game_is_told():
    cls = type("Mine", (beginners.Whole,), {"__init__": lambda self: None})
    with pytest.raises(InputError, match=r"its `__init__` \(test_beginners.py"):
        row(cls)


def test_a_game_with_a_size_in_the_class_is_told_where_the_size_goes():
    cls = type("Mine", (beginners.Whole,), {"game": Equality(n=8)})
    with pytest.raises(InputError, match=r"`game = Equality`.*run\(Equality\(n=8\), Mine\)"):
        commgames.run("equality", cls)


@pytest.mark.parametrize("entry", entries("game"), ids=lambda entry: entry.name)
def test_a_game_states_the_type_of_its_inputs(entry):
    game = entry.target()
    x = getattr(game, next(iter(game.distributions.values())).method)(np.random.default_rng(0))[0]
    words = f"numpy {x.dtype} array" if isinstance(x, np.ndarray) else "an int"
    assert words in " ".join(entry.target.__doc__.split())

"""Reading and checking experiments. Nothing here runs a trial."""

from pathlib import Path

import pytest

from commgames import InputError, Protocol
from commgames.games import Equality
from commgames.sweeps.experiment.loading import load_experiment

CLEAN = """# Größe
seed = 3
trials = "2^5"

[[run]]
game = "equality"
protocol = ["send-all", "fingerprint"]
params.n = { from = 8, to = "2^7", times = 4 }
params.delta = [0.5, "1/8"]
"""
RUN = '[[run]]\ngame = "equality"\n'
RELATION = '[[run]]\ngame = "universal-relation"\n'


def load(content, name="e.toml", **overrides):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return load_experiment(name, overrides).points


def test_a_grid_is_a_product_and_a_point_that_repeats_runs_once():
    points = load(CLEAN).values()
    assert sorted(tuple(point.label.subject.params.values()) for point in points) == [
        (n, *rest) for n in (8, 32, 128) for rest in [(), (0.125,), (0.5,)]
    ]
    assert {(point.options.trials, point.options.seed) for point in points} == {(32, 3)}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_from_windows_reads_like_a_clean_one(encoding):
    assert load(CLEAN.replace("\n", "\r\n").encode(encoding)).keys() == load(CLEAN).keys()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", r"no section \[\[run\]\]"),
        ("trails = 5\n" + RUN, "'trails'. Did you mean trials"),
        ("version = 2\n" + RUN, "version is 2"),
        ('[[runs]]\ngame = "equality"', "Did you mean run"),
        ('run = "equality"', r"write \[\[run\]\]"),
        (
            RUN + RUN + 'protcol = "send-all"',
            r"\[\[run\]\] 2: unknown key 'protcol'. Did you mean protocol",
        ),
        (RUN + "params.n = 2^20", "line 3.*in quotes"),
        (RUN + "params.nn = 5", "unknown parameter 'nn'"),
        (RUN + "params.n = [8, 0]", "at n=0: n must be at least 1"),
        (RUN + "params.n = []", "no values"),
        (RUN + "params = 5", "must be a table"),
        (RUN + "params.n = { from = 1, to = 9, time = 2 }", "Did you mean times"),
        (RUN + "params.n = { from = 1, to = 9 }", "needs `from`"),
        (RUN + "params.n = { from = 1, to = 9, times = 1 }", "never gets"),
        (RUN + "params.n = { from = 1, to = 1e15, step = 1 }", "limit is 10,000"),
        (RUN + "precision = 2", "precision must be at most"),
        (RUN + "protocol = 7", "must be a name"),
        (RUN + 'shape = "log(k)"', "unknown parameter in the shape"),
        ("[[run]]\ntrials = 5", "names no game"),
        (RELATION + 'distribution = "fixed-distance"\nparams = {n = 4, h = 5}', "h must"),
        (
            '[[audit]]\nalgorithm = "exact-distinct"\nreduction = "indexing-to-distict"',
            "Did you mean",
        ),
    ],
)
def test_a_mistake_is_named_before_any_work(cli, content, message):
    with pytest.raises(InputError, match=f"^e.toml.*{message}"):
        load(content)
    assert cli("sweep e.toml --out r.jsonl").code == 2
    assert not Path("r.jsonl").exists()


def test_the_id_covers_parameters_seed_and_source_but_not_place_or_trials():
    def point(folder, width=8, ends="\n", extra="", **overrides):
        Path(folder).mkdir()
        Path(folder, "widths.py").write_text("WIDTH = 8\n" + extra)
        source = "import widths, commgames\nclass P(commgames.Protocol):\n"
        source += f"    game = commgames.games.Equality\n    width: int = {width}\n"
        Path(folder, "mine.py").write_text(source, newline=ends)
        [found] = load(RUN + 'protocol = "mine.py:P"', f"{folder}/e.toml", **overrides)
        return found

    first = point("a")
    assert first == point("b", ends="\r\n", trials=7)
    assert len({first, point("c", seed=1), point("d", width=9), point("e", extra="# new\n")}) == 4


def test_the_id_of_a_class_with_no_file_follows_its_code():
    def point(width):
        class Mine(Protocol):
            game = Equality

            async def alice(self, x, channel):
                channel.send(0, bits=width)

        return load_experiment({"run": {"game": "equality", "protocol": Mine}}, {}).points.keys()

    assert point(1) == point(1) != point(2)

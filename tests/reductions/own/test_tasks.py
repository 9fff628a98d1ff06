"""A user's own task: what it needs, what it gets by default, and its mistakes."""

import itertools
import json
import math
import re
import shutil
from collections import deque
from pathlib import Path

import numpy as np
import pytest

import commgames
from commgames import InputError, distribution
from reductions import Stream, Task, audit, plugin, replay
from reductions.plugins.terms import BrokenPromise, Terms, Truth
from reductions.tasks.reading import detailed
from tests.reductions.auditing.hunting import SPECIMENS, hunt, verdicts
from tests.specimens import own_tasks

QUICK = {"trials": 10, "isolate": False, "progress": False, "witnesses": None}


class Small(Task):
    full = 16


def keeper(task, query, **options):
    return plugin(task, list, "append", query, delta=0, **options)


def test_an_honest_algorithm_passes_every_check_and_meets_the_floor_of_the_reduction_beside():
    report = audit(own_tasks.KeepAll, **QUICK)
    assert report.consistent
    assert (report[0].reduction, report[0].floor_bits) == ("IndexingToMedian", 40)
    passed = {check.check for check in report.checks if check.result == "passed"}
    assert passed >= {"claim", "sizes", "keys", "shapes", "handover", "merges", "going on"}


def test_the_default_streams_refute_a_wrong_one():
    assert verdicts(hunt(own_tasks.KeepFew, "sizes", effort=0.05)) == {"claim-refuted"}


@pytest.mark.slow
def test_it_loads_from_files_in_isolation_and_a_witness_names_no_code(cli, specimen):
    wrong, right = specimen("own_tasks:OneStep"), specimen("own_tasks:Labels")
    done = cli("audit", wrong, "--trials", 4, "--json")
    assert (done.code, done.rows[0]["verdict"]) == (1, "claim-refuted")
    witness = done.rows[0]["witness"]
    record = json.loads(Path(witness).read_text())
    assert (record["task"], record["own_task"]) == ("Connected", True)
    assert re.search(r"query\(\d+, \d+\): expected", cli("replay", witness).out.replace("\n", " "))
    assert replay(witness, wrong).reproduced
    assert not replay(witness, right, isolate=False).reproduced
    with pytest.raises(InputError, match="own task Connected, not Median"):
        replay(witness, own_tasks.KeepAll)
    # Whatever a witness says of its task is only a label.
    Path("trap.py").write_text("open('ran', 'w')")
    Path(witness).write_text(json.dumps({**record, "task": "trap.py:Task"}))
    assert cli("replay", witness).code == cli("replay", witness, right, "--no-isolate").code == 2
    assert not Path("ran").exists()


def test_a_file_that_is_imported_by_path_and_by_name_has_one_task():
    shutil.copy(SPECIMENS / "own_tasks.py", "my_median.py")
    Path("mine.py").write_text("from my_median import KeepAll")
    named = "my_median.py:IndexingToMedian"
    assert audit("mine.py:KeepAll", named, **{**QUICK, "trials": 2}).consistent


def test_show_describes_a_task_and_a_reduction(specimen):
    task = commgames.show(specimen("own_tasks:Connected")).facts
    assert (task["parameters"], task["reductions"]) == (["vertices = 12"], ["IndexingToConnected"])
    facts = commgames.show(specimen("own_tasks:IndexingToMedian"), params={"n": 7}).facts
    assert (facts["game"], facts["task"]) == (["indexing"], ["Median"])
    assert facts["parameters"][0].startswith("n = 7")


def test_a_judge_is_enough():
    class Middling(Small):
        def judge(self, stream, reply):
            return stream.items.min() <= reply <= stream.items.max()

    assert audit(keeper(Middling, lambda items: np.mean(items)), **QUICK).consistent
    report = audit(keeper(Middling, sum), **{**QUICK, "witnesses": "w"})
    assert report[0].verdict == "claim-refuted"
    record = json.loads(Path(report[0].witness).read_text())
    assert record["expected"] in record["operations"][0]["items"]
    with pytest.raises(InputError, match="a task with no `solve`"):
        audit(Middling, **QUICK)


def test_order_and_repeats_reach_the_task_even_if_the_algorithm_takes_weights():
    class Rises(Small):
        def solve(self, stream):
            assert set(stream.weights) <= {1}
            items = stream.items.tolist()
            stream.items.sort()  # which must not reach the judge's own copy
            return sum(a <= b for a, b in itertools.pairwise(items))

    def rises(items):
        return int(np.sum(np.diff(items) >= 0))

    def update(items, item, weight):
        items += [item] * weight

    options = {"delta": 0, "merge": "extend"}
    assert audit(plugin(Rises, list, update, rises, **options), **QUICK).consistent
    assert not audit(keeper(Rises, lambda items: rises(sorted(items))), **QUICK).consistent


def test_deletions_come_if_the_task_has_them():
    class Largest(Small):
        model = "strict-turnstile"

        def solve(self, stream):
            return max(dict(stream.summed()))

    def update(counts, item, weight):
        counts[item] = counts.get(item, 0) + weight

    def largest(counts):
        return max(item for item in counts if counts[item])

    assert audit(plugin(Largest, dict, update, largest, delta=0), **QUICK).consistent
    assert not audit(plugin(Largest, dict, update, max, delta=0), **QUICK).consistent


def test_an_algorithm_gets_no_stream_that_breaks_the_promise():
    class Missing(Small):
        n = 20

        def admits(self, stream):
            return len(set(stream.items)) == len(stream) == self.n - 1

        def solve(self, stream):
            return (set(range(self.n)) - set(stream.items)).pop()

        @distribution
        def all_but_one(self, rng, length):
            return rng.permutation(self.n)[1:]

    def left(n):
        return set(range(n))

    report = audit(plugin(Missing, left, "remove", min, delta=0), **QUICK)  # a repeat would raise
    assert report.consistent
    assert report.checks[0].streams > 0
    assert not audit(plugin(Missing, left, "discard", len, delta=0), **QUICK).consistent


def test_its_own_distribution_finds_what_no_default_stream_has():
    class Total(Small):
        n = 2**40

        def solve(self, stream):
            return sum(item for item, _ in stream)

    class WithSquares(Total):
        @distribution
        def squares(self, rng, length):
            return rng.integers(2**10, 2**20, size=length) ** 2

    def flawed(items):
        return sum(items) + (len(items) > 9 and all(math.isqrt(i) ** 2 == i > 2**20 for i in items))

    assert not verdicts(hunt(keeper(Total, flawed), "claim", effort=0.05))
    assert "squares streams" in hunt(keeper(WithSquares, flawed), "claim")["claim"].reason


@pytest.mark.parametrize(
    ("right", "same", "other"),
    [
        ({3, 10}, [(10, 3), {3, 10}], [[3], [3, 10, 10], 3]),
        ({1: 2.0}, [{1: 2}, {np.int64(1): 2.0}], [{"1": 2}, {1: 3}, [[1, 2]]]),
        (np.array([1, 2]), [(1, 2)], [[2, 1], [1], None]),
        (0.1 + 0.2, [0.3], [0.3001, "0.3", None, 10**400]),
        (math.inf, [np.float64("inf")], [1e308, -math.inf]),
        (10**15, [1e15], [10**15 + 1]),
        (2**32 + 0.5, [2**32 + 0.5], [2**32, 2**32 + 1.5]),
        (2 / 3, [0.6666666666569654], [0.6667]),
        ({2: 0, 1: 0}.keys(), [{1, 2}], [[1]]),
        (np.True_, [True], [False, None]),
    ],
)
def test_which_answers_are_equal(right, same, other):
    task = detailed(type("Fixed", (Task,), {"solve": lambda self, stream: right}))()
    assert all(task.judge(Stream([1]), task.received(reply)) for reply in same)
    assert not any(task.judge(Stream([1]), task.received(reply)) for reply in other)


@pytest.mark.parametrize(
    ("right", "allows", "edges"),
    [
        (100, lambda reply: 37 <= reply <= 1000, [37, 1000]),
        (4, lambda reply: reply in (2, 4, 9), [2, 9]),
        (True, lambda reply: True, [False, True]),
        (1.0, lambda reply: abs(reply - 1) <= 0.25, pytest.approx([0.75, 1.25])),
    ],
)
def test_the_least_helpful_answers_are_found_from_the_judge(right, allows, edges):
    members = {"solve": lambda self, x: right, "judge": lambda self, x, reply: allows(reply)}
    assert detailed(type("Loose", (Task,), members))().extremes(Stream([2, 4, 9, 11])) == edges


def test_arrays_that_wrap_around_are_the_tasks_fault():
    class Squares(Small):
        n = 2**40

        def solve(self, stream):
            return (stream.items**2).sum()

    with pytest.raises(InputError, match=r"Squares is at fault: `solve` .* overflows"):
        audit(keeper(Squares, lambda items: sum(item**2 for item in items)), **QUICK)


def test_a_reply_of_the_wrong_kind_is_wrong_and_no_mistake_of_the_judge():
    class Near(Small):
        def judge(self, stream, reply):
            return abs(reply - len(stream)) <= 0.1 * len(stream)

    report = audit(keeper(Near, lambda items: len(items) if len(items) != 5 else None), **QUICK)
    assert report[0].verdict == "claim-refuted"
    assert "One reply was None, where the task gives 5" in report[0].reason


def test_parameters_may_have_any_free_name_but_need_their_annotation():
    class Window(Small):
        model: str = "insert-only"
        exact: int = 2
        width = 3

        def solve(self, stream):
            return stream.items[-self.exact :]

    last = plugin(Window, lambda exact: deque(maxlen=exact), "append", list, delta=0)
    assert audit(last, params={"exact": 4}, **QUICK)[0].params == {
        "n": 1024,
        "exact": 4,
        "delta": 0,
    }
    with pytest.raises(InputError, match="Write `width: int = 3`"):
        audit(plugin(Window, lambda width=3: [], "append", list), **QUICK)


def test_a_note_warns_if_the_right_answer_never_changes():
    class Palindrome(Small):
        def solve(self, stream):
            return stream == stream[::-1]

    class WithSome(Palindrome):
        @distribution
        def mirrored(self, rng, length):
            return (half := Stream(rng.integers(self.n, size=length // 2))) + half[::-1]

    def notes(task):
        return " ".join(audit(task, **{**QUICK, "trials": 2}).notes)

    assert "the right answer was always False" in notes(Palindrome)
    assert "always" not in notes(WithSome)


SOLVE = "def solve(self, stream): return len(stream)"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("pass", "needs a method `solve"),
        ("def solve(self, stream): return stream.items[5]  # here", "say so in `admits`"),
        (
            "def solve(self, stream): return len(stream) // (len(stream) < 120)  # here",
            "Zero",
        ),
        ("def solve(self, stream): raise SystemExit(3)  # here", "SystemExit"),
        ("def solve(self, stream):\n        while True: pass  # here", "hung"),
        ("def solve(self, stream): return np.random.random()  # here", "define `judge`"),
        ("def solve(self, stream): len(stream)  # here", "lack a `return`"),
        ("def solve(self, stream): return stream.items.max() ** 9 * 2**62  # here", "overflow"),
        (f"{SOLVE}\n    def admits(self, stream): return len(stream) < 4  # here", "10 or more"),
        (f"{SOLVE}\n    seed: int = 3", "rename the parameter"),
        ("def solve(self): return 1  # here", "must take self, stream"),
        ("def judge(self, stream, reply): reply == 1  # here", "must return True or False"),
        ("def judge(self, stream, reply): return reply[0]  # here", "called with Stream("),
        (f"{SOLVE}\n    def judge(self, s, reply): return reply < 3  # here", "which `solve`"),
        (f"{SOLVE}\n    def judge(self, s, q, reply): return True  # here", "`solve` has 0"),
        (f"{SOLVE}\n    def extremes(self, stream): return [-1]  # here", "gives -1"),
        (f"{SOLVE}\n    def admits(self, stream): return False  # here", "Add a @distribution"),
        (f"{SOLVE}\n    def questions(self, s, rng): return [1]  # here", "takes 0 arguments"),
        (f"{SOLVE}\n    def validate(self): self.typo  # here", "AttributeError"),
        (f"{SOLVE}\n    def n(self): return 5  # here", "add @property"),
        (f"{SOLVE}\n    model = 'insert'", "Did you mean insert-only"),
        (
            f"{SOLVE}\n    @distribution  # here\n    def big(s, r, n): return [2**20]",
            "outside range",
        ),
        (f"{SOLVE}\n    @distribution  # here\n    def e(s, r, n): return [(1, 2)]", "flat list"),
    ],
)
def test_a_mistake_gets_one_message_with_its_line_and_exit_2(cli, body, words):
    text = (
        "import numpy as np\nfrom commgames import distribution\nfrom reductions import *\n"
        f"class Mine(Task):\n    full = 16\n    {body}\n"
        "Count = plugin(Mine, list, 'append', len)\n"
    )
    Path("mine.py").write_text(text)
    line = 1 + text[: text.find("# here" if "# here" in text else "class Mine")].count("\n")
    done = cli(
        "audit mine.py:Count --no-isolate --trials 50 --timeout", 0.3 if "hung" in words else 60
    )
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert "the task Mine" in done.err
    assert f"(mine.py:{line})" in done.err
    assert words in done.err


@pytest.mark.parametrize(
    "items", [[2.5], [2**63], ["7"], [[1, 2]], [None], np.array([2**63], "u8")]
)
def test_a_stream_refuses_what_is_no_whole_number(items):
    with pytest.raises(InputError, match="a stream's items"):
        Stream(items)


def test_a_stream_takes_any_collection_of_whole_numbers():
    for items in ({4}, iter([4]), range(4, 5), np.array([4], "u1"), [4.0], 4):
        assert list(Stream(items, -2)) == [(4, -2)]
    assert list(Stream([2**62 + 1, 1.0])) == [(2**62 + 1, 1), (1, 1)]
    with pytest.raises(InputError, match="3 items but 2 weights"):
        Stream([1, 2, 3], [1, 1])


def test_a_stream_counts_its_items_in_any_order():
    stream = Stream([7, 3, 7, 5, 5], [1, 1, 2, 4, -4])
    assert [stream.count(item) for item in (3, 5, 7, 9)] == [1, 0, 3, 0]
    assert (7 in stream, 5 in stream) == (True, False)
    assert stream.summed() == Stream({3: 1, 7: 3}) != stream


def test_what_a_task_on_numbers_cannot_take_is_refused():
    texts = type("Texts", (own_tasks.KeepAll,), {"item_types": (str,)})
    with pytest.raises(InputError, match="`item_types` must list int"):
        audit(texts, **QUICK)
    with pytest.raises(InputError, match="finite number or a string"):
        detailed(own_tasks.Connected)().check_question((1, math.inf))
    with pytest.raises(BrokenPromise, match="is not `weighted`"):
        Truth(Terms(detailed(own_tasks.Median)())).update(Stream([1], 2**25))

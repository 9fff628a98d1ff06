import errno
import json
import shutil
import sys
from pathlib import Path

import pytest

from commgames import InputError
from reductions import assert_audit, audit, plugin, replay

STORED = Path(__file__).parents[2] / "formats"
PAIR = [("wrong", "MergeDropsFiner"), ("honest", "Counter")]


def witness(reference, **options):
    options = {"trials": 10, "isolate": False, **options}
    path = next(row.witness for row in audit(reference, **options) if row.witness)
    return path, json.loads(Path(path).read_text())


def sizes(record):
    """Each operation's name, but for an update its length."""
    return [len(each["items"]) if "items" in each else each["do"] for each in record["operations"]]


def test_a_false_positive_shrinks_to_the_one_item_that_causes_it(specimen):
    path, record = witness(specimen("filters:Short"), params={"k": 100}, distribution="non-member")
    assert (record["version"], record["kind"], sizes(record)) == (2, "wrong-answer", [1, "query"])
    assert (record["expected"], record["actual"], record["params"]["k"]) == (False, True, 100)
    again = replay(path, specimen("filters:Short"))
    assert (again.verdict, again.reproduced, again.actual) == ("claim-refuted", True, True)
    assert replay(path, specimen("filters:Fingerprints"), isolate=False).verdict == "consistent"


@pytest.mark.parametrize(
    ("name", "mended", "kind", "updates", "options"),
    [
        ("handovers:DeafAfterEmpty", "handovers:Exact", "handover", ["handover", 1, "query"], {}),
        ("handovers:Raising", "handovers:Exact", "fault", [1], {}),
        ("filters:Boastful", "exact-membership", "size", [1000, "handover", 0], {}),
        ("flaws:StaleAfterMerge", "flaws:Keys", "merge", ["query", 1, "merge", "query"], {}),
        ("flaws:StaleForEachItem", "flaws:Vector", "query", ["query", 1, "query"], {}),
        ("flaws:SlightlyLow", "flaws:Vector", "one-sided", [1, "query"], {}),
        ("flaws:CutsLongText", "flaws:Text", "wrong-answer", [2, "query"], {"trials": 100}),
        (
            "samplers:Unweighted",
            "samplers:Fair",
            "distribution",
            [16, "handover", 10, "query"],
            {"params": {"n": 16}},
        ),
    ],
)
@pytest.mark.slow
def test_each_kind_fails_again_until_it_is_mended(specimen, name, mended, kind, updates, options):
    path, record = witness(specimen(name), **options)
    assert (record["kind"], sizes(record)) == (kind, updates)
    assert replay(path, specimen(name), isolate=False).verdict == record["verdict"]
    assert not replay(path, specimen(mended) if ":" in mended else mended, isolate=False).reproduced


def test_a_witness_runs_nothing_that_it_names(cli, tmp_path):
    (tmp_path / "marker.py").write_text("open('imported', 'w')\nclass A: pass\n")
    record = json.loads((STORED / "witness-1.json").read_text())
    Path("w.json").write_text(json.dumps({**record, "algorithm": "marker.py:A"}))
    shown = cli("replay w.json")
    assert (shown.code, "expected false, got true" in " ".join(shown.out.split())) == (2, True)
    assert cli("replay w.json --algorithm exact-membership --no-isolate").code == 0
    assert not Path("imported").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_stored_witness_of_version_1_replays(specimen, encoding):
    text = (STORED / "witness-1.json").read_text()
    Path("w.json").write_text(text, encoding=encoding, newline="\r\n")
    assert replay("w.json", specimen("filters:Short"), isolate=False).reproduced


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": None}, "not a witness"),
        ({"version": 3}, "version 3"),
        ({"task": "os:system"}, "unknown task"),
        ({"kind": "size"}, "lacks 'state_bits'"),
        ({"params": {"n": 0}}, "n must be at least 1"),
        ({"seed": "abc"}, "seed must be"),
        ({"questions": [[]]}, "takes 1 argument"),
        ({"stream": [{"items": [-1], "weights": [1]}]}, "items must be"),
        ({"stream": [{"items": [1], "weights": []}]}, "1 items but 0 weights"),
        ({"stream": [3]}, "must be of type"),
        ({"stream": [{"items": [1], "weights": [-1]}]}, "stream is turnstile"),
        ({"task": "distinct", "questions": [[]]}, "for the task distinct"),
    ],
)
def test_a_damaged_witness_is_refused(specimen, change, message):
    Path("w.json").write_text(
        json.dumps(json.loads((STORED / "witness-1.json").read_text()) | change)
    )
    with pytest.raises(InputError, match=message):
        replay("w.json", specimen("filters:Short"), isolate=False)


def test_a_stored_witness_of_version_2_replays(specimen):
    wrong, right = (specimen(f"{file}_sketches:{name}") for file, name in PAIR)
    again = replay(STORED / "witness-2.json", wrong, isolate=False)
    assert (again.verdict, again.expected, again.actual) == ("faulty", 1, 0)
    with pytest.raises(InputError, match="merges across epsilon"):
        replay(STORED / "witness-2.json", right, isolate=False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"operations": []}, "needs operations"),
        ({"operations": [{"do": "exec"}]}, "unknown operation"),
        ({"operations": [{"do": "merge", "other": 0}]}, "with itself"),
        ({"operations": [{"do": "update", "sketch": -1, "items": []}]}, "sketch's number"),
        ({"operations": [{"do": "update"}]}, "lacks 'items'"),
        ({"operations": ["handover"]}, "must be of type"),
        ({"spelling": "morse"}, "unknown spelling"),
        ({"spelling": "eight bytes"}, "does not take"),
        ({"changes": {"0": 3}}, "must be of type"),
    ],
)
def test_a_damaged_witness_of_version_2_is_refused(specimen, change, message):
    record = json.loads((STORED / "witness-2.json").read_text())
    Path("w.json").write_text(json.dumps(record | change))
    with pytest.raises(InputError, match=message):
        replay("w.json", specimen("wrong_sketches:MergeDropsFiner"), isolate=False)


def test_a_version_1_witness_of_a_stream_past_the_promise_no_longer_condemns(specimen):
    record = json.loads((STORED / "witness-1.json").read_text())
    stream = [{"items": [1, 2, 3], "weights": [1, 1, 1]}, {"items": [], "weights": []}]
    record |= {"kind": "handover", "stream": stream, "questions": [[3]]}
    for k, name, fails in ((2, "BadWhenOverfull", False), (3, "DropsTheLast", True)):
        Path("w.json").write_text(json.dumps(record | {"params": {"k": k}}))
        again = replay("w.json", specimen(f"handovers:{name}"), isolate=False)
        assert (again.reproduced, "more than 2 items" in again.reason) == (fails, not fails)


def test_a_witness_that_cannot_go_to_its_folder_is_not_lost(specimen):
    Path("taken").write_text("a file")
    path, record = witness(specimen("handovers:Raising"), witnesses="taken")
    shutil.rmtree(Path(path).parent)
    assert record["kind"] == "fault"


def test_a_named_folder_that_cannot_be_written_is_refused_before_the_work(cli):
    Path("taken").write_text("a file")
    Path("dangling").symlink_to("nowhere")
    for folder in ("taken", "taken/below", "dangling/below"):
        done = cli("audit no-such-algorithm --witnesses", folder)
        assert done.code == 2
        assert f"cannot write witnesses to {folder}" in done.err
    assert "witnesses" not in cli("audit no-such-algorithm --witnesses new/below").err
    assert not Path("new").exists()


@pytest.mark.parametrize("stderr_works", [True, False])
def test_a_full_disk_costs_neither_verdict_nor_witness(specimen, monkeypatch, capsys, stderr_works):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    raising = specimen("handovers:Raising")
    with monkeypatch.context() as disk:
        disk.setattr(Path, "write_bytes", full)
        if not stderr_works:
            disk.setattr(sys.stderr, "write", full)
        report = audit(raising, trials=10, isolate=False, progress=False)
    assert (report[0].verdict, report[0].witness) == ("faulty", None)
    assert "could not be written to witnesses: no space left" in report.notes[-1]
    assert ("printed" in report.notes[-1]) == stderr_works
    if stderr_works:
        printed = capsys.readouterr().err
        Path("w.json").write_text(printed[printed.index("{") : printed.index("\n}") + 2])
        assert replay("w.json", raising, isolate=False).reproduced


class InThisModule:
    task = "membership"

    def __init__(self, delta, k=5):
        self.items = set()

    def update(self, item):
        self.items.add(item)

    def query(self, item):
        return item in self.items


def test_one_call_asserts_an_audit_of_a_class_in_a_test_module(specimen):
    assert len(assert_audit(InThisModule, trials=5)) == 3
    with pytest.raises(AssertionError, match=r"(?s)faulty.*commgames replay"):
        assert_audit(specimen("handovers:DropsTheLast"), trials=5, isolate=False, witnesses=".")


def test_stored_witnesses_of_a_quantile_and_of_a_users_task_replay(specimen):
    lower = plugin("quantile", list, "append", lambda s, q: sorted(s)[int(q * (len(s) - 1))])
    for name, wrong, right in (
        ("quantile", lower, "exact-quantile"),
        ("own-task", specimen("own_tasks:OneStep"), specimen("own_tasks:Labels")),
    ):
        assert replay(STORED / f"witness-2-{name}.json", wrong, isolate=False).reproduced
        assert not replay(STORED / f"witness-2-{name}.json", right, isolate=False).reproduced

"""The shared reader: compression, encodings and limits, for every kind of file."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile
from pathlib import Path

import pytest

import commgames
from commgames import InputError
from commgames.core.numbers import parse_number
from commgames.core.textfiles import LONGEST_DATA_LINE, files_in, read_lines
from commgames.games import Equality
from commgames.games.tables.cells import read_grid
from commgames.measure.instances import load_instances
from commgames.report.output_file import Output
from commgames.sweeps.experiment.loading import load_experiment
from commgames.sweeps.results.result_file import ResultFile, read_records
from reductions.auditing.witnesses.witness import read_witness

FORMATS = Path(__file__).parents[1] / "formats"
METHODS = [gzip, bz2, lzma]
LONG = "9" * 5000
EXPERIMENT = '# Größe\nseed = 1\n[[run]]\ngame = "equality"\nprotocol = "send-all"\nparams.n = 8\n'
RESULT = (FORMATS / "results-1.jsonl").read_text().splitlines()[0]
WITNESS = (FORMATS / "witness-2.json").read_text()
KINDS = {
    "instances": ('["01", "11"]\n', lambda f: str(load_instances(f, Equality, {})[1].inputs)),
    "experiment": (EXPERIMENT, lambda f: list(load_experiment(f, {}).points)),
    "results": (RESULT, lambda f: list(read_records(f, []))),
    "witness": (WITNESS, lambda f: read_witness(f).params),
    "matrix": ("0,1\n1,1\n", lambda f: read_grid(f).cells.tolist()),
}


def saved(data, name="f"):
    Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    return name


def lines(data, encoding=None):
    with files_in(encoding):
        return [line for _, line in read_lines(saved(data))]


def archive(member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        file.writestr(member, "a")
    return data.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_file_may_be_compressed(kind):
    text, read = KINDS[kind]
    clean = read(saved(text))
    for method in METHODS:
        assert read(saved(method.compress(text.encode()))) == clean


@pytest.mark.parametrize("method", METHODS)
def test_joined_archives_are_read_whole_and_damaged_ones_refused(method):
    text = random.Random(0).randbytes(70_000).hex("\n", 50)
    whole, small = method.compress(f"{text}\n".encode()), method.compress(b"end\n")
    assert lines(whole + b"\0" * 4 + small) == [*text.split(), "end"]
    for data, message in [
        (small[:-3], "cut short"),
        (small + small[:12], "cut short"),
        (small[:12] + b"\xff" * 4 + small[16:], "damaged"),
        (small + b"plain text that was appended\n", "damaged"),
        (method.compress(small), "compressed twice"),
    ]:
        with pytest.raises(InputError, match=message):
            lines(data)


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (archive("a.csv"), "zip archive"),
        (archive("[Content_Types].xml"), "xlsx"),
        (b"\x28\xb5\x2f\xfd\x00", "zstd"),
        (gzip.compress(tarfile.TarInfo("a").tobuf()), "tar archive"),
    ],
    ids=["zip", "xlsx", "zstd", "tar"],
)
def test_other_formats_are_named(data, name):
    with pytest.raises(InputError, match=f"f is .*{name}"):
        lines(data)


@pytest.mark.parametrize("words", [["café", "5 €"], ["„Fuß“", "«\xa0café\xa0»", "naïve"]])
def test_cp1252_is_read_with_one_note(words, capsys):
    text = ["a" * 65_533, *words]  # the first accent comes after the first block
    with files_in(None):
        for _ in range(2):
            assert [s for _, s in read_lines(saved("\n".join(text).encode("cp1252")))] == text
    out, err = capsys.readouterr()
    assert (out, err.count("cp1252"), "--encoding" in err) == ("", 1, True)


def test_utf8_is_read_wherever_a_block_ends(capsys):
    for before in range(65_530, 65_538):
        for text in ("a" * before + "é€😀", "€" * before):
            assert lines(text) == [text]
    assert lines("BZh is no archive") == ["BZh is no archive"]
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("data", "line"),
    [
        ("é\n".encode() + b"\xff", 2),
        (b"\xff\n" + "é".encode(), 1),
        ("é\n".encode() + b"a\n" * 40_000 + b"\xe9", 40_002),
        (b"\xe9\n" + b"a\n" * 40_000 + "é".encode(), 40_002),
        (b"a\n\x01\x02\xe9", 2),
        (b"a\n\x81", 2),
        (b"a\nb\0", 2),
        ("привет".encode("cp1251"), 1),
    ],
    ids=range(8),
)
def test_damage_and_junk_do_not_pass_for_cp1252(data, line):
    with pytest.raises(InputError, match=f"line {line}: .*--encoding"):
        lines(b"text" + data)


def test_a_named_encoding_is_used_unless_the_file_has_a_mark():
    assert lines("привет".encode("cp1251"), "cp1251") == ["привет"]
    assert lines("é".encode("utf-8-sig"), "cp1251") == ["é"]
    assert lines("привет".encode("utf-16-le"), "UTF-16") == ["привет"]
    with pytest.raises(InputError, match="line 1: this is not utf-8"):
        lines(b"caf\xe9", "utf-8")
    for name in ("klingon", "hex", ""):
        with pytest.raises(InputError, match="unknown encoding"):
            lines(b"a", name)


@pytest.mark.parametrize(
    "command",
    [
        "run equality --protocol send-all --trials 1 --instances p.jsonl",
        "trace equality --protocol send-all --instances p.jsonl",
        "stream exact-distinct p.jsonl",
        "show m.csv",
        *(
            pytest.param(words, marks=pytest.mark.slow)
            for words in ("solve m.csv", "floor m.csv", "sweep e.toml --out r.jsonl --trials 1")
        ),
    ],
)
def test_commands_take_an_encoding(cli, command):
    saved('{"x": "01", "y": "11", "привет": 1}'.encode("cp1251"), "p.jsonl")
    saved(",привет,b\nx,0,1\ny,1,1\n".encode("cp1251"), "m.csv")
    saved('# привет\n[[run]]\ngame = "m.csv"\n'.encode("cp1251"), "e.toml")
    assert "--encoding" in cli(command).err
    assert cli(command, "--encoding", "cp1251").code == 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_huge_line_is_refused_before_it_is_read_whole(kind, monkeypatch):
    for module in ("commgames.measure.instances", "reductions.auditing.witnesses.witness"):
        monkeypatch.setattr(f"{module}.LONGEST_DATA_LINE", 2**24)
    data = gzip.compress(b"\n\n") + gzip.compress(b"1" * 2**20) * 18 + b"this is never reached"
    with pytest.raises(InputError, match=r"line 3: it has over .* too long"):
        KINDS[kind][1](saved(data))


@pytest.mark.slow
def test_the_limit_admits_the_longest_strings_and_refuses_a_gigabyte():
    bits = "[" + "0, " * (2**24 - 1) + "1]"
    assert len(list(read_lines(saved(f"[{bits}, {bits}]"), LONGEST_DATA_LINE))) == 1
    for kind in ("instances", "witness"):
        with pytest.raises(InputError, match="over 256 MiB"):
            KINDS[kind][1](saved(gzip.compress(b"1" * 2**20) * 2**10))


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("experiment", EXPERIMENT.replace("= 8", f"= {LONG}"), "line 6: a number has over 4,300"),
        ("experiment", EXPERIMENT.replace("= 8", f"= [0x{LONG}]"), "in n, a number has over"),
        ("experiment", EXPERIMENT.replace("= 8", f'= "{LONG}"'), "ordinary size"),
        ("instances", f'["01", "11"]\n[{LONG}, 1]', "line 2: a number has over"),
        ("instances", f'[\n["{LONG}", 1],\n[{LONG}, 1]\n]', "line 3: a number has over"),
        ("results", RESULT.replace('"seed": 2', f'"seed": {LONG}'), "line 1: a number has over"),
        ("results", RESULT.replace('max": 1', f'max": {LONG[:400]}'), "no sweep can have written"),
        ("witness", WITNESS.replace("3694331417", LONG), "line 14: a number has over"),
    ],
    ids=lambda value: value[:10],
)
def test_a_long_number_is_named(kind, text, message):
    with pytest.raises(InputError, match=message):
        KINDS[kind][1](saved(text))


def test_a_long_number_is_refused_in_a_matrix_a_dict_and_a_parameter():
    with pytest.raises(InputError, match=r"line 2: .* too long a number"):
        commgames.solve(saved(f"0,1,1\n1,{LONG},1\n1,1,1\n", "m.csv"))
    with pytest.raises(InputError, match="in version, a number has over"):
        load_experiment({"version": 10**5000}, {})
    for text in (LONG, f"0x{LONG}", "2^4000*2^4000*2^4000*2^4000"):
        with pytest.raises(OverflowError):
            parse_number(text)


def test_an_experiment_may_be_pasted_with_its_fence():
    read = KINDS["experiment"][1]
    assert read(saved(f"```toml\n{EXPERIMENT}```\n")) == read(saved(EXPERIMENT))


@pytest.mark.parametrize("method", METHODS)
def test_compressed_results_are_neither_appended_to_nor_overwritten(method):
    data = method.compress(RESULT.encode())
    with pytest.raises(InputError, match="cannot add to it"), ResultFile(saved(data, "r.csv")):
        pass
    with pytest.raises(InputError, match="holds results"):
        Output("r.csv", ["csv"])
    assert Path("r.csv").read_bytes() == data


def test_a_sweep_says_that_it_does_not_compress(capsys):
    with ResultFile("r.jsonl.gz"):
        assert "plain text" in capsys.readouterr().err

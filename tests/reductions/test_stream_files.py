"""Ordinary files that are easy to misread. Each is read rightly, with a note, or refused."""

import bz2
import gzip
import io
import lzma
import sys
from pathlib import Path

import pytest

from commgames import InputError
from reductions import stream

FILES = Path(__file__).parent / "files"
LOG = (FILES / "combined.log").read_text()
FIRST = {"columns": "1"}
MANY = "".join(f"{i}\n" for i in range(10_000, 10_300))


def run(content, algorithm="exact-sparse-recovery", **options):
    Path("data.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    return stream(algorithm, "data.txt", **options)


def piped(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


def short(value):
    return str(value)[:16]


@pytest.mark.parametrize(
    ("name", "options", "counts", "note"),
    [
        ("combined.log", FIRST, {"192.0.2.1": 2, "192.0.2.2": 1}, ""),
        ("counted.txt", {}, {"apple": 3, "fig": 1, "pear": 1, "plum": 1}, "uniq -c"),
        ("phones.txt", {}, {"Pixel": 7, "iPhone": 37}, "--separator none"),
        ("phones.txt", {"separator": "none"}, {"Pixel 7": 1, "iPhone 12": 2, "iPhone 13": 1}, ""),
        ("year.csv", {}, {"product": 2024, "tea": 120, "coffee": 300}, "--skip 1"),
        ("year.csv", {"skip": 1}, {"tea": 120, "coffee": 300}, ""),
        ("hash.csv", {}, {"# of returns": 12, "tea": 5, "// legacy": 3}, "--comments"),
        ("hash.csv", {"comments": True}, {"tea": 5}, "heading"),
        ("quotes.tsv", {}, {'"hello" world': 3, "hello world": 4}, "heading"),
        ("zip.txt", {}, {"02134": 1, "2134": 1, "10001": 1}, "--numbers"),
        ("zip.txt", {"text": False}, {"2134": 2, "10001": 1}, "heading"),
        ("excel.csv", {}, {"café": 12, "tea": 5}, "cp1252"),
        ("two-lines.csv", {}, {"green\ntea": 12, "tea": 5}, "lines 2 to 3"),
        ("sales.csv.gz", {}, {"tea": 100, "coffee": 300}, "heading"),
    ],
    ids=short,
)
def test_the_sample_files(name, options, counts, note):
    result = stream("exact-sparse-recovery", FILES / name, **options)
    assert result.answer == counts
    assert note in " ".join(result.notes) if note else not result.notes


@pytest.mark.parametrize(
    ("content", "options", "counts", "note"),
    [
        # Logs
        (LOG, {"columns": "7"}, {"200": 2, "304": 1}, ""),
        ('a "x \\"y\\"; z" 5\nb "x, y" 6\n', {"columns": "3"}, {"5": 1, "6": 1}, ""),
        ("13:55:36,123 INFO a\n13:55:37,001 INFO b\n", {"columns": "2"}, {"INFO": 2}, ""),
        ("1.1.1.1 GET /a;x 200\n1.1.1.1 GET /b;y 404\n", FIRST, {"1.1.1.1": 2}, "semicolon"),
        ("ann said a; b\nann said c; d; e\nann said f; g\n", FIRST, {"ann": 3}, "semicolon"),
        ("#Fields: time ip\n1 a\n2 a\n", {"columns": "2"}, {"a": 2}, "#Fields"),
        ("Ann B Lee,x\nAnn B Lee,y\n", FIRST, {"Ann B Lee": 2}, "--separator space"),
        ("a;b,1\nc;d;e,2\nf;g,3\n", {"columns": "1,2"}, {"a;b": 1, "c;d;e": 2, "f;g": 3}, ""),
        ('"a b c d, e",x\n', FIRST, {"a b c d, e": 1}, ""),
        ("ann,rome\nann,rome\n", {}, {"ann,rome": 2}, "--columns 1"),
        # Counts in front
        ("      3 a b\n     12 a,5\n      2 \n", {}, {"a b": 3, "a,5": 12, "": 2}, "uniq -c"),
        ("   3 200\n  11 404\n", {}, {"200": 3, "404": 11}, "--columns 1,2"),
        ("   3 200\n  11 404\n", {"columns": "1,2"}, {"3": 200, "11": 404}, ""),
        (" 7 5\n12 2\n", {}, {"7": 5, "12": 2}, ""),
        ("3 a b\n1 c\n", {}, {"3 a b": 1, "1 c": 1}, "--separator uniq"),
        ("3 a b\n1 a c\n", {"columns": "2,1"}, {"a": 4}, "--separator uniq"),
        ("3 a b\n1 c\n", {"separator": "uniq"}, {"a b": 3, "c": 1}, ""),
        # Numbers and codes
        ("+4412\n4412\n", {}, {"+4412": 1, "4412": 1}, "--numbers"),
        ("007,2\n07,3\n", {}, {"007": 2, "07": 3}, "--numbers"),
        ("02134\n10001\n", {}, {"02134": 1, "10001": 1}, "--text"),
        ("5\n005\n", {"params": {"n": 9}}, {"5": 2}, "--text"),
        ("1\n1.0\n1e0\n", {}, {"1": 3}, "'1.0' in line 2"),
        ("1\xa0430\n2'000\n", {"text": False}, {"1430": 1, "2000": 1}, ""),
        ("tea;5,0\nrum;2,00\n", {}, {"tea": 5, "rum": 2}, ""),
        ("555 1234\n555 9876\n", {}, {"555": 11110}, "--separator none --text"),
        ("555 1234\n", {"separator": "none", "text": True}, {"555 1234": 1}, ""),
        ("13:55:36,123\n13:55:36,456\n", {}, {"13:55:36": 579}, "--separator none"),
        ("3,50\n4,05\n", {}, {"3": 50, "4": 5}, "ambiguous"),
        ("1 10\n2 200\n", {}, {"1": 10, "2": 200}, ""),
        # Headers
        ("city,zip\nRye,10580\n", {}, {"Rye": 10580}, "'zip' for the weights"),
        ("userId,movieId\n1,50\n", {}, {"1": 50}, "--columns 1"),
        ("0,1\ntea,5\n", {}, {"0": 1, "tea": 5}, "--skip 1"),
        ("2023,2024\n5,7\n", {}, {"2023": 2024, "5": 7}, "--skip 1"),
        ("city\nRome\n", {}, {"city": 1, "Rome": 1}, "--skip 1"),
        ("shop,sold\ntea,5\n", FIRST, {"tea": 1}, "--skip 0"),
        ("May 3, 2024\n", {}, {"May 3": 2024}, "--separator none"),
        # Comments
        ("# Sales, 2024\ntea,5\n", {}, {"tea": 5}, "--no-comments"),
        ("item,count\n# a,1\n# b,2\n", {}, {"# a": 1, "# b": 2}, "--comments"),
        ("1\n#2\n3\n", {}, {"1": 1, "3": 1}, "'#2' in line 2"),
        ("a 1\n# b 2\n", {"comments": False, "separator": "space"}, {"a": 1, "# b": 2}, ""),
        # Quotes
        ('"a\n\nb",1\n"c ""x""\n# d",2\n', {}, {"a\n\nb": 1, 'c "x"\n# d': 2}, "lines 1 to 3"),
        ('"tea\t1\nrum"\t2\n', {}, {'"tea': 1, 'rum"': 2}, ""),
        ('"a" b,5\n"a" , 3\n', {}, {'"a" b': 5, "a": 3}, ""),
        ('"tea"\t1\ntea\t2\n', {}, {"tea": 3}, "with and without double quotes"),
        ('"a" "b"\na" "b\n', {}, {'"a" "b"': 1, 'a" "b': 1}, ""),
        ('"Hello\nworld"\n', {}, {'"Hello': 1, 'world"': 1}, "--separator comma"),
        ('item\n"Hello\nworld"\n', {}, {"Hello\nworld": 1}, "lines 2 to 3"),
        ("tea\n" * 300 + "tea,5\n", {}, {"tea": 300, "tea,5": 1}, "line 301"),
    ],
    ids=short,
)
def test_other_files_of_these_kinds(content, options, counts, note):
    result = run(content, **options)
    assert result.answer == counts
    assert note in " ".join(result.notes) if note else not result.notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((FILES / "money.csv").read_text(), r"line 2: '\$5'.*--columns 1.*--separator none"),
        ("ann;5 €\nbob;7,50 €\n", "'5 €'"),
        ("ann,₫5\nbob,₫7\n", "'₫5'"),
        ("ann,500円\nbob,7 PLN\n", "'500円'"),
        ("ann 5%\nbob 7%\n", "'5%'"),
        ("ann,USD 5\nbob,USD 3\n", "'USD 5'"),
        ("item,count\nann,five\nbob,six\n", "line 2: 'five'"),
        ("tea;1,5\nrum;2,5\n", "'1,5'"),
        ("3\tapple\n1\tfig\n", "--columns 2,1"),
        ("4.0K\t./a\n128K\t./b\n1.2M\t.\n", r"line 1: '\./a'.*--separator none"),
        ("sku,2024\n5,7\n", "--skip 1"),
        ('"tea,1\nrum,2\n"gin",3\n', "line 1: .* open quote"),
        ("tea,5\n" * 300 + "tea;5\n", "line 301: .*--separator none"),
        ("tea," + "9" * 5000, "line 1: a number has over 4,300 digits"),
    ],
    ids=short,
)
def test_real_doubt_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        run(content)


def test_the_first_line_is_always_shown(cli):
    done = cli("stream exact-distinct", FILES / "sales.csv.gz")
    assert "line 2, 'tea,120', was read as the item 'tea' with weight 120" in done.out
    [row] = cli("stream exact-distinct --json", FILES / "excel.csv").rows
    first = {"number": 2, "text": "café,12", "separator": "comma", "item": "café", "weight": 12}
    assert row["first_line"] == first
    assert (run("7\n").first_line.item, run("").first_line) == (7, None)


def test_a_code_deep_in_a_file_is_kept_apart(monkeypatch):
    monkeypatch.setattr("reductions.stream_files.spellings._MOST_PLAIN", 10)
    for content in (f"id\n7\n{MANY}007\n", f"id\n{MANY}7\n007\n", f"id\n{MANY}007\n7\n"):
        result = run(content, "exact-point-query", query=["7", "007", "id"])
        assert list(result.answer.values()) == [1, 1, 0]
        assert "--numbers" in result.notes[-1]


def test_a_pipe_keeps_early_codes_apart_and_refuses_late_ones(monkeypatch):
    piped(monkeypatch, b"7\n007\n")
    assert stream("count-min", query="7").answer == {"7": 1}
    piped(monkeypatch, f"7\n{MANY}007\n".encode())
    with pytest.raises(InputError, match=r"line 302: '7' and '007'.*--numbers.*--text"):
        stream("count-min")


@pytest.mark.parametrize("method", [gzip, bz2, lzma])
def test_a_compressed_pipe_can_be_read_once_or_twice(monkeypatch, method):
    for algorithm, answer in [("exact-distinct", 1), ("exact-sparse-recovery", {"é": 2})]:
        piped(monkeypatch, method.compress("é\né\n".encode("cp1252")))
        assert stream(algorithm).answer == answer


def test_a_string_is_unpacked_and_decoded_unless_it_is_binary():
    packed = gzip.compress("é€a".encode("cp1252") * 4, mtime=0)
    result = run(packed, "exact-period")
    assert (result.answer, result.params["n"], len(result.notes)) == (3, ord("€") + 1, 2)
    assert run(packed, "exact-period", binary=True).updates == len(packed)
    assert run(gzip.compress(b"\0\1" * 5), "exact-period").answer == 2
    assert "zip archive" in run(b"PK\3\4abc", "exact-period").notes[0]
    assert run("東京東".encode("shift-jis"), "exact-period", encoding="shift-jis").updates == 3
    for content, options, message in [
        (packed[:-3], {}, "cut short.*--binary"),
        (b"a\n\xff", {"encoding": "utf-8"}, "line 2: this is not utf-8"),
        (b"a", {"encoding": "utf-8", "binary": True}, "no --encoding"),
    ]:
        with pytest.raises(InputError, match=message):
            run(content, "exact-period", **options)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["é", b"\xe9"])
def test_a_pattern_is_found_in_cp1252(pattern):
    assert run(b"caf\xe9 \xe9", "pattern-matcher", pattern=pattern).answer["first"] == [3, 5]

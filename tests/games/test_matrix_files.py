"""A matrix as spreadsheets save it reads like a clean one, or is refused."""

from pathlib import Path

import numpy as np
import pytest

import commgames
from commgames import InputError
from commgames.core.tabulating import tabulate
from commgames.games.tables.files import game_in_file

BODY = [["1", "0", "0", "1"], ["0", "1", "*", "0"], ["1", "1", "1", "0"], ["0", "", "1", "1"]]
KINDS = [[1, 0, 0, 1], [0, 1, -1, 0], [1, 1, 1, 0], [0, -1, 1, 1]]
NAMES, NUMBERS, CODES = ["a", "b", "c", "d"], ["0", "1", "2", "3"], ["00", "01", "10", "11"]


def read(data, **params):
    Path("m.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return tabulate(game_in_file("m.csv")(**params))


def grid(side=None, top=None, corner=""):
    rows = [[label, *row] for label, row in zip(side, BODY, strict=True)] if side else BODY
    return [[corner] * bool(side) + top, *rows] if top else rows


def text(rows, separator=",", end="\n", cell="{}"):
    return "".join(separator.join(map(cell.format, row)) + end for row in rows)


LAYOUTS = {
    "bare": grid(),
    "names": grid(NAMES, NAMES),
    "names and a corner": grid(NAMES, NAMES, "Alice"),
    "numbers": grid(NUMBERS, NUMBERS),
    "numbers and a corner": grid(NUMBERS, NUMBERS, "x\\y"),
    "bit strings": grid(CODES, CODES),
    "bit strings without zeros": grid(*[["0", "1", "10", "11"]] * 2),
    "an index and names": grid(NUMBERS, NAMES),
    "names above": grid(top=NAMES),
    "names beside": grid(side=NAMES),
}
SAVES = {
    "plain": text,
    "Excel": lambda rows: text(rows, end="\r\n").encode("utf-8-sig"),
    "Unicode text": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "semicolons": lambda rows: text(rows, ";"),
    "a stated separator": lambda rows: "sep=;\n" + text(rows, ";"),
    "quotes": lambda rows: text(rows, cell='"{}"'),
    "spaces": lambda rows: text(rows, ", ", " \r"),
    "margins": lambda rows: ",,,,,,\n" + text([["", *row, ""] for row in rows]) + ",,,,,,\n\n",
    "a title": lambda rows: "My game,,,,\n,,,,\n" + text(rows) + "Saved on Monday\n",
    "a comment": lambda rows: "# rows are Alice's\n" + text(rows),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_reads_like_the_clean_one(layout):
    for name, save in SAVES.items():
        assert read(save(LAYOUTS[layout])).matrix.kinds.tolist() == KINDS, name


@pytest.mark.parametrize(
    ("data", "kinds"),
    [
        ("TRUE,FALSE\nfalse,True\n", [[1, 0], [0, 1]]),
        ("1,0;0,0\n0,00;1\n", [[1, 0], [0, 1]]),
        ("1.000e+00 0.000e+00\n0   1\n", [[1, 0], [0, 1]]),
        ("1,−1\n-1,+1\n", [[1, 0], [0, 1]]),
        ('"a" "b"\n"x" 1 0\n"y" 0 1\n', [[1, 0], [0, 1]]),
        (",0,0\n1,,0\n1,1,\n", [[-1, 0, 0], [1, -1, 0], [1, 1, -1]]),
        ("0,1,2\n1,2,0\n2,0,1\n", [[0, 1, 2], [1, 2, 0], [2, 0, 1]]),
        (",rock,paper\nrock,draw,lose\npaper,win,draw\n", [[0, 1], [2, 0]]),
        ("yes,no\nno,yes\n", [[1, 0], [0, 1]]),
        ("0,1\nTrue,False\nFalse,True\n", [[1, 0], [0, 1]]),
        (",0,1\n0,True,False\n1,False,True\n", [[1, 0], [0, 1]]),
        ("x\\y,T,F\nT,T,F\nF,F,F\n", [[1, 0], [0, 0]]),
        ("x\\y,0,1\n0,yes,no\n1,no,yes\n", [[1, 0], [0, 1]]),
        ("*,0,1\n0,*,1\n1,1,*\n", [[-1, 0, 1], [0, -1, 1], [1, 1, -1]]),
        ("0,1,1\n", [[0, 1, 1]]),
        ("y\n0\n1\n", [[0], [1]]),
    ],
)
def test_other_answers_and_shapes(data, kinds):
    assert read(data).matrix.kinds.tolist() == kinds


def test_no_clean_boolean_matrix_is_refused_or_misread():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        matrix = rng.integers(-1, 2, size=rng.integers(1, 5, size=2))
        matrix[0, 0] = 1
        rows = [["*" if cell < 0 else cell for cell in row] for row in matrix.tolist()]
        assert read(text(rows)).matrix.kinds.tolist() == matrix.tolist()


def test_a_bar_gives_a_choice():
    table = read("0|1,0\n1,*\n")
    assert [table.right_answers(*cell) for cell in [(0, 0), (1, 0), (1, 1)]] == [[0, 1], [1], []]


@pytest.mark.parametrize(
    ("data", "labels", "shape"),
    [
        (",0,1\n0,1,0\n1,0,1\n", "both", (2, 2)),
        (text(grid(top=NUMBERS)), "columns", (4, 4)),
        (text(grid(side=NUMBERS)), "rows", (4, 4)),
        (text(grid(NUMBERS, NAMES, "id")), "both", (4, 4)),
        (text(grid(NUMBERS, ["0", "", "2", "3"])), "none", (5, 5)),
        (",1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0\n", "none", (4, 4)),
        ("*,0,1\n0,0,0\n1,0,1\n", "both", (2, 2)),
        ("*,e,a,b\ne,e,a,b\na,a,b,e\nb,b,e,a\n", "both", (3, 3)),
        ("a,b,c\nd,e,f\ng,h,i\n", "none", (3, 3)),
    ],
)
def test_doubt_is_refused_and_can_be_settled(data, labels, shape):
    with pytest.raises(InputError, match=r"could be labels, or answers.*-p labels="):
        read(data)
    assert read(data, labels=labels).matrix.kinds.shape == shape


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "is empty"),
        (",,\n,,\n", "only empty cells"),
        ("*,*\n*,*\n", "no pair of inputs has a right answer"),
        ("1,0,1\n0,1\n1,1,1\n", "line 2: it has 2 cells, but line 1 has 3"),
        ("1,0,1\n0,O,1\n1,1,1\n", "line 2: 'O' in cell 2 is unlike the other cells"),
        ("1,0,1\n0,#N/A,1\n1,1,1\n", "line 2: '#N/A' in cell 2 is no answer"),
        ("yes,no,no\nno,Yes,yes\n", "'Yes' in cell 2 may or may not be the answer 'yes'"),
        ("1,1,1\n1,01,1\n1,1,1\n", "'01' in cell 2 may or may not be"),
        ('1,1,1\n1,"1,000",1\n1,1,1\n', "thousands or decimals"),
        (",a,b\nx,1,0\ny,0,1\nTotal,1,1\n", "line of totals"),
        (",a,a\nx,1,0\ny,0,1\n", "the first row of m.csv has 'a' twice"),
        ("Results,,\nwin,lose,win\nlose,win,win\n", "may be a title or an answer"),
        ("x,y,f\n0,0,1\n0,1,0\n1,0,0\n1,1,1\n", "a line for each pair"),
        ("0110\n1001\n0110\n", "Put commas between"),
        (b"PK\x03\x04\x00\xff", "not UTF-8"),
        pytest.param("0,1\n" * 5000, "too large", id="long"),
        pytest.param("0,1," * 2500 + "\n" + "1,1," * 2500, "too large", id="wide"),
    ],
)
def test_bad_files(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_the_commands_take_a_file(cli):
    Path("m.csv").write_text(text(grid(NAMES, CODES)))
    solved = cli("solve m.csv")
    assert "Read the first column and the first row as labels." in " ".join(solved.out.split())
    [row] = cli("run m.csv --protocol optimal --isolate --trials 20 --json").rows
    assert (row["verdict"], row["bits_max"]) == (
        "consistent",
        commgames.solve(Path("m.csv"))[1].lower,
    )
    [trace] = cli("trace m.csv --protocol send-all --json").rows
    assert (trace["inputs"]["alice"] in NAMES, trace["inputs"]["bob"] in CODES) == (True, True)
    assert [row["model"] for row in cli("floor m.csv --json").rows] == ["one-way", "any-rounds"]
    assert "Save its sheet as CSV" in cli("solve m.xlsx").err
    assert "cannot read gone.csv" in cli("solve gone.csv").err


@pytest.mark.slow
def test_a_sweep_finds_the_file_beside_it_and_notices_an_edit(cli):
    Path("work").mkdir()
    Path("work/e.toml").write_text(
        'trials = 20\n[[run]]\ngame = "m.csv"\nprotocols = ["optimal"]\n'
    )
    bits = []
    for matrix in ("1,1\n1,1\n", "1,0\n0,1\n"):
        Path("work/m.csv").write_text(matrix)
        bits += [row["bits_max"] for row in cli("sweep work/e.toml --out r.jsonl --json").rows]
    assert bits == [0, 1]

"""Tables for a page or a paper: one for each game, with what its rows share in the caption."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from commgames.report.plots.grouping import brief, grouped
from commgames.report.text.formats import printable
from commgames.report.text.results import figures, floor_error
from commgames.sweeps.results.ledger import SweepRow

_ROWS_ON_A_PAGE = 40
_NUMBER = r"-?[\d.,]+(e[-+]\d+|\^-?\d+(-1)?)?"
_NAMED = {
    "\\": "backslash",
    "^": "asciicircum",
    "~": "asciitilde",
    "<": "less",
    ">": "greater",
    "|": "bar",
    "`": "asciigrave",
}


@dataclass(frozen=True)
class Column:
    heading: str
    cells: list[str]
    text: bool = False


@dataclass(frozen=True)
class Sheet:
    """`shared` are the columns that would have the same value in every row."""

    title: str
    shared: list[Column]
    columns: list[Column]

    @property
    def caption(self) -> list[tuple[str, str]]:
        return [(column.heading, column.cells[0]) for column in self.shared]


def sheets(rows: Iterable[SweepRow]) -> Iterator[Sheet]:
    return map(sheet, grouped(rows, lambda row: (row.game, row.distribution)))


def sheet(rows: Sequence[SweepRow]) -> Sheet:
    rows = [row for same in grouped(rows, lambda row: row.protocol) for row in same]
    names = dict.fromkeys(name for row in rows for name in row.params)
    settings = [
        Column("protocol", [row.protocol for row in rows], text=True),
        *(Column(name, [brief(row.params.get(name, "-")) for row in rows]) for name in names),
        Column("seed", [str(row.seed) for row in rows]),
        Column("trials", [f"{row.trials:,}" for row in rows]),
    ]
    if len({(row.protocol, row.source) for row in rows}) > len({row.protocol for row in rows}):
        settings.insert(1, Column("source", [row.source[:6] or "-" for row in rows], text=True))
    shared = [column for column in settings if len(set(column.cells)) == 1]
    numbers = [figures(r) | {"interval": f"{r.error_low:.2g} to {r.error_high:.2g}"} for r in rows]
    measured = [
        Column(f"{name} used" if name in names else name, [each[name] for each in numbers])
        for name in ("bits", "floor", "ratio", "rounds", "error", "interval", "claim")
    ]
    if len(set(measured[3].cells)) == 1:
        shared.append(measured.pop(3))
    if any(row.floor_error not in (None, row.claimed_error) for row in rows):
        measured.insert(2, Column("floor at", [floor_error(row) for row in rows]))
    columns = [
        Column("verdict", [row.verdict for row in rows], text=True),
        *(column for column in settings if column not in shared),
        *(column for column in measured if set(column.cells) != {"-"}),
    ]
    return Sheet(f"{rows[0].game} on {rows[0].distribution}", shared, columns)


def _tabulated(sheet: Sheet, headings: list[str], rows: Sequence[Sequence[str]], name: str) -> str:
    from tabulate import tabulate

    align = ["left" if column.text else "right" for column in sheet.columns]
    return tabulate(rows, headings, tablefmt=name, disable_numparse=True, colalign=align)


def as_markdown(sheet: Sheet) -> str:
    def text(words: str) -> str:
        return re.sub(r"[][\\|<>*_`&$~^]", r"\\\g<0>", printable(words))

    def cell(words: str, is_text: bool) -> str:
        power = re.fullmatch(r"2\^(-?\d+)", words)
        raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
        return "2" + power[1].translate(raised) if power and not is_text else text(words)

    columns = [[cell(words, column.text) for words in column.cells] for column in sheet.columns]
    headings = [text(column.heading) for column in sheet.columns]
    shared = ", ".join(f"{text(c.heading)} = {cell(c.cells[0], c.text)}" for c in sheet.shared)
    table = _tabulated(sheet, headings, list(zip(*columns, strict=True)), "pipe")
    return f"Table: {text(sheet.title)}{'; ' * bool(shared)}{shared}.\n\n{table}"


def as_latex(sheet: Sheet) -> str:
    """It needs no package. A float cannot break, so a long table becomes several."""
    columns = [[_latex_cell(words, c.text) for words in c.cells] for c in sheet.columns]
    rows, headings = list(zip(*columns, strict=True)), [_latex(c.heading) for c in sheet.columns]
    shared = [f"{_latex(c.heading)}~=~{_latex_cell(c.cells[0], c.text)}" for c in sheet.shared]
    caption = _latex(sheet.title) + "; " * bool(shared) + ", ".join(shared)
    size = r"\small" if len(columns) <= 8 else r"\scriptsize\setlength{\tabcolsep}{3pt}"
    return "\n\n".join(
        f"\\begin{{table}}\n\\centering{size}\n"
        f"\\caption{{{caption}{' (continued)' * bool(start)}.}}\n"
        f"{_tabulated(sheet, headings, rows[start : start + _ROWS_ON_A_PAGE], 'latex_raw')}\n"
        "\\end{table}"
        for start in range(0, len(rows), _ROWS_ON_A_PAGE)
    )


def _latex_cell(words: str, is_text: bool) -> str:
    if is_text or not re.fullmatch(rf"-|{_NUMBER}( to {_NUMBER})?", words):
        return _latex(words)
    words = re.sub(r"\^(-?\d+)", r"^{\1}", words)
    words = re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot10^{\1\2}", words)
    words = re.sub(r"(?<![\d.])1\\cdot", "", words).replace(",", "{,}")
    return "--" if words == "-" else " to ".join(f"${part}$" for part in words.split(" to "))


def _latex(words: str) -> str:
    def escaped(sign: str) -> str:
        if sign in _NAMED:
            return rf"\text{_NAMED[sign]}{{}}"
        if "α" <= sign <= "ω" and sign not in "οςλ":  # pdfLaTeX has no Greek in text
            return f"$\\{unicodedata.name(sign).split()[-1].lower()}$"
        return {"λ": r"$\lambda$"}.get(sign, f"\\{sign}" if sign in "&%$#_{}" else sign)

    return re.sub("-(?=-)", "-{}", "".join(map(escaped, printable(words))))  # -- would be a dash

"""From the lines of a file to items and weights. What is passed over or joined gets a note."""

import re
from collections.abc import Iterator

from commgames.core.errors import InputError, shorten
from commgames.core.numbers import counted
from commgames.core.textfiles import Line, stripped
from reductions.stream_files.fields import (
    UNIQ,
    cells,
    is_amount,
    is_comment,
    is_filler,
    is_number,
    split,
    whole_number,
)
from reductions.stream_files.hints import Hints
from reductions.stream_files.layout import Layout
from reductions.stream_files.quoting import joined
from reductions.stream_files.separators import MARKS

_TOTAL = re.compile(r"((grand |sub)?totals?|sum):?", re.IGNORECASE)
_THOUSANDS = re.compile(r"\d{1,3},0\d\d")
_WEIGHTED = re.compile(r"[,;\t|] *-?\d+$")


class Rows:
    """One pass. `example` is a typical line of data."""

    def __init__(self, name: str, layout: Layout, hints: Hints, example: str) -> None:
        self._name, self._layout, self._hints, self._example = name, layout, hints, example
        self.first: tuple[int, str, str, int] | None = None  # number, line, item and weight
        self._last = (0, "", "")
        self._passed_over: Line | None = None
        self._passed = 0
        self._notes: dict[str, str] = {}  # the first of each kind

    def read(self, lines: Iterator[Line]) -> Iterator[tuple[int, str, int]]:
        """Each row's line number, its item as written, and its weight."""
        layout, verbatim = self._layout, self._hints.verbatim
        whole = layout.text and not layout.separator and self._hints.separator is None
        if layout.breaks_within:
            lines = joined(lines, layout.separator or ",", self._stands_alone)
        for number, line in lines:
            if number <= layout.skip or not (line := stripped(line, tabs=True)):
                continue
            if not (line[0].isdigit() or verbatim) and self._passes_over(number, line):
                continue
            try:
                item, weight = self._update(line)
            except ValueError as error:
                raise InputError(
                    f"{self._name}, line {number}: {error}{self._advice(number, line)}"
                ) from None
            if whole or '"' in line:
                self._look_closer(number, line, whole)
            self.first = self.first or (number, line, item, weight)
            self._last = number, item, line
            yield number, item, weight

    def _stands_alone(self, line: str) -> bool:
        """A comment opens no quote. Between tabs, neither does a line that is a whole row."""
        if self._layout.separator == "\t" and self._layout.weight is not None:
            return self._reads(line)
        return is_comment(line) and (self._layout.separator or "\n") not in line

    def _reads(self, line: str) -> bool:
        try:
            self._update(line)
        except ValueError:
            return False
        return True

    def _passes_over(self, number: int, line: str) -> bool:
        layout, comments = self._layout, self._hints.comments
        if not is_filler(line, layout.text, bool(layout.separator)):
            return False
        if comment := is_comment(line, layout.text):
            if comments is False:
                return False
            if comments is None and self._is_like_data(line):
                self._notes.setdefault(
                    "comment",
                    f"took {shorten(line)!r} in line {number} for data, since it has the columns "
                    "of the other lines. If such lines are comments, say --comments",
                )
                return False
        if not (comment and comments) and (not layout.separator or line.strip(f'{MARKS}" ')):
            self._passed_over, self._passed = self._passed_over or (number, line), self._passed + 1
        return True

    def _is_like_data(self, line: str) -> bool:
        """`# of returns,12` is, but not the title `# Sales, 2024` above `tea,5`."""
        mark, example = self._layout.separator, self._example
        if mark in ("", " ", UNIQ) or not self._layout.text or not self._reads(line):
            return False
        if f"{mark} " in line and f"{mark} " not in example:
            return False
        if self._layout.weight is not None:
            return True
        own, usual = (list(map(is_number, split(each, mark)[1:])) for each in (line, example))
        return bool(own) and own == usual and bool(any(own) or self.first or self._layout.skip)

    def _update(self, line: str) -> tuple[str, int]:
        layout = self._layout
        fields, least = split(line, layout.separator, layout.width), layout.weight or 0
        if not max(layout.item, least) < len(fields) <= (layout.width or len(fields)):
            wanted = layout.width or max(layout.item, least) + 1
            if line.count('"') % 2:
                raise ValueError(f"{shorten(line)!r} has an open quote that is never closed")
            if len(fields) <= layout.item < cells(line, layout.separator):
                raise ValueError("the item is missing")
            raise ValueError(f"{shorten(line)!r} does not have {wanted} columns")
        if not fields[layout.item] and layout.separator != UNIQ:
            raise ValueError("the item is missing")
        if layout.weight is None:
            return fields[layout.item], 1
        if self._hints.columns is None and _THOUSANDS.fullmatch(line):
            raise ValueError(f"{line!r} may be one number. If it is two, say --columns 1,2")
        if abs(weight := whole_number(fields[layout.weight])) >= 2**62:
            raise ValueError("a weight must be below 2^62 in size")
        return fields[layout.item], weight

    def _advice(self, number: int, line: str) -> str:
        """The flags that would read a bad line, where its columns were only guessed."""
        layout, hints = self._layout, self._hints
        if not layout.separator or hints.numeric or _THOUSANDS.fullmatch(line):
            return ""
        amounts = list(map(is_amount, split(line, layout.separator, layout.width)))
        flags = []
        if self.first is None and hints.skip is None and not (layout.skip or any(amounts)):
            flags.append(f"--skip {number} if it is a header")
        if hints.columns is None and layout.weight is not None:
            swapped = amounts == [True, False] and not layout.item
            flags.append(
                "--columns 2,1 if the weight comes first"
                if swapped
                else f"--columns {layout.item + 1} to count each line once"
            )
        if hints.separator is None:
            whole = "--separator none to take whole lines"
            flags.append(whole if hints.columns is None else "which --separator the file has")
        return f". Mend the line, or say {', or '.join(flags)}." if flags else ""

    def _look_closer(self, number: int, line: str, whole: bool) -> None:
        if "\n" in line:
            last = number + line.count("\n")
            note = f"took lines {number} to {last} for one row, since a quoted cell spans them"
            self._notes.setdefault("joined", note)
        elif whole and line[0] == '"' and line.count('"') % 2:
            self._notes.setdefault(
                "open",
                f"took {shorten(line)!r} in line {number} for a whole item. If its quote goes on "
                "in the next line, say --separator comma",
            )
        elif whole and _WEIGHTED.search(line):
            self._notes.setdefault(
                "weighted",
                f"took all of {shorten(line)!r} in line {number} for an item, since most lines "
                "have no weight. If it has one, give every line a weight",
            )

    @property
    def notes(self) -> list[str]:
        layout, notes = self._layout, list(self._notes.values())
        if self._passed_over:
            number, line = self._passed_over
            keep = ". --no-comments reads comments as data" * is_comment(line, layout.text)
            if not layout.separator and layout.text:
                keep = ". --text --separator none keeps every line"
            notes.append(
                f"passed over {counted(self._passed, 'line')} of comments or rules, such as "
                f"{shorten(line)!r} in line {number}{keep}"
            )
        number, item, line = self._last
        if layout.weight is not None and _TOTAL.fullmatch(item):
            notes.append(f"took {item!r} in line {number} for an item. Remove it if it is a sum")
        elif self._hints.numeric and any(map(_TOTAL.fullmatch, split(line, layout.separator))):
            notes.append(
                f"took {shorten(line)!r} in line {number} for data. Remove it if it is a sum"
            )
        return notes

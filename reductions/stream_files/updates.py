"""A file of updates, read in constant memory."""

import hashlib
import itertools
import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from typing import IO

from commgames.core.errors import InputError, shorten
from commgames.core.numbers import show_value
from commgames.core.textfiles import decode_lines
from reductions.stream_files.fields import cells, is_filler, split, whole_number
from reductions.stream_files.headings import MOST_HEADINGS
from reductions.stream_files.layout import Hints, detect
from reductions.streams import Stream

_SAMPLE, _LARGEST_SAMPLE, _BATCH = 200, 10**5, 2**14
_LONGEST_LINE = 2**16
_HEAVIEST_REPEATED = 2**30
_TOTAL = re.compile(r"((grand |sub)?totals?|sum):?", re.IGNORECASE)
_THOUSANDS = re.compile(r"\d{1,3},0\d\d")


def _sample(lines: Iterator[tuple[int, str]], skip: int) -> list[tuple[int, str]]:
    """The last few lines that are skipped, and then enough that are not comments."""
    skipped, sample, useful = deque[tuple[int, str]](maxlen=MOST_HEADINGS), [], 0
    for number, line in lines:
        if number <= skip:
            skipped.append((number, line))
            continue
        sample.append((number, line))
        useful += not is_filler(line)
        if useful == _SAMPLE or len(sample) == _LARGEST_SAMPLE:
            break
    return [*skipped, *sample]


class UpdateFile:
    """Only a second pass needs `raw` to be seekable."""

    def __init__(self, name: str, raw: IO[bytes], hints: Hints) -> None:
        self.name, self._raw, self._verbatim = name, raw, hints.verbatim
        first = self._lines()
        sample = _sample(first, hints.skip or 0)
        self._begun: Iterator[tuple[int, str]] | None = itertools.chain(sample, first)
        try:
            self.layout = detect(sample, hints)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        self._headings = [line for n, line in sample if (hints.skip or 0) < n <= self.layout.skip]
        self._guessed, self._numeric = hints.columns is None, hints.numeric
        self._passed_over: tuple[int, str] | None = None
        self._last = (0, "", "")

    @property
    def notes(self) -> list[str]:
        """What was guessed and could be wrong. They are complete after a pass."""
        layout, headings = self.layout, [line for line in self._headings if not is_filler(line)]
        notes = [
            f"took {shorten(line.strip())!r} for a heading" for line in headings[-MOST_HEADINGS:]
        ]
        usual = layout.weight is None or (layout.item, layout.weight) == (0, 1)
        if self._guessed and (not usual or (self._numeric and layout.separator)):
            weight = "" if layout.weight is None else f" and {layout.weight + 1} for its weight"
            notes.append(f"took column {layout.item + 1} for the item{weight}")
        if self._passed_over and layout.text and not layout.separator:
            number, line = self._passed_over
            notes.append(
                f"passed over comments and rules, such as {shorten(line)!r} in line {number}. "
                "--text --separator none keeps every line"
            )
        number, item, line = self._last
        if layout.weight is not None and _TOTAL.fullmatch(item):
            notes.append(f"took {item!r} in line {number} for an item. Remove it if it is a sum")
        elif self._numeric and any(map(_TOTAL.fullmatch, split(line, layout.separator))):
            notes.append(
                f"took {shorten(line)!r} in line {number} for data. Remove it if it is a sum"
            )
        return notes

    def _lines(self) -> Iterator[tuple[int, str]]:
        return decode_lines(self._raw, self.name, _LONGEST_LINE, tabs=True)

    def records(self) -> Iterator[tuple[int, str, int]]:
        """Each line's number, its item as written, and its weight."""
        layout = self.layout
        if self._begun is None:
            self._raw.seek(0)
        lines, self._begun = self._begun or self._lines(), None
        for number, line in lines:
            if number <= layout.skip:
                continue
            plain = line[0].isdigit() or self._verbatim
            if not plain and is_filler(line, layout.text, bool(layout.separator)):
                self._passed_over = self._passed_over or (number, line)
                continue
            try:
                item, weight = self._update(line)
            except ValueError as error:
                raise self.bad_line(number, str(error)) from None
            self._last = number, item, line
            yield number, item, weight

    def _update(self, line: str) -> tuple[str, int]:
        layout = self.layout
        fields, least = split(line, layout.separator, layout.width), layout.weight or 0
        if not max(layout.item, least) < len(fields) <= (layout.width or len(fields)):
            wanted = layout.width or max(layout.item, least) + 1
            if line.count('"') % 2:
                raise ValueError(f"{shorten(line)!r} has an open quote. No field may span lines")
            if len(fields) <= layout.item < cells(line, layout.separator):
                raise ValueError("the item is missing")
            raise ValueError(f"{shorten(line)!r} does not have {wanted} columns")
        if not fields[layout.item]:
            raise ValueError("the item is missing")
        if layout.weight is None:
            return fields[layout.item], 1
        if self._guessed and _THOUSANDS.fullmatch(line):
            raise ValueError(f"{line!r} may be one number. If it is two, say --columns 1,2")
        if abs(weight := whole_number(fields[layout.weight])) >= 2**62:
            raise ValueError("a weight must be below 2^62 in size")
        return fields[layout.item], weight

    def item(self, written: str, n: int, seed: int) -> int:
        """The item that a field stands for. Raises ValueError."""
        if self.layout.text:
            data = unicodedata.normalize("NFC", written).encode(errors="surrogatepass")
            return (
                int.from_bytes(hashlib.blake2b(data, digest_size=16, key=seed.to_bytes(8)).digest())
                % n
            )
        try:
            item = whole_number(written)
        except ValueError as error:
            advice = (
                "This task takes no others"
                if self._numeric
                else "If the items are text, say --text"
            )
            raise ValueError(f"{error}. {advice}") from None
        if not 0 <= item < n:
            raise ValueError(
                f"the item {shorten(written)} is not in 0..n−1, where n = {show_value(n)}"
            )
        return item

    def updates(
        self, n: int, seed: int, deletions: bool = True, repeats: bool = False
    ) -> Iterator[tuple[str, int, int]]:
        """Each item as written, as a number, and its weight, which may have to be `repeats`."""
        for number, written, weight in self.records():
            try:
                if weight < 0 and not deletions:
                    raise ValueError(f"the weight is {weight}, but only insertions are allowed")
                if weight > _HEAVIEST_REPEATED and repeats:
                    raise ValueError("the algorithm takes no weights, and at most 2^30 repeats")
                yield written, self.item(written, n, seed), weight
            except ValueError as error:
                raise self.bad_line(number, str(error)) from None

    def batches(self, n: int, seed: int, deletions: bool, repeats: bool) -> Iterator[Stream]:
        updates = self.updates(n, seed, deletions, repeats)
        while batch := list(itertools.islice(updates, _BATCH)):
            _, items, weights = zip(*batch, strict=True)
            yield Stream(items, weights)

    def bad_line(self, number: int, problem: str) -> InputError:
        return InputError(f"{self.name}, line {number}: {problem}")

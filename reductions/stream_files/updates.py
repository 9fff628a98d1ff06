"""A file of updates, read in constant memory."""

import hashlib
import itertools
import unicodedata
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from commgames.core.errors import InputError, shorten
from commgames.core.numbers import show_value
from commgames.core.textfiles import Line, encoding_notes, lines_of, stripped, text_of
from reductions.stream_files.doubts import doubts, heading_notes
from reductions.stream_files.fields import is_filler, whole_number
from reductions.stream_files.first_line import FirstLine
from reductions.stream_files.headings import MOST_HEADINGS
from reductions.stream_files.hints import Hints
from reductions.stream_files.layout import detect
from reductions.stream_files.quoting import LONGEST_ROW, joined
from reductions.stream_files.rows import Rows
from reductions.stream_files.separators import MARKS, name_of
from reductions.stream_files.source import Source
from reductions.stream_files.spellings import Spellings, TwoSpellings
from reductions.streams import Stream

_SAMPLE, _LARGEST_SAMPLE, _BATCH = 200, 10**5, 2**14
_HEAVIEST_REPEATED = 2**30


def _sample(lines: Iterator[Line], skip: int) -> tuple[list[Line], list[Line]]:
    """The last few lines that are skipped and then enough rows of data; and the lines taken."""
    skipped, taken, rows, useful = deque[Line](maxlen=MOST_HEADINGS), list[Line](), [], 0

    def after_skipped() -> Iterator[Line]:
        for line in lines:
            if line[0] > skip:
                # Blank lines before the first row can be in no quoted cell.
                taken.extend([line] if taken or line[1] else [])
                yield line
            elif stripped(line[1]):
                skipped.append(line)

    for number, row in joined(after_skipped(), MARKS, lambda line: "\t" in line.partition('"')[2]):
        if bare := stripped(row):
            rows.append((number, row))
            useful += not is_filler(bare)
        if useful == _SAMPLE or len(taken) >= _LARGEST_SAMPLE:
            break
    return [*skipped, *rows], taken


class UpdateFile:
    """Only a second pass needs a source that can be read again."""

    def __init__(self, source: Source, hints: Hints) -> None:
        self.name, self._source, self._hints = source.name, source, hints
        first = self._lines()
        sample, taken = _sample(first, hints.skip or 0)
        self._begun: Iterator[Line] | None = itertools.chain(taken, first)
        try:
            self.layout = layout = detect(sample, hints, ".csv" in self.name.lower())
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        lines = [(n, stripped(line, tabs=True)) for n, line in sample if n > (hints.skip or 0)]
        lines = [(n, line) for n, line in lines if not is_filler(line, layout.text)]
        data = [(n, line) for n, line in lines if n > layout.skip]
        headings = [line for n, line in lines if n <= layout.skip][-MOST_HEADINGS:]
        self._notes = [*heading_notes(headings, layout, hints), *self._column_notes()]
        self._notes += doubts(data, layout, hints)
        self._example = data[0][1] if data else ""
        self._rows = Rows(self.name, layout, hints, self._example)
        self._spellings = Spellings(self.name, guards=hints.hashable and hints.text is None)
        if hints.codes:
            self.layout = replace(layout, codes=True)
        elif hints.hashable and hints.text is None and not layout.text:
            self._try_numbers(taken)

    def _try_numbers(self, lines: list[Line]) -> None:
        """On the first lines, so that even a pipe can still be read as text."""
        try:
            for number, written, _ in self._rows.read(iter(lines)):
                self._spellings.see(number, written, whole_number(written))
        except TwoSpellings as clash:
            self.layout = replace(self.layout, codes=True)
            self._notes.append(clash.note)
        except ValueError:
            pass  # a bad line is refused in its turn

    def _column_notes(self) -> list[str]:
        layout, hints = self.layout, self._hints
        usual = layout.weight is None or (layout.item, layout.weight) == (0, 1)
        if hints.columns is not None or name_of(layout.separator) == "uniq":
            return []
        if usual and not (hints.numeric and layout.separator):
            return []
        weight = "" if layout.weight is None else f" and {layout.weight + 1} for its weight"
        return [f"took column {layout.item + 1} for the item{weight}"]

    @property
    def notes(self) -> list[str]:
        """What was guessed and could be wrong. They are complete after a pass."""
        spelt = not (self.layout.hashed or self._hints.numeric or self._hints.text is False)
        return [
            *encoding_notes(self._text, self.name),
            *self._notes,
            *(self._spellings.notes if spelt else []),
            *self._rows.notes,
        ]

    @property
    def first_line(self) -> FirstLine | None:
        if self._rows.first is None:
            return None
        number, line, written, weight = self._rows.first
        item = written if self.layout.hashed else whole_number(written)
        return FirstLine(number, line, name_of(self.layout.separator), item, weight)

    @property
    def shows_items_as_written(self) -> bool:
        """Whether they are text, or codes such as 02134 that an answer should not shorten."""
        return self.layout.hashed or self._spellings.has_codes

    def _lines(self) -> Iterator[Line]:
        self._text = text_of(self._source.raw, self.name)
        return lines_of(self._text, self.name, LONGEST_ROW)

    def item(self, written: str, n: int, seed: int) -> int:
        """The item that a field stands for. Raises ValueError."""
        if self.layout.hashed:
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
                if self._hints.numeric
                else "If the items are text, say --text"
            )
            raise ValueError(f"{error}. {advice}") from None
        if not 0 <= item < n:
            advice = ". If the items are text, say --text" * self._hints.hashable
            raise ValueError(
                f"the item {shorten(written)} is not in 0..n−1, where n = {show_value(n)}{advice}"
            )
        return item

    def updates(
        self, n: int, seed: int, deletions: bool = True, repeats: bool = False
    ) -> Iterator[tuple[str, int, int]]:
        """Each item as written, as a number, and its weight, which may have to be `repeats`."""
        first_pass, watched = (
            self._begun is not None,
            not (self.layout.hashed or self._hints.numeric),
        )
        if not first_pass:
            self._source.raw.seek(0)
        lines, self._begun = self._begun or self._lines(), None
        self._rows = Rows(self.name, self.layout, self._hints, self._example)
        for number, written, weight in self._rows.read(lines):
            try:
                if weight < 0 and not deletions:
                    raise ValueError(f"the weight is {weight}, but only insertions are allowed")
                if weight > _HEAVIEST_REPEATED and repeats:
                    raise ValueError("the algorithm takes no weights, and at most 2^30 repeats")
                item = self.item(written, n, seed)
            except ValueError as error:
                on_top = self._rows.first and self._rows.first[0] == number and not self.layout.skip
                header = f". If the line is a header, say --skip {number}"
                advice = header if on_top and written.isalpha() else ""
                raise InputError(f"{self.name}, line {number}: {error}{advice}") from None
            if watched:
                self._spellings.see(number, written, item)
            yield written, item, weight
        if first_pass and self._source.rereadable and self._spellings.needs_another_pass:
            deque(self.updates(n, seed), maxlen=0)

    def batches(self, n: int, seed: int, deletions: bool, repeats: bool) -> Iterator[Stream]:
        updates = self.updates(n, seed, deletions, repeats)
        while batch := list(itertools.islice(updates, _BATCH)):
            _, items, weights = zip(*batch, strict=True)
            yield Stream(items, weights)

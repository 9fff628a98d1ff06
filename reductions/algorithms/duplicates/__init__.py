"""Finding a repeated item."""

from reductions.algorithms.duplicates.compact import CompactDuplicateFinder
from reductions.algorithms.duplicates.long_stream import LongStreamDuplicateFinder
from reductions.algorithms.duplicates.one_pass import DuplicateFinder
from reductions.algorithms.duplicates.passes import MultiPassDuplicateFinder
from reductions.algorithms.duplicates.short_stream import ShortStreamDuplicateFinder

ALGORITHMS: dict[str, type] = {
    "one-pass-duplicate": DuplicateFinder,
    "compact-duplicate": CompactDuplicateFinder,
    "short-stream-duplicate": ShortStreamDuplicateFinder,
    "long-stream-duplicate": LongStreamDuplicateFinder,
    "multi-pass-duplicate": MultiPassDuplicateFinder,
}

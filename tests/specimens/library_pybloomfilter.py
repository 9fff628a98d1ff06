"""The package pybloomfiltermmap3, whose filters live in files."""

import tempfile
from pathlib import Path

from pybloomfilter import BloomFilter


class Filter:
    task = "membership"

    def __init__(self, k, delta):
        self.folder = tempfile.TemporaryDirectory()
        self.file = Path(self.folder.name, "filter.bloom")
        self.filter = BloomFilter(k, delta, str(self.file))

    def update(self, item):
        self.filter.add(item)

    def query(self, item):
        return item in self.filter

    def dump(self):
        self.filter.sync()
        return self.file.read_bytes()

    def load(self, data):
        self.filter.close()
        self.file.write_bytes(data)
        self.filter = BloomFilter.open(str(self.file))


class AnyKeys(Filter):
    """In 0.5.2, bytes go through `hash()`, which differs between processes."""

    item_types = (int, str, bytes)


class WithLength(Filter):
    """In 0.6.3, the length is 0 after the file is opened again."""

    def __len__(self):
        return len(self.filter)

"""Code from a notebook has a made-up file name. Its author knows it by the cell's number."""

import linecache
import re
import sys

inherited: dict[str, str] = {}  # in a child process: what `cell_numbers` gave in its parent


def cell_number(file: str) -> str | None:
    if named := re.match(r"<ipython-input-(\d+)-", file):
        return named[1]
    # ipykernel names a cell by a hash of its text, and only the shell knows its number.
    ipython = sys.modules.get("IPython")
    compiler = getattr(ipython and ipython.get_ipython(), "compile", None)
    label = getattr(compiler, "format_code_name", lambda _: None)(file)
    return re.sub(r"\D", "", label[1]) if label else inherited.get(file)


def cell_numbers() -> dict[str, str]:
    """For each cell that has run, by its file name."""
    return inherited | {file: n for file in list(linecache.cache) if (n := cell_number(file))}

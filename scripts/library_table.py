"""Audit the catalogue's library wrappers, and write the results into docs/libraries.md."""

import argparse
import math
import os
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from pages import DOCS, machine, rewrite
from tabulate import tabulate

from commgames.core.errors import InputError
from commgames.core.numbers import show_value
from commgames.measure.verdicts import VERDICTS
from reductions import audit
from reductions.libraries import WRAPPERS

PAGE = DOCS / "libraries.md"
HEADERS = ("wrapper", "version", "verdict", "failed checks", "bits", "floor", "ratio", "CPU s")


def measure(name: str, trials: int | None) -> tuple[list[str], list[str]]:
    """A line of results and a line of what ran, from the row that comes nearest to its floor."""
    before = sum(os.times()[:4])  # the children's time included
    rows = audit(name, trials=trials, witnesses=None, progress=False, budget=math.inf)
    seconds = sum(os.times()[:4]) - before
    row = min(rows, key=lambda row: row.ratio or float("inf"))
    failed = [check.check for check in rows.checks if check.verdict]
    results = [
        f"`{name}`",
        version(name.partition("-")[0]),
        f"`{min((row.verdict for row in rows), key=VERDICTS.index)}`",
        ", ".join(failed) or "-",
        f"{row.bits_max:,}",
        f"{row.floor_bits:,.1f}" if row.floor_bits else "-",
        f"{row.ratio:,.2f}" if row.ratio else "-",
        f"{seconds:.0f}",
    ]
    shown = [key for key in ("n", "k", "epsilon", "phi", "delta") if key in row.params]
    params = " ".join(f"{key}={show_value(row.params[key])}" for key in shown)
    return results, [f"`{name}`", f"`{row.reduction}`", params, str(row.trials)]


def results(names: Sequence[str], trials: int | None) -> str:
    figures, settings = zip(*(measure(name, trials) for name in names), strict=True)
    tables = [
        tabulate(lines, headers, "github", disable_numparse=True)
        for lines, headers in (
            (figures, HEADERS),
            (settings, ("wrapper", "reduction", "parameters", "trials")),
        )
    ]
    return "\n\n".join([*tables, machine()])


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[name for name, *_ in WRAPPERS])
    parser.add_argument("--trials", type=int, help="for each row; by default the audit's own")
    parser.add_argument("--page", type=Path, default=PAGE, help="the page to rewrite")
    options = parser.parse_args(arguments)
    if strangers := set(options.names) - {name for name, *_ in WRAPPERS}:
        parser.error(f"no such wrapper: {', '.join(sorted(strangers))}")
    try:
        table = results(options.names, options.trials)
    except InputError as error:
        parser.error(str(error))
    rewrite(options.page, table)


if __name__ == "__main__":
    main()

"""Audit the catalogue's library wrappers, and write the tables and plot of docs/libraries.md."""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from comparison import plot, tables
from comparison.measuring import Measurement, measure
from pages import DOCS, machine, rewrite

from commgames.core.errors import InputError
from reductions.libraries import WRAPPERS

NAMES = [name for name, *_ in WRAPPERS]


def write(measurements: Sequence[Measurement], docs: Path) -> None:
    page = docs / "libraries.md"
    rewrite(page, "\n\n".join([*tables.sections(measurements), machine()]))
    if any(each.rank_errors for each in measurements):
        rewrite(page, tables.rank_errors(measurements), "rank errors")
    (docs / "figures").mkdir(exist_ok=True)
    (docs / "figures" / "libraries.svg").write_bytes(plot.figure(measurements))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default every wrapper")
    parser.add_argument("--trials", type=int, help="for each row; by default the audit's own")
    parser.add_argument("--docs", type=Path, default=DOCS, help="the folder with libraries.md")
    parser.add_argument(
        "--results",
        type=Path,
        default=DOCS.parent / "results" / "libraries",
        help="keeps the measurements; wrappers that are not named are read from here",
    )
    options = parser.parse_args(arguments)
    if strangers := set(options.names) - set(NAMES):
        parser.error(f"no such wrapper: {', '.join(sorted(strangers))}")
    if not (page := options.docs / "libraries.md").is_file():
        parser.error(f"there is no {page}")
    options.results.mkdir(parents=True, exist_ok=True)
    files = {name: options.results / f"{name}.json" for name in NAMES}
    try:
        for name in options.names or NAMES:
            measured = measure(name, options.trials)
            files[name].write_text(json.dumps(asdict(measured)))
            print(f"{name}: {measured.verdict}, in {measured.seconds:.0f} CPU s", file=sys.stderr)
        kept = (json.loads(file.read_text()) for file in files.values() if file.exists())
        write([Measurement(**fields) for fields in kept], options.docs)
    except InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()

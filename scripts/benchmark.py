"""Measure speed, as ratios within one run. It exits with 1 if a target is missed.

benchmark.py GROUP ...            print all of these groups' ratios
benchmark.py --write GROUP ...    replace these groups' lines in docs/benchmarks.md
benchmark.py                      measure every group, and replace the whole table
"""

import argparse
import importlib
import pkgutil
import sys
from pathlib import Path

from pages import DOCS, machine, rewrite
from tabulate import tabulate

GROUPS = [
    module.name
    for module in pkgutil.iter_modules([str(Path(__file__).parent / "benchmarks")])
    if module.name != "timing"
]


PAGE = DOCS / "benchmarks.md"
Line = list[str]  # the group, the ratio, its figure and its target


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--write", action="store_true", help="write to the page, and do not print")
    options = parser.parse_intermixed_args(arguments)
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"unknown group {min(unknown)}. Known: {', '.join(GROUPS)}.")
    groups, write = dict.fromkeys(options.groups or GROUPS), options.write or not options.groups
    lines, missed = [], False
    for group in groups:
        for ratio in importlib.import_module(f"benchmarks.{group}").measure():
            missed |= not ratio.met
            figure = f"{ratio.value:.3g}" + (" (missed)" if not ratio.met else "")
            line = [group, ratio.what, figure, ratio.target]
            print(*line, sep=" | ", file=sys.stderr)
            if ratio.listed or not ratio.met or not write:
                lines.append(line)
    if write:
        lines += [line for line in lines_on_page() if line[0] not in groups]
        rewrite(PAGE, f"{table(sorted(lines, key=lambda line: line[0]))}\n\n{machine()}")
    else:
        print(table(lines))
    return int(missed)


def lines_on_page() -> list[Line]:
    results = PAGE.read_text(encoding="utf-8").partition("<!-- results -->")[2]
    rows = results.partition("<!-- end of results -->")[0].splitlines()
    lines = ([cell.strip() for cell in row[1:-1].split(" | ")] for row in rows)
    return [line for line in lines if line[0] in GROUPS]


def table(lines: list[Line]) -> str:
    headers = ["group", "ratio", "measured", "target"]
    return tabulate(lines, headers, "github", disable_numparse=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Run the experiments in experiments/, and write their figures and fits into docs/papers.md."""

import argparse
import math
import statistics
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pages import DOCS, rewrite
from tabulate import tabulate

import commgames
from commgames.core.errors import unknown
from commgames.report.plots.grouping import Chart
from commgames.report.plots.settings import default_settings
from commgames.report.plots.style import WIDTH, render
from commgames.report.study import Study
from commgames.sweeps.curves.series import Series
from commgames.sweeps.curves.shapes import shape_at

ROOT = DOCS.parent
HEADERS = ("measured", "along", "shape", "constant", "slope", "verdict")
# For each experiment, the title and the arguments of `plot` for each panel of its figure.
FIGURES: dict[str, dict[str, dict[str, Any]]] = {
    "augmented-indexing": {"Augmented indexing of 1,000 bits": {"kind": "tradeoff"}},
    "sparse-indexing": {"Sparse indexing, n = 2³², k = 256": {}},
    "universal-relation": {"The universal relation in one round and in two, δ = 0.01": {}},
    "find-common-element": {
        "Find common element, s = 16": {"axis": "m"},
        "Find common element, m = 2¹⁴": {"axis": "s"},
    },
    "greater-than": {"Greater-than in two, three and any rounds, δ = 0.01": {"axis": "n"}},
    "duplicates": {"The state of three duplicate finders, δ = 0.05": {}},
    "heavy-hitters": {"The state of lp-heavy-hitters, n = 2¹⁴, δ = 0.05": {"axis": "phi"}},
}


@default_settings()
def figure(study: Study, panels: dict[str, dict[str, Any]]) -> bytes:
    from matplotlib.figure import Figure

    axes: list[Any] = [None]
    if len(panels) > 1:
        axes = list(Figure((WIDTH * len(panels), 4), layout="constrained").subplots(1, len(panels)))
    for (title, arguments), given in zip(panels.items(), axes, strict=True):
        ax = commgames.plot(study, ax=given, **arguments)
        ax.set_title(title, fontsize="medium")
        ax.set_ylim(top=max(ax.get_ylim()[1], 1.05 * ax.dataLim.y1))  # a poor fit stays in view
        ax.spines[["top", "right"]].set_visible(False)
    return render(ax, "svg", inline_as="papers")  # text stays text, so the file is small


def slope(line: Series, shape: str) -> float:
    """Of log bits against log shape: 1 if they are proportional."""
    subjects = [account.label.subject for account in line.accounts]
    shapes = [math.log(shape_at(shape, s.game_params | s.params)) for s in subjects]
    return statistics.linear_regression(shapes, [math.log(r.bits_max) for r in line.rows]).slope


def fitted(study: Study) -> Iterator[list[str]]:
    for axis in dict.fromkeys(line.axis for line in study.series):
        lines = [line for line in study.series if line.axis == axis]
        for name, line in zip(Chart("bits", lines).names(), lines, strict=True):
            for fit in line.fits():
                digits = max(0, 2 - math.floor(math.log10(fit.constant)))
                constants = (fit.constant, fit.constant_low, fit.constant_high)
                constant = "{} ({} to {})".format(*(f"{c:,.{digits}f}" for c in constants))
                power = f"{slope(line, fit.shape):.2f}"
                yield [name, axis, f"`{fit.shape}`", constant, power, fit.verdict]


def summary(study: Study) -> str:
    table = tabulate(fitted(study), HEADERS, tablefmt="github", disable_numparse=True)
    return f"{table}\n\n{study.headline} Each has {min(row.trials for row in study):,} trials."


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default every experiment")
    parser.add_argument("--results", type=Path, default=ROOT / "results", help="resumes from here")
    parser.add_argument("--docs", type=Path, default=DOCS, help="the folder with papers.md")
    parser.add_argument("--trials", type=int, help="for each point, in place of the files' own")
    parser.add_argument("--jobs", type=int, default=2)
    options, consistent = parser.parse_args(words), True
    try:
        for name in options.names:
            if name not in FIGURES:
                raise unknown("experiment", name, FIGURES)
        if not (page := options.docs / "papers.md").is_file():
            raise commgames.InputError(f"there is no {page}")
        for folder in (options.results, options.docs / "figures"):
            folder.mkdir(parents=True, exist_ok=True)
        for name in options.names or FIGURES:
            study = commgames.sweep(
                ROOT / "experiments" / f"{name}.toml",
                options.results / f"{name}.jsonl",
                trials=options.trials,
                jobs=options.jobs,
            )
            print(f"{name}: {study.headline}", flush=True)
            (options.docs / "figures" / f"{name}.svg").write_bytes(figure(study, FIGURES[name]))
            rewrite(page, summary(study), name)
            consistent &= study.consistent
    except commgames.InputError as error:
        print(error, file=sys.stderr)
        return 2
    return 0 if consistent else 1


if __name__ == "__main__":
    sys.exit(main())

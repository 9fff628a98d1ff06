import sys
from typing import Annotated

import typer

from commgames.cli import options as o
from commgames.cli.output import compute, print_table
from commgames.commands.sweep import load_results
from commgames.core.errors import InputError
from commgames.report.documents.write_report import ENDINGS, write_report
from commgames.report.output_file import Output
from commgames.report.study import Study
from commgames.report.text.tables import wrap


def report(
    results: Annotated[
        list[str], typer.Argument(metavar="RESULTS.jsonl...", help="Files that `sweep` wrote.")
    ],
    out: Annotated[
        str | None, o.option("--out", metavar="FILE", help="A page (.html), or .csv, .md or .tex.")
    ] = None,
    plots: Annotated[
        str | None, o.option("--plots", metavar="FOLDER", help="Save every plot here.")
    ] = None,
    plot_format: Annotated[
        list[str] | None,
        o.option(
            "--plot-format", metavar="NAME", help="svg (the default), pdf or png. Repeatable."
        ),
    ] = None,
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """Turn the results of sweeps into a page, tables and plots."""

    def work() -> Study:
        if plot_format and plots is None:
            raise InputError("--plot-format needs --plots FOLDER")
        if out is not None:
            Output(out, ENDINGS, results)
        study = load_results(*results)
        files = write_report(study, out, plots=plots, plot_formats=plot_format or "svg")
        if out is not None:
            print(wrap(f"wrote {files.pop(0)}"), file=sys.stderr)
        if plots is not None:
            count = f"{len(files):,} file{'s' * (len(files) != 1)}"
            print(wrap(f"wrote {count} of plots in {plots}"), file=sys.stderr)
        return study

    if out is None or json or format:
        print_table(work, json, format)
        return
    study = compute(work, json, format)
    for name, reason in study.left_out.items():
        print(wrap(f"left out {name}: {reason}", rest="  "), file=sys.stderr)
    print(study.summary())
    raise typer.Exit(0 if study.consistent else 1)

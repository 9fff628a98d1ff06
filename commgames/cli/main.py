"""Assembles the commands. Other packages add theirs as entry points in `commgames.commands`."""

import io
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import Annotated, Any

import typer

from commgames.catalogue.registry import extensions
from commgames.cli.demo import demo
from commgames.cli.floor import floor
from commgames.cli.list import list_entries
from commgames.cli.report import report
from commgames.cli.run import run
from commgames.cli.show import show
from commgames.cli.solve import solve
from commgames.cli.sweep import sweep
from commgames.cli.trace import trace
from commgames.core.errors import InputError
from commgames.core.mistakes import Mistake
from commgames.report.text.formats import printable


def _print_version(asked: bool) -> None:
    if asked:
        print(version("commgames"))
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Communication games with counted bits, checked against lower bounds.

    Exit 0: all consistent. 1: another verdict. 2: a bad call or bad input.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):  # δ and ⌈ ⌉ must not crash a terminal that lacks them
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    app.command()(demo)
    app.command("list")(list_entries)
    commands: list[Any] = [show, run, trace, floor, solve, sweep, report, *extensions("commands")]
    for command in commands:
        app.command()(command)
    try:
        app(arguments, prog_name="commgames")
    except InputError as error:
        lines = str(error).split("\n") if isinstance(error, Mistake) else [str(error)]
        print("error:", "\n".join(map(printable, lines)), file=sys.stderr)
        sys.exit(2)

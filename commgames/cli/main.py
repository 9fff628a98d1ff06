"""Assembles the commands. Other packages add theirs as entry points in `commgames.commands`."""

import functools
import inspect
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Annotated, Any

import typer

from commgames.catalogue.registry import extensions
from commgames.cli.demo import demo
from commgames.cli.ending import Ended, exit_code
from commgames.cli.floor import floor
from commgames.cli.list import list_entries
from commgames.cli.report import report
from commgames.cli.run import run
from commgames.cli.show import show
from commgames.cli.solve import solve
from commgames.cli.sweep import sweep
from commgames.cli.trace import trace
from commgames.core.stacks import ask_for_stacks


def _print_version(asked: bool) -> None:
    if asked:
        print(version("commgames"))
        raise typer.Exit


def _show_stacks(asked: bool) -> None:
    if asked:
        ask_for_stacks()


_Traceback = Annotated[
    bool,
    typer.Option("--traceback", callback=_show_stacks, help="Show the whole stack of an error."),
]


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
    traceback: _Traceback = False,
) -> None:
    """Communication games with counted bits, checked against lower bounds.

    Exit 0: all consistent. 1: another verdict. 2: no verdict, as after a bad call or bad input.
    """


def _as_command(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function with the option `--traceback`, and with its end kept from typer."""
    signature = inspect.signature(function, eval_str=True)
    own = "traceback" in signature.parameters

    @functools.wraps(function)
    def command(**arguments: Any) -> None:
        if not own:
            del arguments["traceback"]
        try:
            function(**arguments)
        except typer.Exit as end:
            raise Ended(end.exit_code) from None
        except typer.BadParameter:
            raise
        except BaseException as error:
            raise Ended(error) from None

    if not own:
        flag = inspect.Parameter(
            "traceback", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=_Traceback
        )
        vars(command)["__signature__"] = signature.replace(
            parameters=[*signature.parameters.values(), flag]
        )
        command.__annotations__ = {**function.__annotations__, "traceback": _Traceback}
    return command


def _app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    app.command()(_as_command(demo))
    app.command("list")(_as_command(list_entries))
    commands: list[Any] = [show, run, trace, floor, solve, sweep, report, *extensions("commands")]
    for command in commands:
        app.command()(_as_command(command))
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    sys.exit(exit_code(lambda: _app()(arguments, prog_name="commgames")))

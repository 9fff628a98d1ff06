from typing import Annotated, Any

import typer

from commgames.cli import options as o
from commgames.cli.output import print_table
from commgames.commands import floor as command


def floor(
    game: Annotated[
        str, typer.Argument(metavar="GAME|TASK", help="A name from `list`, or file.py:Class.")
    ],
    error: Annotated[
        str, o.option("--error", metavar="E", help="The error, from 0 to 1.")
    ] = "0.01",
    distribution: o.Distribution = None,
    param: o.Params = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """Show the fewest bits that a protocol or a sketch could take."""
    number: Any = error
    print_table(
        lambda: command.floor(
            game,
            error=number,
            distribution=distribution,
            params=o.parse_params(param),
            encoding=encoding,
        ),
        json,
        format,
    )

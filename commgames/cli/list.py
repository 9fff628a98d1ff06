from typing import Annotated

import typer

from commgames.cli import options as o
from commgames.cli.output import print_table
from commgames.commands import catalogue as command


def list_entries(
    kind: Annotated[
        str | None,
        typer.Argument(metavar="[KIND]", help="games, protocols, reductions, tasks or algorithms."),
    ] = None,
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """List the catalogue."""
    print_table(lambda: command.list_entries(kind), json, format)

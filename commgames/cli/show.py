from typing import Annotated

import typer

from commgames.cli import options as o
from commgames.cli.output import compute
from commgames.commands import catalogue as command
from commgames.report.text.formats import as_json


def show(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A name from `list`, or file.py:Class.")
    ],
    param: o.Params = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
) -> None:
    """Show an entry's parameters, source, claim and bounds."""
    card = compute(
        lambda: command.show(name, params=o.parse_params(param), encoding=encoding), json, None
    )
    print(as_json([card]) if json else card)

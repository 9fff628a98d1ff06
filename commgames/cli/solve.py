from typing import Annotated, Any

from commgames.cli import options as o
from commgames.cli.output import print_table
from commgames.commands import solve as command
from commgames.games.optimal import SECONDS


def solve(
    game: o.Game,
    param: o.Params = None,
    error: Annotated[
        str | None, o.option("--error", metavar="E", help="Add floors for protocols that may err.")
    ] = None,
    timeout: Annotated[
        str, o.option("--timeout", metavar="SECONDS", help="Then it gives the ranges that it has.")
    ] = str(SECONDS),
    picture: o.Picture = None,
    draw: Annotated[
        str,
        o.option(
            "--draw",
            metavar="MEASURE",
            help="What the picture shows: deterministic, channel, one-way or fooling-set.",
        ),
    ] = "deterministic",
    encoding: o.Encoding = None,
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """Find a small game's exact complexity and its best protocol."""
    numbers: dict[str, Any] = {"error": error, "timeout": timeout}
    print_table(
        lambda: command.solve(
            game,
            params=o.parse_params(param),
            picture=picture,
            draw=draw,
            encoding=encoding,
            **numbers,
        ),
        json,
        format,
    )

"""Options that commands share. Numbers arrive as text, so that 1e4 and 2^10 work everywhere."""

from typing import Annotated, Any

import typer

from commgames.core.errors import InputError, shorten


def option(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar)


Game = Annotated[
    str, typer.Argument(metavar="GAME", help="A name from `list`, file.py:Class, or matrix.csv.")
]
Distribution = Annotated[
    str | None, option("--distribution", metavar="NAME", help="By default the game's first.")
]
Via = Annotated[
    list[str] | None,
    option("--via", metavar="NAME", help="Play through a reduction, such as symmetrise."),
]
Params = Annotated[
    list[str] | None,
    option("-p", "--param", metavar="NAME=VALUE", help="Set a parameter: n=2^20, delta=1/3."),
]
InstanceFile = Annotated[
    str | None, option("--instances", metavar="FILE", help="Your own inputs, as JSON Lines.")
]
Encoding = Annotated[
    str | None,
    option("--encoding", metavar="NAME", help="Of your files, such as cp1251. Usually detected."),
]
Trials = Annotated[str | None, option("--trials", metavar="N", help="Trials for each row.")]
Seed = Annotated[str, option("--seed", metavar="N", help="Fixes all inputs and coins.")]
Jobs = Annotated[str, option("--jobs", metavar="N", help="Processes that share the trials.")]
Timeout = Annotated[str, option("--timeout", metavar="SECONDS", help="The limit for one trial.")]
Isolate = Annotated[
    bool, option("--isolate/--no-isolate", help="Put each party in a process of its own.")
]
Exhaustive = Annotated[bool, option("--exhaustive", help="Every pair of inputs of a small game.")]
Picture = Annotated[
    str | None,
    option("--picture", metavar="FILE", help="Draw the matrix, in a .svg, .pdf or .png."),
]
Json = Annotated[bool, option("--json", help="Print JSON.")]
Format = Annotated[
    str | None,
    option("--format", metavar="NAME", help="csv, markdown, latex, html or another of tabulate's."),
]


def parse_params(pairs: list[str] | None) -> dict[str, str]:
    params: dict[str, str] = {}
    for pair in pairs or ():
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"-p takes NAME=VALUE, not {pair!r}")
        if params.setdefault(name, value) != value:
            both = f"{shorten(params[name])} and {shorten(value)}"
            raise InputError(f"the parameter {name} is given twice, as {both}")
    return params

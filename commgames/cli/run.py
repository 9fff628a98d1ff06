from typing import Annotated, Any

from commgames.cli import options as o
from commgames.cli.output import print_table
from commgames.commands import run as command


def run(
    game: o.Game,
    protocol: Annotated[
        list[str] | None,
        o.option("--protocol", metavar="NAME", help="A name or file.py:Class. By default all."),
    ] = None,
    distribution: Annotated[
        str | None,
        o.option(
            "--distribution",
            metavar="NAME",
            help="Use only this one, or `all` for a row each. By default the figures are for the "
            "game's first, and the claim is tested on all.",
        ),
    ] = None,
    via: o.Via = None,
    param: o.Params = None,
    instances: o.InstanceFile = None,
    trials: o.Trials = None,
    seed: o.Seed = "0",
    jobs: o.Jobs = "1",
    timeout: o.Timeout = "60",
    isolate: o.Isolate = False,
    by_answer: Annotated[
        bool, o.option("--by-answer", help="Also show the error for each true answer.")
    ] = False,
    exhaustive: o.Exhaustive = False,
    picture: o.Picture = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """Measure a game's protocols against their claims and the floors."""
    numbers: dict[str, Any] = {"trials": trials, "seed": seed, "jobs": jobs, "timeout": timeout}
    print_table(
        lambda: command.run(
            game,
            protocol,
            distribution=distribution,
            via=via or (),
            params=o.parse_params(param),
            instances=instances,
            isolate=isolate,
            by_answer=by_answer,
            exhaustive=exhaustive,
            picture=picture,
            encoding=encoding,
            **numbers,
        ),
        json,
        format,
    )

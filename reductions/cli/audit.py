from typing import Annotated, Any

import typer

from commgames.cli import options as o
from commgames.cli.output import print_table
from reductions.auditing import audit as command
from reductions.auditing.witnesses.folder import require_writable


def audit(
    algorithm: Annotated[
        str, typer.Argument(metavar="ALGORITHM", help="A name from `list`, or file.py:Class.")
    ],
    reduction: Annotated[
        list[str] | None,
        o.option("--reduction", metavar="NAME", help="By default all for the algorithm's task."),
    ] = None,
    distribution: o.Distribution = None,
    via: o.Via = None,
    param: o.Params = None,
    trials: o.Trials = None,
    seed: o.Seed = "0",
    jobs: o.Jobs = "1",
    timeout: o.Timeout = "60",
    budget: Annotated[
        str | None,
        o.option(
            "--budget", metavar="SECONDS", help="End early, with what it has. By default 180."
        ),
    ] = None,
    isolate: o.Isolate = True,
    witnesses: Annotated[
        str, o.option("--witnesses", metavar="FOLDER", help="Where a failure's witness goes.")
    ] = "witnesses",
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """Test whether a sketch keeps its promise, and how small it is."""
    if witnesses != "witnesses":  # in a read-only place, an audit that names none must still run
        require_writable(witnesses)
    numbers: dict[str, Any] = {"trials": trials, "seed": seed, "jobs": jobs, "timeout": timeout}
    numbers["budget"] = budget
    print_table(
        lambda: command.audit(
            algorithm,
            reduction,
            distribution=distribution,
            params=o.parse_params(param),
            via=via or (),
            isolate=isolate,
            witnesses=witnesses,
            **numbers,
        ),
        json,
        format,
    )

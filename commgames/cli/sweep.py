import sys
from typing import Annotated, Any

import typer

from commgames.cli import options as o
from commgames.cli.output import print_table
from commgames.commands import sweep as command


def _setting(name: str, metavar: str) -> Any:
    return o.option(f"--{name}", metavar=metavar, help="Replaces the experiment's own.")


def sweep(
    experiment: Annotated[str, typer.Argument(metavar="EXPERIMENT.toml", help="What to run.")],
    out: Annotated[
        str, o.option("--out", metavar="RESULTS.jsonl", help="Where trials are kept and resumed.")
    ],
    jobs: o.Jobs = "1",
    scheduler: Annotated[
        str | None, o.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    trials: Annotated[str | None, _setting("trials", "N")] = None,
    seed: Annotated[str | None, _setting("seed", "N")] = None,
    timeout: Annotated[str | None, _setting("timeout", "SECONDS")] = None,
    isolate: Annotated[
        bool | None, o.option("--isolate/--no-isolate", help="Replaces the experiment's own.")
    ] = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """Run the trials of an experiment that its result file still lacks."""
    options: dict[str, Any] = {"trials": trials, "seed": seed, "timeout": timeout, "jobs": jobs}
    try:
        print_table(
            lambda: command.sweep(
                experiment, out, isolate=isolate, scheduler=scheduler, encoding=encoding, **options
            ),
            json,
            format,
        )
    except KeyboardInterrupt:
        print(f"Stopped. {out} holds what is done, and the same command resumes.", file=sys.stderr)
        raise typer.Exit(130) from None

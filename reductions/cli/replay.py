from typing import Annotated, Any

import typer

from commgames.cli import options as o
from commgames.cli.output import compute
from commgames.core.errors import InputError
from commgames.report.text.formats import as_json
from reductions.auditing.witnesses import replay as replaying
from reductions.auditing.witnesses.witness import read_witness


def replay(
    witness: Annotated[str, typer.Argument(metavar="WITNESS", help="A file that `audit` wrote.")],
    algorithm: Annotated[
        str | None,
        typer.Argument(metavar="[ALGORITHM]", help="What to run it on. Without it, nothing runs."),
    ] = None,
    named: Annotated[str | None, o.option("--algorithm", metavar="NAME", help="The same.")] = None,
    timeout: o.Timeout = "60",
    isolate: o.Isolate = True,
    json: o.Json = False,
) -> None:
    """Run a witness again. Exit 1 if it still fails, and 0 if not."""
    if not (chosen := algorithm or named):
        found = read_witness(witness)
        if not json:
            print(replaying.describe(found))
        raise InputError(
            "a witness runs only on an algorithm that you name: commgames replay WITNESS ALGORITHM"
        )
    seconds: Any = timeout
    result = compute(
        lambda: replaying.replay(witness, chosen, timeout=seconds, isolate=isolate), json, None
    )
    print(as_json([result]) if json else result)
    if result.reproduced:
        raise typer.Exit(1)

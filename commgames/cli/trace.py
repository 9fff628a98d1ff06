from typing import Annotated, Any

import typer

from commgames.cli import options as o
from commgames.cli.output import compute
from commgames.commands import trace as command
from commgames.report.output_file import Output
from commgames.report.plots.style import PLOT_FORMATS, render
from commgames.report.plots.trace_diagram import plot_trace
from commgames.report.text.formats import as_json
from commgames.report.text.trace import Messages


def trace(
    game: o.Game,
    protocol: Annotated[
        str, o.option("--protocol", metavar="NAME", help="A name or file.py:Class.")
    ],
    trial: Annotated[str, o.option("--trial", metavar="N", help="The trial's number.")] = "0",
    distribution: o.Distribution = None,
    via: o.Via = None,
    param: o.Params = None,
    instances: o.InstanceFile = None,
    seed: o.Seed = "0",
    timeout: o.Timeout = "60",
    isolate: o.Isolate = False,
    exhaustive: o.Exhaustive = False,
    diagram: Annotated[
        str | None, o.option("--diagram", metavar="FILE", help="Draw it in a .svg, .pdf or .png.")
    ] = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
    format: o.Format = None,
) -> None:
    """Replay one trial of `run`, and show its inputs and messages."""
    target = None if diagram is None else Output(diagram, PLOT_FORMATS, filter(None, [instances]))
    numbers: dict[str, Any] = {"trial": trial, "seed": seed, "timeout": timeout}
    result = compute(
        lambda: command.trace(
            game,
            protocol,
            distribution=distribution,
            via=via or (),
            params=o.parse_params(param),
            instances=instances,
            isolate=isolate,
            exhaustive=exhaustive,
            encoding=encoding,
            **numbers,
        ),
        json,
        format,
    )
    if target:
        target.write(render(plot_trace(result), target.ending))
    messages = Messages(result.messages)
    if json:
        fields = {name: value for name, value in vars(result).items() if not name.startswith("_")}
        print(as_json([{**fields, "messages": [messages.record(m) for m in messages]}]))
    else:
        print(messages.to_table(format) if format else result)
    if result.fault:
        raise typer.Exit(1)

import sys
from typing import Annotated, Any

import typer

from commgames.cli import options as o
from commgames.cli.output import compute
from commgames.report.text.formats import as_json
from commgames.report.text.tables import wrap
from reductions.stream_files import stream as command


def stream(
    algorithm: Annotated[
        str, typer.Argument(metavar="ALGORITHM", help="A name from `list`, or file.py:Class.")
    ],
    file: Annotated[
        str, typer.Argument(metavar="[FILE]", help="Items, or items and weights. - is stdin.")
    ] = "-",
    param: o.Params = None,
    query: Annotated[
        list[str] | None,
        o.option(
            "--query",
            metavar="QUERY",
            help="An item, a quantile such as 95%, or arguments such as 3,5.",
        ),
    ] = None,
    separator: Annotated[
        str | None,
        o.option(
            "--separator",
            metavar="NAME",
            help="comma, semicolon, tab, space, bar, uniq (as from `uniq -c`) or none.",
        ),
    ] = None,
    columns: Annotated[
        str | None, o.option("--columns", metavar="ITEM[,WEIGHT]", help="Names, or numbers from 1.")
    ] = None,
    skip: Annotated[
        int | None, o.option("--skip", metavar="N", help="The lines before the first update.")
    ] = None,
    text: Annotated[
        bool | None, o.option("--text/--numbers", help="Whether items are text, to be hashed.")
    ] = None,
    comments: Annotated[
        bool | None,
        o.option("--comments/--no-comments", help="Whether lines such as `# note` are comments."),
    ] = None,
    encoding: o.Encoding = None,
    pattern: Annotated[
        str | None, o.option("--pattern", metavar="TEXT", help="What to look for in a string.")
    ] = None,
    pattern_file: Annotated[
        str | None, o.option("--pattern-file", metavar="FILE", help="The same, from a file.")
    ] = None,
    binary: Annotated[bool, o.option("--binary", help="Read a string as bytes.")] = False,
    seed: o.Seed = "0",
    json: o.Json = False,
) -> None:
    """Run a sketch on your own file, and print its answer and size."""
    options: dict[str, Any] = {
        "separator": separator,
        "columns": columns,
        "skip": skip,
        "text": text,
        "comments": comments,
        "encoding": encoding,
        "pattern": pattern,
        "pattern_file": pattern_file,
        "binary": binary,
        "seed": seed,
    }
    result = compute(
        lambda: command.stream(
            algorithm, file, params=o.parse_params(param), query=query or (), **options
        ),
        json,
        None,
    )
    for note in result.notes:
        print(wrap(f"note: {note}", rest="  "), file=sys.stderr)
    print(as_json([result]) if json else result)

from typing import Any

from commgames.cli import options as o
from commgames.cli.output import print_table
from commgames.commands import demo as command


def demo(
    trials: o.Trials = "200", seed: o.Seed = "0", json: o.Json = False, format: o.Format = None
) -> None:
    """Play five games, use a sketch as a protocol, and catch a cheat."""
    numbers: dict[str, Any] = {"trials": trials, "seed": seed}
    print_table(lambda: command.demo(**numbers), json, format)

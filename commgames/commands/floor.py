"""`floor`: how few bits a game takes, or how small a sketch can be."""

import functools

from commgames.catalogue.registry import find_entry
from commgames.commands.run import Params
from commgames.core.errors import as_bad_input
from commgames.core.parameters import Parameter
from commgames.core.textfiles import files_in
from commgames.measure.floors import game_floors
from commgames.measure.given import Given, class_of, with_own
from commgames.report.text.floors import Floors


@as_bad_input("the game")
def floor(
    game: Given,
    *,
    error: float,
    distribution: str | None = None,
    params: Params = None,
    encoding: str | None = None,
) -> Floors:
    """The floors of a game at this error, or for a task the least size of any sketch."""
    error = Parameter("error", float, low=0, high=1).convert(error)
    with files_in(encoding):
        entry = find_entry(class_of(game), ("game", "task"))
    floors = entry.floors or functools.partial(game_floors, entry.target)
    return Floors(**vars(floors(error, distribution, with_own(game, params or {}))))

"""The rows of the command `floor`, and those of a game."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from commgames.core.bounds import Floor, UnlistedFloor
from commgames.core.computed_floors import why_no_floors
from commgames.core.game import Game, floors_of
from commgames.core.numbers import counted
from commgames.measure.planning import ROUNDS, check_names
from commgames.measure.rows import FORMAT
from commgames.measure.setup import Drawn, choose_distribution


@dataclass(frozen=True, kw_only=True)
class FloorRow:
    """One floor at one error. docs/floors.md explains the fields."""

    game: str | None
    distribution: str | None
    params: dict[str, Any]
    error: float
    model: str
    floor_bits: float
    formula: str
    source: str
    format: int = FORMAT
    longest: bool = False
    task: str | None = None
    reduction: str | None = None
    streams: str | None = None
    stream_length: int | None = None


@dataclass(frozen=True)
class Answer:
    """`notes` are sentences for a reader. `left_out` says, by name, why something has no row."""

    rows: Sequence[FloorRow]
    notes: Sequence[str] = ()
    left_out: Mapping[str, str] = field(default_factory=dict)


def game_floors(
    cls: type[Game], error: float, distribution: str | None, params: Mapping[str, Any]
) -> Answer:
    """With a limit on the rounds and no distribution named, it looks at all distributions."""
    game = cls.build(params)
    first = choose_distribution(game, distribution, params)
    floors = floors_of(game, first.name, first.params)
    others = [] if distribution else list(_others(game, params))
    known = [*game.parameters, *first.params]
    if "rounds" in known:  # it is the game's own parameter, and no limit
        check_names(params, known)
        return Answer(_rows(game, first, floors, error))
    if "rounds" in params:
        check_names(params, [*known, "rounds", *(k for drawn, _ in others for k in drawn.params)])
        return _within(ROUNDS.convert(params["rounds"]), game, [(first, floors), *others], error)
    check_names(params, [*known, "rounds"])
    notes = ["No floor is known on this distribution."] * (not floors)
    if not floors and game._lives_on_lists:
        notes += filter(None, [why_no_floors(game)])
    elif not floors and not game._has_own_format:
        notes.append(
            "For a small game they are computed, if it has `alice_inputs` and `bob_inputs`."
        )
    if names := [drawn.name for drawn, elsewhere in others if elsewhere]:
        notes.append(f"Other distributions with floors, for --distribution: {', '.join(names)}.")
    if any(floor.rounds for _, some in [(first, floors), *others] for floor in some):
        notes.append("Some floors depend on the rounds. For at most R of them, add -p rounds=R.")
    if any(isinstance(floor, UnlistedFloor) and floor.at(error) for floor in floors):
        notes.append("One round has a further floor at this error: add -p rounds=1.")
    listed = [floor for floor in floors if not (floor.rounds or isinstance(floor, UnlistedFloor))]
    return Answer(_rows(game, first, listed, error), notes)


def _others(game: Game, params: Mapping[str, Any]) -> Iterator[tuple[Drawn, list[Floor]]]:
    """Nobody asked for these by name, so one that the game cannot supply is no error."""
    for name in list(game.distributions)[1:]:
        with contextlib.suppress(Exception):
            drawn = choose_distribution(game, name, params)
            yield drawn, floors_of(game, name, drawn.params)


def _within(
    rounds: int, game: Game, found: Sequence[tuple[Drawn, Sequence[Floor]]], error: float
) -> Answer:
    rows = []
    for drawn, floors in found:
        fitting = [f for f in floors if f.applies(rounds=rounds, one_way=rounds == 1, exact=True)]
        # A floor for more rounds is only a weaker copy.
        fewest = min((f.rounds for f in fitting if f.rounds), default=None)
        kept = [floor for floor in fitting if floor.rounds in (None, fewest)]
        rows += _rows(game, drawn, kept, error, rounds=rounds)
    where = f" on {found[0][0].name}" if len(found) < len(game.distributions) else ""
    notes = [f"No floor is known for {counted(rounds, 'round')}{where}."] * (not rows)
    if any(row.model in ("one-way", "zero-error") for row in rows):
        notes.append("A one-way or zero-error floor holds only if Alice speaks and Bob answers.")
    return Answer(rows, notes)


def _rows(
    game: Game, drawn: Drawn, floors: Sequence[Floor], error: float, **limits: int
) -> list[FloorRow]:
    return [
        FloorRow(
            game=game.name,
            distribution=drawn.name,
            params={**game.params, **drawn.params, **limits},
            error=error,
            model=floor.model,
            floor_bits=floor.at(error),
            formula=floor.formula,
            source=floor.source,
            longest=floor.longest,
        )
        for floor in floors
    ]

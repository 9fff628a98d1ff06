"""The user's own inputs: JSON Lines with one pair on each line."""

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from commgames.core.errors import InputError, explain, shorten
from commgames.core.game import Game
from commgames.core.numbers import TOO_LONG, line_of_long_number
from commgames.core.plain import plain
from commgames.core.textfiles import LONGEST_DATA_LINE, Line, in_place, read_lines

FORMAT = 1
Source = str | os.PathLike[str] | Iterable[Sequence[Any]]


@dataclass(frozen=True)
class Instances:
    """Each trial takes the next of these inputs, starting again at the end."""

    inputs: Sequence[tuple[Any, ...]]
    places: Sequence[str]  # where the user finds each, such as "line 7"
    name: ClassVar[str] = "instances"

    def place(self, trial: int) -> str:
        return self.places[trial % len(self.places)]


def load_instances(
    source: Source, cls: type[Game], params: Mapping[str, Any]
) -> tuple[Game, Instances]:
    """The game, with sizes that the user did not give taken from the pairs, and the pairs."""
    if isinstance(source, str | os.PathLike):
        origin = str(source)
        pairs = {place: _pair(place, value) for place, value in _values(source)}
    else:
        origin = "instances"
        pairs = {f"instance {i}": _pair(f"instance {i}", plain(p)) for i, p in enumerate(source)}
    if not pairs:
        raise InputError(f"{origin} holds no instances")
    implied = {name: v for name, v in cls.infer(list(pairs.values())).items() if v is not None}
    game, inputs = None, []
    for place, pair in pairs.items():
        try:
            game = game or cls.build({**implied, **params})
            if len(pair) != len(game.parties):
                raise InputError(f"{cls.name} takes {len(game.parties)} inputs, not {len(pair)}")
            inputs.append(game.from_json(*pair))
            game.check(*inputs[-1])
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        except Exception as error:
            raise InputError(f"{place}: {cls.name} raised {explain(error)}") from error
    assert game is not None
    return game, Instances(inputs, [place.removeprefix(f"{origin}, ") for place in pairs])


def _values(path: str | os.PathLike[str]) -> list[tuple[str, Any]]:
    """The JSON value on each line, or those in the file's one array, each with its place."""
    numbered = read_lines(path, LONGEST_DATA_LINE)
    lines = [(n, line) for n, line in numbered if not line.startswith(("#", "//", "```"))]
    if lines and _is_one_array(lines):
        array = _parse(path, 1, in_place(lines))
        return [(f"{path}, instance {i}", value) for i, value in enumerate(array)]
    return [(f"{path}, line {n}", _parse(path, n, line)) for n, line in lines]


def _is_one_array(lines: Sequence[Line]) -> bool:
    first = lines[0][1]
    if len(lines) > 1 and first.endswith("]") and lines[1][1].startswith(("[", "{")):
        return False  # the first pair's x is an object
    return re.match(r"\[ *(\{|$)", first) is not None


def _parse(path: str | os.PathLike[str], number: int, text: str) -> Any:
    """`text` starts in line `number`."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        start = error.pos - error.colno + 1
        number, text = number + error.lineno - 1, text[start : start + 40].partition("\n")[0]
        problem = f"{error.msg} at column {error.colno}"
    except ValueError:
        number += line_of_long_number(text) - 1
        raise InputError(
            f"{path}, line {number}: {TOO_LONG}. Write it as a string of bits."
        ) from None
    except RecursionError:
        problem = "it is nested too deeply"
    except MemoryError:
        problem = "it does not fit in memory"
    raise InputError(
        f"{path}, line {number}: cannot read {shorten(text, 30)!r} as JSON ({problem}). "
        'Each line is one {"x": …, "y": …}.'
    )


def _pair(place: str, value: Any) -> Sequence[Any]:
    if isinstance(value, list) and len(value) >= 2:
        return value
    if isinstance(value, dict):
        value = {key.strip().lower(): part for key, part in value.items()}
        if value.get("format", FORMAT) != FORMAT:
            version = shorten(repr(value["format"]))
            raise InputError(f"{place}: format {version} is not one that this version reads")
        players = [f"player {i}" for i in range(sum(key.startswith("player ") for key in value))]
        for keys in (["x", "y"], ["alice", "bob"], players):
            if keys and all(key in value for key in keys):
                return [value[key] for key in keys]
    shown = shorten(json.dumps(value))
    raise InputError(f'{place}: expected {{"x": …, "y": …}} or [x, y], not {shown}')

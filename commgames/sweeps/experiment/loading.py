"""Reading an experiment, and checking all of it before any work starts."""

import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from commgames.catalogue.registry import extensions
from commgames.core.coins import Coins
from commgames.core.errors import InputError, as_bad_input, shorten, unknown
from commgames.core.loading import relative_to
from commgames.core.numbers import TOO_LONG, is_too_long, line_of_long_number, show_value
from commgames.core.parameters import Parameter
from commgames.core.textfiles import in_place, read_lines
from commgames.measure.jobs import host_job
from commgames.measure.setup import Options
from commgames.processes.worker import Workers
from commgames.sweeps.curves.shapes import shape_at
from commgames.sweeps.experiment.grids import MOST_POINTS, grid
from commgames.sweeps.experiment.notebook_classes import has_no_file
from commgames.sweeps.experiment.points import Draft, Point, make_point
from commgames.sweeps.experiment.sections import RUN, SectionKind

VERSION = 1
Source = str | os.PathLike[str] | Mapping[str, Any]

_SETTINGS = ("seed", "trials", "precision", "timeout", "isolate")
_PRECISION = Parameter("precision", float, None, low=1e-6, high=0.5)
_MOST_TRIALS = 2**24  # for a precision with no `trials`


@dataclass
class Experiment:
    points: dict[str, Point] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)


def load_experiment(source: Source, overrides: Mapping[str, Any]) -> Experiment:
    """`overrides` replace settings everywhere in it. Files are named relative to its own."""
    if isinstance(source, Mapping):
        name, folder, top = "the experiment", Path(), source
    else:
        name, folder, top = str(source), Path(source).parent, _read_toml(source)
    kinds: dict[str, SectionKind] = {kind.name: kind for kind in (RUN, *extensions("sections"))}
    experiment, place = Experiment(), name
    try:
        _check_numbers(top, "it")
        if top.get("version", VERSION) != VERSION:
            version = shorten(repr(top["version"]))
            raise InputError(f"its version is {version}, and this release reads {VERSION}")
        _check_keys(top, ("version", *_SETTINGS, *kinds))
        with Workers() as workers:
            for kind, number, section in _sections(top, kinds):
                place = f"{name}, [[{kind.name}]] {number}"
                settings = _settings(top, section, overrides)
                _add_section(experiment, kind, section, settings, folder, workers)
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
    if not experiment.points:
        raise InputError(f"{name} has no section {' or '.join(f'[[{kind}]]' for kind in kinds)}")
    return experiment


def _read_toml(path: str | os.PathLike[str]) -> Mapping[str, Any]:
    lines = (line for line in read_lines(path) if not line[1].startswith("```"))
    text = in_place(lines).replace("\xa0", " ")
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = ". Put a number such as 2^20 in quotes, and a path with \\ in single quotes"
        raise InputError(f"{path} is not TOML: {error}{hint}") from None
    except ValueError:
        raise InputError(f"{path}, line {line_of_long_number(text)}: {TOO_LONG}") from None


def _check_numbers(value: Any, key: str) -> None:
    """A number in hexadecimal, or one from Python, can be too long for any message to show."""
    if is_too_long(value):
        raise InputError(f"in {key}, {TOO_LONG}")
    if isinstance(value, Mapping):
        for name, part in value.items():
            _check_numbers(part, str(name))
    elif isinstance(value, list | tuple):
        for part in value:
            _check_numbers(part, key)


def _check_keys(table: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for key in table:
        if key not in known:
            raise unknown("key", str(key), known)


def _sections(
    top: Mapping[str, Any], kinds: Mapping[str, SectionKind]
) -> Iterator[tuple[SectionKind, int, Mapping[str, Any]]]:
    for name in (name for name in top if name in kinds):
        for number, section in enumerate(_listed(top[name]), 1):
            if not isinstance(section, Mapping):
                raise InputError(
                    f"write [[{name}]] above a section, not {name} = {shorten(repr(section))}"
                )
            yield kinds[name], number, section


def _listed(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def _settings(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """A later layer wins. One that gives only `trials` also does away with a precision."""
    settings: dict[str, Any] = {}
    for layer in layers:
        given = {key: layer[key] for key in _SETTINGS if layer.get(key) is not None}
        if given.keys() & {"trials", "precision"}:
            settings = {key: v for key, v in settings.items() if key not in ("trials", "precision")}
        settings |= given
    return settings


@as_bad_input("checking it")
def _add_section(
    experiment: Experiment,
    kind: SectionKind,
    section: Mapping[str, Any],
    settings: dict[str, Any],
    folder: Path,
    workers: Workers,
) -> None:
    plurals = tuple(f"{key}s" for key in (*kind.keys, "shape") if key != "via")
    _check_keys(section, (*kind.keys, "params", "shape", *_SETTINGS, *plurals))
    names = {
        key: [*_listed(section.get(key)), *_listed(section.get(f"{key}s"))]
        for key in (*kind.keys, "shape")
    }
    for key, listed in names.items():
        for value in listed:
            if not isinstance(value, str if key in ("shape", "distribution") else str | type):
                raise InputError(
                    f"{key} must be a name or a list of names, not {shorten(repr(value))}"
                )
        names[key] = listed if key == "shape" else [relative_to(folder, value) for value in listed]
    if not names[kind.keys[0]]:
        raise InputError(f"it names no {kind.keys[0]}")
    if not isinstance(params := section.get("params", {}), Mapping):
        raise InputError("params must be a table, as in params = { n = [100, 1000] }")
    precision = _PRECISION.convert(settings.pop("precision", None))
    options = Options(
        **{"isolate": kind.isolate, **({"trials": _MOST_TRIALS} if precision else {}), **settings}
    )
    points = list(grid(params))
    draft = kind.open(names, options, workers)
    for values in points:
        at = " ".join(f"{name}={shorten(show_value(value))}" for name, value in values.items())
        try:
            drafts, left_out = draft(values)
            if values is points[0]:
                _check_travel(drafts, options, workers)
            for each in drafts:
                if getattr(each.setup.inputs, "params", None):
                    each.setup.instance(0, Coins(0).fork(0))  # a distribution checks them only here
                shapes = [*names["shape"], *_listed(each.setup.protocol.shape)]
                for shape in shapes:
                    shape_at(shape, {**each.subject.game_params, **each.subject.params})
                point = make_point(each, options, precision, shapes, values)
                experiment.points[point.id] = _more_demanding(
                    point, experiment.points.get(point.id)
                )
        except InputError as error:
            raise type(error)(f"at {at}: {error}" if at else str(error)) from None
        experiment.left_out |= {
            f"{name} at {at}" if at else name: why for name, why in left_out.items()
        }
        if len(experiment.points) > MOST_POINTS:
            raise InputError(f"an experiment has at most {MOST_POINTS:,} points")


def _check_travel(drafts: Iterable[Draft], options: Options, workers: Workers) -> None:
    """Code with no file goes to the workers by value, which not every object survives."""
    for draft in drafts:
        if any(map(has_no_file, draft.code)):
            host_job(workers[0], draft.setup, options)


def _more_demanding(point: Point, twin: Point | None) -> Point:
    """The same point can come up twice, as for a protocol that ignores an axis. It runs once."""
    if twin is None:
        return point
    best = max(twin, point, key=lambda each: (each.options.trials, -(each.precision or 0)))
    shapes = list(dict.fromkeys([*twin.label.shapes, *point.label.shapes]))
    return replace(best, label=replace(point.label.after(twin.label), shapes=shapes))

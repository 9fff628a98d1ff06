"""Catalogue entries for reductions, tasks and algorithms, and what `show` says of them."""

import functools
from collections.abc import Mapping
from typing import Any

from commgames.catalogue.cards import Card, card, loss_words, parameter_lines
from commgames.catalogue.registry import Entry, entries, entry_for, summary
from commgames.core.numbers import show_value
from reductions.adapters.own import detailed_reduction
from reductions.adapters.reduction import StreamReduction
from reductions.auditing.loading import locate
from reductions.auditing.planning import chain, reductions_for
from reductions.floors import task_floors
from reductions.plugins.algorithm import examine
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.reading import detailed
from reductions.tasks.task import Task
from reductions.tasks.update_time import shape_lines


def reduction_entry(cls: Any) -> Entry:
    if not issubclass(cls, StreamReduction):
        return entry_for(cls)
    cls = detailed_reduction(cls)

    def describe(params: Mapping[str, Any]) -> Card:
        reduction = cls.build(params)
        side = f"{cls.side_information}, in {reduction.side_bits} counted bits"
        formula = loss_words(reduction.own, StreamReduction) if cls.origin else cls.loss_formula
        formula = (
            "queries·δ" if cls.origin and formula == "δ" and reduction.queries > 1 else formula
        )
        loss = " after ".join([*(outer.loss_formula for outer in cls.via), formula])
        error = reduction.loss(reduction.delta)
        for outer in reversed(chain(cls.via, reduction.game, params)):
            error = outer.loss(error)
        facts: dict[str, list[str]] = {
            "game": [" to ".join(games) + "".join(f", on {name}" for name in cls.distributions)],
            "task": [cls.task_class().name],
            "streams": [cls.model],
            "passes": ["any number p, in 2p − 1 rounds for two parties" if cls.multi_pass else "1"],
            "side information": [side if cls.side_information else "none"],
            "queries": [f"at most {reduction.queries}"],
            "loss": [f"the game's error is at most {loss}, here {min(1, error):.3g}"],
            "shapes": shape_lines(cls.task_class().shapes) if "cells" in cls.needs else [],
            "parameters": parameter_lines(cls.parameters, reduction.params),
        }
        return card("reduction", cls, facts)

    games = [*(outer.plays.name for outer in cls.via), cls.game_class().name]
    facts = {"games": games[:1], "task": cls.task_class().name}
    return Entry("reduction", cls.name, summary(cls), cls, describe, facts)


def task_entry(cls: type[DetailedTask]) -> Entry:
    def describe(params: Mapping[str, Any]) -> Card:
        algorithms = (
            e.name for e in entries("algorithm") if e.facts["task"] == cls.name and not cls.origin
        )
        facts: dict[str, list[str]] = {
            "parameters": parameter_lines(cls.parameters, cls.build(params).params),
            "streams": [cls.model],
            "shapes": shape_lines(cls.shapes),
            "distributions": [", ".join(cls.distributions)],
            "reductions": [reduction.name for reduction in reductions_for(cls)],
            "algorithms": [", ".join(algorithms)],
        }
        return card("task", cls, facts)

    floors = functools.partial(task_floors, cls)
    return Entry("task", cls.name, summary(cls), cls, describe, {"task": cls.name}, floors)


def algorithm_entry(name: str, cls: Any) -> Entry:
    def describe(params: Mapping[str, Any]) -> Card:
        return algorithm_card(name, cls, params)

    return Entry(
        "algorithm",
        name,
        summary(cls),
        cls,
        describe,
        {"task": getattr(cls.task, "name", cls.task)},
    )


def library_entry(name: str, place: str, task: str, about: str) -> Entry:
    """The name starts with the library's. The wrapper is imported only when it is used."""

    def describe(params: Mapping[str, Any]) -> Card:
        return algorithm_card(*locate(name), params)

    facts = {"task": task, "library": name.partition("-")[0]}
    return Entry("algorithm", name, about, f"reductions.libraries.{place}", describe, facts)


def algorithm_card(name: str, target: str | type, params: Mapping[str, Any]) -> Card:
    algorithm = examine(name, target)
    fixed = [f"{key} = {show_value(value)}, fixed" for key, value in algorithm.fixed.items()]
    cls = algorithm.load()
    claim = f"each query fails with probability at most delta, {getattr(cls, 'evidence', 'stated')}"
    facts: dict[str, list[str]] = {
        "source": [source] if isinstance(source := getattr(cls, "source", 0), str) else [],
        "task": [algorithm.task.name],
        "streams": [algorithm.model],
        "parameters": parameter_lines(algorithm.parameters, params) + fixed,
        "claim": [claim if algorithm.promises else "none"],
        "reductions": [reduction.name for reduction in reductions_for(algorithm.task)],
    }
    return Card(
        "algorithm", name, algorithm.doc, {key: lines for key, lines in facts.items() if lines}
    )


def own_algorithm_entry(cls: type) -> Entry | None:
    """Lets `show` describe a user's class."""
    if issubclass(cls, StreamReduction):
        return reduction_entry(cls)
    if issubclass(cls, Task):
        return task_entry(detailed(cls))
    return algorithm_entry(cls.__name__, cls) if hasattr(cls, "task") else None

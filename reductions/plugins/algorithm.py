"""What is known about a plug-in. It pickles without the plug-in's code being imported."""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from commgames.catalogue.cards import description
from commgames.core.errors import InputError, unknown
from commgames.core.loading import file_of, load_class
from commgames.core.mistakes import Mistake, line_of, overrides
from commgames.core.parameters import REQUIRED, Parameter, parameters_of
from reductions.plugins.program import program_class
from reductions.streams import MODELS, Model
from reductions.tasks.detailed import DetailedTask
from reductions.tasks.exact import solver_for
from reductions.tasks.reading import detailed
from reductions.tasks.registry import TASKS, find_task
from reductions.tasks.task import Task

PROGRAM = "exec:"  # before the command that starts an algorithm in another language
_OPTIONAL = ("dump", "next_pass", "estimates")
# A class may use these names for something else, so they count only in the contract's own form.
_FLAGS = ("one_sided", "static")
_METHODS = {"merge": 1, "query_many": 1, "summary": 0, "__len__": 0}  # with their arguments
# What libraries call the two methods that every plug-in needs.
_USUAL_NAMES: dict[str, tuple[str, ...]] = {
    "update": ("add", "update", "insert", "append", "push", "offer", "put"),
    "query": ("query", "count", "estimate", "get_estimate", "quantile", "get_quantile", "check"),
}
ITEM_TYPES = (int, str, bytes)
PASSES = Parameter("passes", int, 2, "the passes over the stream", low=1, high=1024)


@dataclass(frozen=True)
class Algorithm:
    name: str
    target: str | type  # the class, or where it is
    doc: str
    task: type[DetailedTask]
    parameters: Mapping[str, Parameter]  # of its constructor
    fixed: Mapping[str, float]  # class attributes that stand in for parameters
    model: Model
    states_model: bool  # or else the model is a guess from `update`
    weighted: bool  # `update` takes a weight
    batch_arguments: int  # of `update_many`; 0 if there is none
    methods: frozenset[str]  # the optional members that it has
    item_types: tuple[type, ...] = (int,)
    merges_across: tuple[str, ...] = ()

    @property
    def pickled(self) -> bool:
        return "dump" not in self.methods

    @property
    def promises(self) -> bool:
        return self.declares("delta")

    def declares(self, name: str) -> bool:
        """Whether it takes this parameter, or fixes it."""
        return name in self.parameters or name in self.fixed

    def load(self) -> type:
        return _resolve(self.target)

    def preferences(self) -> dict[str, Any]:
        """The values that the class gives to the contract's parameters, where the user does not.

        Default sizes of the stream are passed over: each reduction has its own, which are quick.
        """
        names = {"delta", "max_weight", "passes", *self.task.parameters} - {"n", "length"}
        defaults = {name: each.default for name, each in self.parameters.items() if name in names}
        given = {name: v for name, v in defaults.items() if v is not REQUIRED and v is not None}
        return {**given, **self.fixed}


def _resolve(target: str | type) -> type:
    """A task stands for its exact solver."""
    if isinstance(target, str) and target.startswith(PROGRAM):
        return program_class(target.removeprefix(PROGRAM))
    cls = load_class(target) if isinstance(target, str) else target
    if not issubclass(cls, Task):
        return cls
    if (task := detailed(cls)).origin and not overrides(cls, Task, "solve"):
        raise InputError(f"{task.name} is a task with no `solve`: name an algorithm for it instead")
    return solver_for(task)


def _task_of(name: str, cls: Any) -> type[DetailedTask]:
    if getattr(cls, "task", None) is None:
        raise InputError(
            f'{name} must name its task, as in `task = "membership"`, or be wrapped: '
            f"{_wrapping(cls)}. Known: {', '.join(TASKS)}."
        )
    return find_task(cls.task, name, None if name.startswith(PROGRAM) else file_of(cls))


def _wrapping(cls: Any) -> str:
    """The call of `plugin` that the class's methods suggest."""
    task = getattr(cls, "task", None)
    if task is None:
        task = "membership" if hasattr(cls, "__contains__") else "TASK"
    words = [repr(task) if isinstance(task, str) else getattr(task, "__name__", "TASK")]
    words.append(cls.__name__)
    for ours, usual in _USUAL_NAMES.items():
        usual = ("__contains__", *usual) if (ours, task) == ("query", "membership") else usual
        # A set's `update` takes many items, so `add` goes first.
        found = next((each for each in usual if callable(getattr(cls, each, None))), "…")
        words += [f"{ours}={found!r}"] * (found != ours)
    return f"reductions.plugin({', '.join(words)})".replace("'", '"')


def examine(name: str, target: str | type) -> Algorithm:
    """Check a class against the plug-in contract."""
    cls: Any = _resolve(target)
    for method in ("update", "query"):
        if not callable(getattr(cls, method, None)):
            usual = (each for each in _USUAL_NAMES[method] if callable(getattr(cls, each, None)))
            other = "".join(f", but it has `{each}`" for each in list(usual)[:1])
            raise InputError(
                f"{name} has no method `{method}`{other}. To use it anyway, write {_wrapping(cls)}"
            )
    task = _task_of(name, cls)
    if hasattr(cls, "dump") != hasattr(cls, "load"):
        raise InputError(f"{name} needs both `dump` and `load`, or neither")
    weighted = _arguments(cls, "update") > 1
    model = getattr(cls, "model", None)
    if not isinstance(model, str):
        model = "turnstile" if weighted else "insert-only"
    if model not in MODELS:
        raise unknown(f"model of {name}:", model, MODELS)
    if model != "insert-only" and not weighted:
        raise InputError(f"{name} says that it takes deletions, but its `update` takes no weight")
    if (
        not hasattr(cls, "next_pass")
        and isinstance(passes := getattr(cls, "passes", 1), int)
        and passes > 1
    ):
        raise InputError(f"{name} takes {passes} passes, but has no method `next_pass`")
    parameters = {key: _portable(value) for key, value in parameters_of(cls).items()}
    _check_constants(name, parameters, task)
    settable = ("delta", "max_weight", "passes", *task.parameters)
    attributes = {key: getattr(cls, key, None) for key in settable}
    methods = frozenset(_members(cls))
    return Algorithm(
        name=name,
        target=target,
        doc=description(cls),
        task=task,
        parameters=parameters,
        fixed={
            k: v
            for k, v in attributes.items()
            if isinstance(v, int | float) and k not in parameters
        },
        model=model,
        states_model=isinstance(getattr(cls, "model", None), str),
        weighted=weighted,
        batch_arguments=_arguments(cls, "update_many") if hasattr(cls, "update_many") else 0,
        methods=methods,
        item_types=_item_types(name, cls, task),
        merges_across=_merges_across(name, cls, parameters) if "merge" in methods else (),
    )


def _check_constants(name: str, parameters: Iterable[str], task: type[DetailedTask]) -> None:
    """With `window = 50` in a user's task, -p would change the algorithm's window alone."""
    for key in {*parameters} - {*task.parameters, *dir(Task)} if task.origin else ():
        if type(value := getattr(task.origin, key, None)) in (int, float, bool, str):
            raise Mistake(
                f"{name} takes `{key}`, but in the task {task.name}{line_of(task.origin)} that is "
                f"no parameter. Write `{key}: {type(value).__name__} = {value!r}`"
            )


def _members(cls: type) -> Iterator[str]:
    yield from (name for name in _OPTIONAL if getattr(cls, name, None))
    yield from (name for name in _FLAGS if getattr(cls, name, None) is True)
    if callable(getattr(cls, "cells", None)):  # the survey of its cells decides the rest
        yield "cells"
    for name, arguments in _METHODS.items():
        method = inspect.getattr_static(cls, name, None)
        if callable(method) and not isinstance(method, staticmethod):
            try:
                inspect.signature(method).bind(*[None] * (1 + arguments))
            except TypeError:
                continue
            except ValueError:  # compiled methods may have no signature
                pass
            yield name


def _listed(value: Any) -> tuple[Any, ...]:
    """`("epsilon")` lacks its comma, and is taken as it was meant."""
    return tuple(value) if isinstance(value, tuple | list | set | frozenset) else (value,)


def _item_types(name: str, cls: type, task: type[DetailedTask]) -> tuple[type, ...]:
    stated = _listed(getattr(cls, "item_types", int))
    if not (known := tuple(kind for kind in ITEM_TYPES if kind in stated)):
        raise InputError(f"`item_types` of {name} must list the types int, str or bytes")
    if task.numeric and int not in known:
        raise InputError(f"the items of {task.name} are numbers, so `item_types` must list int")
    return (int,) if task.numeric else known


def _merges_across(name: str, cls: type, parameters: Mapping[str, Parameter]) -> tuple[str, ...]:
    stated = tuple(map(str, _listed(getattr(cls, "merges_across", ()))))
    for each in stated:
        if each not in parameters:
            raise unknown(f"parameter in `merges_across` of {name}:", each, parameters)
    return tuple(each for each in parameters if each in stated)


def _arguments(cls: type, method: str) -> int:
    """How many positional arguments a method takes besides self, counted up to two."""
    try:
        arguments = list(inspect.signature(getattr(cls, method)).parameters.values())[1:]
    except ValueError:  # compiled methods may have no signature
        return 1
    if any(argument.kind == argument.VAR_POSITIONAL for argument in arguments):
        return 2
    positional = [argument for argument in arguments if argument.kind < argument.VAR_POSITIONAL]
    if len(positional) < 2:
        return len(positional)
    # An optional second argument may be a flag of its own, as in update(item, hashed=False).
    name, default = positional[1].name, positional[1].default
    is_one = type(default) in (int, float) and default == 1
    return 2 if default is REQUIRED or is_one or name.startswith(("weight", "count")) else 1


def _portable(parameter: Parameter) -> Parameter:
    """A default that is the plug-in's own object stays with the plug-in."""
    if parameter.default is REQUIRED or type(parameter.default) in (int, float, bool, str):
        return parameter
    return replace(parameter, default=None)

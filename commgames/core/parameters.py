"""Declared parameters: their types, defaults and limits."""

import functools
import inspect
import math
import numbers
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar, Self

from commgames.core.errors import InputError, shorten, unknown
from commgames.core.numbers import parse_number, show_value

REQUIRED: Any = inspect.Parameter.empty
_KINDS: dict[str, type] = {"int": int, "float": float, "bool": bool, "str": str}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Parameter:
    """`kind` is int, float, bool or str; None where nothing declares it."""

    name: str
    kind: type | None
    default: Any = REQUIRED
    doc: str = ""
    low: float | None = None
    high: float | None = None

    def convert(self, value: Any) -> Any:
        """`value`, which may be text, as the declared type and within the limits."""
        if value is None and self.default is None:
            return None
        if self.kind is None:
            return _guess(value) if isinstance(value, str) else value
        if self.kind is str:
            return str(value)
        if self.kind is bool:
            if str(value).lower() not in _TRUTH:
                raise self._refusal(value, "true or false")
            return _TRUTH[str(value).lower()]
        number = self._number(value)
        if self.low is not None and number < self.low:
            raise self._refusal(value, f"at least {show_value(self.low)}")
        if self.high is not None and number > self.high:
            raise self._refusal(value, f"at most {show_value(self.high)}")
        return number

    def _number(self, value: Any) -> int | float:
        try:
            number = parse_number(value) if isinstance(value, str) else value
            if isinstance(number, bool) or not isinstance(number, numbers.Real):
                raise ValueError(value)
            # Only a limit that says so lets in more than a double can hold.
            allowed = self.kind is int and self.high is not None and 1 <= number <= self.high  # type: ignore[operator]
            if not allowed and (math.isnan(number) or (number and not float(number))):
                raise OverflowError(value)
        except ValueError:
            raise self._refusal(value, "a number such as 1000, 2^20, 1e-6 or 1/3") from None
        except OverflowError:
            limit = "" if self.high is None else f", at most {show_value(self.high)}"
            raise self._refusal(value, f"a number of ordinary size{limit}") from None
        if self.kind is float:
            return float(number)
        if abs(number) == math.inf or number != math.floor(number):
            raise self._refusal(value, "a whole number")
        return operator.index(math.floor(number))

    def _refusal(self, value: Any, wanted: str) -> InputError:
        huge = isinstance(value, int) and value.bit_length() > 256
        shown = f"a {value.bit_length()}-bit number" if huge else shorten(show_value(value))
        return InputError(f"{self.name} must be {wanted}, not {shown or 'empty'}")


def _guess(text: str) -> Any:
    try:
        number = parse_number(text)
    except (ValueError, OverflowError):
        return text
    return (
        int(number) if isinstance(number, Fraction) and number.denominator == 1 else float(number)
    )


def parameter(
    default: Any, doc: str = "", *, low: float | None = None, high: float | None = None
) -> Any:
    """Give an annotated class attribute a description and inclusive limits."""
    return Parameter("", None, default, doc, low, high)


def target_error(default: float = 0.01) -> Any:
    """The parameter `delta`. Its lower limit is where 64-bit hashes stop looking ideal."""
    return parameter(default, "the worst-case error to stay within", low=1e-15, high=1)


def _kind(annotation: object) -> type | None:
    text = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    return _KINDS.get(re.sub(r"^(?:typing\.)?Optional\[(\w+)]$|\s*\|\s*None$", r"\1", text))


def parameters_of(function: Callable[..., Any], skip: int = 0) -> dict[str, Parameter]:
    """The named arguments of a function or class, without the first `skip`."""
    found = {}
    for name, argument in list(inspect.signature(function).parameters.items())[skip:]:
        if argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY):
            kind = _kind(argument.annotation) or _kind(type(argument.default))
            declared = argument.default
            if not isinstance(declared, Parameter):
                declared = parameter(declared)
            found[name] = replace(declared, name=name, kind=kind or _kind(type(declared.default)))
    return found


def fill(owner: str, declared: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """A value for each declared parameter: the given one, converted, or else its default."""
    values = {}
    for name, declaration in declared.items():
        if name not in given and declaration.default is REQUIRED:
            raise InputError(f"{owner} needs the parameter {name}")
        values[name] = declaration.convert(given[name]) if name in given else declaration.default
    return values


def displace(cls: type, name: str) -> None:
    """Make room for a member of ours. If the class uses its own, it is told so when it runs."""
    if name in vars(cls):
        displaced = {**getattr(cls, "_displaced", {}), name: vars(cls)[name]}
        type.__setattr__(cls, "_displaced", displaced)
        delattr(cls, name)


class Parametrised:
    """A read-only object whose attributes annotated int, float, bool or str are its parameters."""

    name: ClassVar[str]
    source: ClassVar[str] = ""
    parameters: ClassVar[Mapping[str, Parameter]] = {}

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__
        declared: dict[str, Parameter] = {}
        for base in reversed(cls.__bases__):
            declared.update(getattr(base, "parameters", {}))
        for name in declared.keys() & vars(cls).keys():  # a subclass may change a default
            value, old = vars(cls)[name], declared[name]
            if isinstance(value, Parameter):
                declared[name] = replace(value, name=name, kind=old.kind)
            elif isinstance(value, property | functools.cached_property):  # or derive the value
                del declared[name]
            else:
                declared[name] = replace(old, default=value)
        for name, annotation in inspect.get_annotations(cls).items():
            if (kind := _kind(annotation)) and name not in ("name", "source"):
                value = vars(cls).get(name, REQUIRED)
                value = value if isinstance(value, Parameter) else parameter(value)
                declared[name] = replace(value, name=name, kind=kind)
        displace(cls, "parameters")
        cls.parameters = declared

    def __init__(self, **given: Any) -> None:
        for name in given.keys() - self.parameters.keys():
            raise unknown(f"parameter of {self.name}:", name, self.parameters)
        vars(self).update(fill(self.name, self.parameters, given))
        self.validate()

    @classmethod
    def build(cls, given: Mapping[str, Any], *parts: Any) -> Self:
        """An instance from those of the given parameters that this class declares."""
        return cls(*parts, **{name: given[name] for name in cls.parameters if name in given})

    @classmethod
    def declared(cls, name: str) -> Any:
        """The declaration of a parameter, for another class to share."""
        return cls.parameters[name]

    def validate(self) -> None:
        """Raise InputError if the parameters do not go together."""

    @property
    def params(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.parameters}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(
            f"cannot set {name}: {self.name} is read-only, so use a local variable"
        )

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self.params.items())
        return f"{type(self).__name__}({values})"

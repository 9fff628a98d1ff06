"""Fitting measured bits to a shape, which is a formula with no constant.

The constant is the geometric mean of bits / shape. To judge the shape, that quotient is regressed
on log x on a double-logarithmic scale, where x is the parameter that varies. The slope is the
power of log x that the shape lacks: 0 if it is right, and ±1 for its two neighbours.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from commgames.core.errors import InputError, shorten, unknown
from commgames.core.numbers import show_rounded, show_value
from commgames.sweeps.curves.formulas import show_multiple, show_shape

CONFIDENCE = 0.95
FASTER = "grows faster"
_TOLERANCE = 0.5  # of a power of log x, for terms of lower order: the nearest shape wins
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "log": math.log2,
    "log2": math.log2,
    "sqrt": math.sqrt,
    "min": min,
    "max": max,
}
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


def variables(shape: str) -> set[str]:
    return set(re.findall(r"\b[^\W\d]\w*", shape)) - _FUNCTIONS.keys()


def shape_at(shape: str, params: Mapping[str, Any]) -> float:
    """The value of a shape, or NaN where it has none. It may come from a file, so it is not run."""

    def value(node: ast.expr) -> float:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            return float(node.value)  # type: ignore[arg-type]
        if isinstance(node, ast.Name):
            if node.id not in params:
                raise unknown(f"parameter in the shape {shorten(shape)}:", node.id, params)
            return float(params[node.id])
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return -value(node.operand)
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](value(node.left), value(node.right))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in _FUNCTIONS:
            return _FUNCTIONS[node.func.id](*map(value, node.args))  # type: ignore[attr-defined]
        raise SyntaxError

    try:
        return value(ast.parse(shape.strip().replace("^", "**"), mode="eval").body)
    except (SyntaxError, TypeError, RecursionError, MemoryError):
        raise InputError(
            f"the shape {shorten(shape)!r} is no formula. It may have parameters, numbers, "
            f"+ - * / ^ and {', '.join(_FUNCTIONS)}."
        ) from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        return math.nan


@dataclass(frozen=True, kw_only=True)
class Fit:
    """bits ≈ constant · shape · (log x)^drift. The intervals are Student's, at 95%."""

    verdict: str  # docs/experiments.md lists them
    series: str
    axis: str
    shape: str
    constant: float
    constant_low: float
    constant_high: float
    drift: float
    drift_low: float
    drift_high: float
    reason: str


def fit_shape(
    series: str, axis: str, shape: str, params: Sequence[Mapping[str, Any]], bits: Sequence[float]
) -> Fit | None:
    """None if fewer than three points have a positive shape, positive bits and x away from 1."""
    from scipy.special import stdtrit

    usable = [
        (each[axis], size, value)
        for each, size in zip(params, bits, strict=True)
        if 0 < (value := shape_at(shape, each)) < math.inf
        and size > 0
        and 0 < float(each[axis]) < math.inf
    ]
    points = [(float(x), math.log(size / value)) for x, size, value in usable]
    small = bool(points) and max(x for x, _ in points) <= 1  # such as an error, which goes to 0
    logs = [(math.log2(1 / x if small else x), quotient) for x, quotient in points]
    logs = [(math.log(log), quotient) for log, quotient in logs if log > 0]
    if len(distinct := dict(logs)) < 3:
        return None
    u, r = np.array(list(distinct)), np.array(list(distinct.values()))
    quantile = (1 + CONFIDENCE) / 2
    spread = float(stdtrit(len(r) - 1, quantile) * r.std(ddof=1) / math.sqrt(len(r)))
    drift, intercept = map(float, np.polyfit(u, r, 1))
    variance = np.sum((r - drift * u - intercept) ** 2) / (len(r) - 2) / np.sum((u - u.mean()) ** 2)
    margin = float(stdtrit(len(r) - 2, quantile) * math.sqrt(variance))
    low, high = drift - margin, drift + margin
    # A wrong shape bends the line, which widens the interval although each step is plainly steep.
    steps = np.diff(r[np.argsort(u)]) / np.diff(np.sort(u))
    low = max(low, steps.min()) if steps.min() > 2 else low
    high = min(high, steps.max()) if steps.max() < -2 else high
    span, constant = round(math.exp(u.max() - u.min()), 6), math.exp(r.mean())
    verdict = _judge(float(low), float(high), span)
    if verdict == "fits":
        reason = f"The bits grow like {show_multiple(constant, shape)}."
    elif verdict == "undecided":
        narrow = f"the range of {axis} is too narrow"
        doubt = narrow if span < 1.5 else "the points are too few or too uneven"
        reason = f"The bits may grow like {show_multiple(constant, shape)}, but {doubt} to tell."
    else:
        ends = sorted(usable, key=lambda point: point[0], reverse=small)
        reason = _mismatch(verdict, axis, shape, ends[0], ends[-1])
    return Fit(
        verdict=verdict,
        series=series,
        axis=axis,
        shape=shape,
        constant=constant,
        constant_low=math.exp(r.mean() - spread),
        constant_high=math.exp(min(700, r.mean() + spread)),
        drift=drift,
        drift_low=float(low),
        drift_high=float(high),
        reason=reason,
    )


def _judge(low: float, high: float, span: float) -> str:
    """`span` is the factor by which log x varies."""
    # Over a narrow range, terms of lower order can pass for a whole logarithm.
    tolerance = _TOLERANCE if span >= 1.5 else 1 + _TOLERANCE
    if low > tolerance:
        return FASTER
    if high < -tolerance:
        return "grows slower"
    return "undecided" if span < 1.5 or high > _TOLERANCE or low < -_TOLERANCE else "fits"


def _mismatch(
    verdict: str, axis: str, shape: str, first: Sequence[float], last: Sequence[float]
) -> str:
    """`first` and `last` have x, the bits and the shape's value."""
    bits, value = (show_rounded(last[i] / first[i]) for i in (1, 2))
    return (
        f"The bits grow {'faster' if verdict == FASTER else 'more slowly'} than "
        f"{show_shape(shape)}. From {axis}={show_value(first[0])} to {show_value(last[0])} they "
        f"are multiplied by {bits}, and the formula by {value}."
    )

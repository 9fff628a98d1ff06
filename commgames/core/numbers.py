"""Numbers as people type them (2^20, 1e6, 1/3), and as tables show them."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

_LARGEST_BITS = 4096
MOST_DIGITS = 4300  # Python converts no longer number to text or back
_TOO_LARGE = 10**MOST_DIGITS
_TOO_LONG = re.compile(rf'(?<![\w."])[\d_]{{{MOST_DIGITS + 1}}}')  # whole, and not in quotes
TOO_LONG = f"a number has over {MOST_DIGITS:,} digits, which is too long to read"
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def parse_number(text: str) -> Fraction | float:
    """The exact value of an arithmetic expression. Raises ValueError or OverflowError."""
    source = text.strip().replace("^", "**").replace("−", "-")
    source = re.sub(r"(?<![\w.])0+(?=\d)", "", source)  # Python takes no leading zeros
    if source.lower() in ("inf", "infinity"):
        return math.inf
    if _TOO_LONG.search(source):
        raise OverflowError(text)
    try:
        value = _evaluate(ast.parse(source, mode="eval").body, source)
    except (SyntaxError, ZeroDivisionError, RecursionError, MemoryError, TypeError):
        raise ValueError(text) from None
    if is_too_long(int(value)):
        raise OverflowError(text)
    return value


def is_too_long(value: object) -> bool:
    return isinstance(value, int) and abs(value) >= _TOO_LARGE


def line_of_long_number(text: str) -> int:
    """For the plain ValueError of a JSON or TOML parser, which does not say where the number is."""
    found = _TOO_LONG.search(text)
    return text.count("\n", 0, found.start() if found else 0) + 1


def _evaluate(node: ast.expr, source: str) -> Fraction:
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return Fraction(node.value)
    if isinstance(node, ast.Constant) and type(node.value) is float:
        exact = Decimal(ast.get_source_segment(source, node) or "")
        if abs(exact.adjusted()) > _LARGEST_BITS // 4:
            raise OverflowError(source)
        return Fraction(exact)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
        return _evaluate(node.operand, source) * (-1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
        left, right = _evaluate(node.left, source), _evaluate(node.right, source)
        size = math.log2(max(abs(left.numerator), left.denominator, 2))
        if isinstance(node.op, ast.Pow) and size * abs(right) > _LARGEST_BITS:
            raise OverflowError(source)
        return Fraction(_OPERATORS[type(node.op)](left, right))
    raise ValueError(source)


def show_rounded(value: float) -> str:
    """Three significant digits, as in 0.0123, 12.3 and 12,300."""
    return f"{float(f'{value:.3g}'):,g}" if value < 1e6 else f"{value:.3g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def show_value(value: object) -> str:
    """A parameter's value, in a form that `parse_number` reads back."""
    if isinstance(value, int) and value >= 2**10 and value.bit_count() == 1:
        return f"2^{value.bit_length() - 1}"
    if isinstance(value, int) and value >= 2**20 and (value + 1).bit_count() == 1:
        return f"2^{value.bit_length()}-1"
    if isinstance(value, float) and 0 < value < 0.1 and math.frexp(value)[0] == 0.5:
        return f"2^{math.frexp(value)[1] - 1}"
    if isinstance(value, float) and float(f"{value:g}") == value:
        return f"{value:g}"
    return f"{value:#x}" if is_too_long(value) else str(value)


def show_params(params: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={show_value(value)}" for name, value in params.items())

"""A shape as a paper would write it: `log(n)^2` is log² n."""

import ast
import re

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_WHOLE_POWER = r"\^(\d+)(?![\w.^])"


def show_shape(shape: str) -> str:
    text = re.sub(r"\s*\^\s*", "^", " ".join(shape.split()).replace("**", "^"))
    text = re.sub(r"\blog2\b", "log", text)
    text = re.sub(r"\s*/\s*", "/", re.sub(r"\s*\*\s*", "·", text))
    text = re.sub(
        rf"\blog(\([^()]*\)){_WHOLE_POWER}", lambda m: f"log{m[2].translate(_RAISED)}{m[1]}", text
    )
    text = re.sub(_WHOLE_POWER, lambda m: m[1].translate(_RAISED), text)
    # The brackets stay where something follows that could pass for part of the argument.
    return re.sub(r"\b(log[⁰¹²³⁴⁵⁶⁷⁸⁹]*)\((\w+)\)(?=$|[),]| [-+])", r"\1 \2", text)


def show_multiple(constant: float, shape: str) -> str:
    """Such as 67·log² n. A fit supports two digits."""
    rounded = float(f"{constant:.2g}")
    factor = f"{rounded:.1f}" if 1 <= rounded < 10 else f"{rounded:,g}"
    top = ast.parse(shape.strip().replace("^", "**"), mode="eval").body
    is_sum = isinstance(getattr(top, "op", None), ast.Add | ast.Sub | ast.USub)
    return f"{factor}·({show_shape(shape)})" if is_sum else f"{factor}·{show_shape(shape)}"
